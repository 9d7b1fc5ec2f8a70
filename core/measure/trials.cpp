#include "core/measure/trials.h"

#include <fmt/format.h>

#include <algorithm>
#include <deque>

#include "core/deploy/module_builder.h"
#include "core/deploy/run_errors.h"
#include "core/language/printer.h"
#include "core/language/terms.h"
#include "core/measure/calibration/host_costs.h"
#include "core/measure/load/fault_targets.h"
#include "core/measure/load/load_generator.h"
#include "core/measure/load/real_testbed.h"
#include "core/measure/load/sweep.h"
#include "core/measure/load/virtual_testbed.h"
#include "core/measure/repeats.h"

namespace perdix::measure {
namespace {

const Atom& firstAwaited(const Program& program) {
    const std::vector<const ClientInput*> lines = workloadsOf(program);
    return *(*std::ranges::find_if(lines, [](const ClientInput* line) { return line->weight > 0; }))->output;
}

/// One program of a benchmark or comparison, and all that was measured of it.
struct Entry {
    // Signatures depend on the keys, and so a simulated run always has the same.
    Entry(Contender role, const ProgramPtr& program, Measurement& found)
        : contender(role),
          until(firstAwaited(program->syntax)),
          shipped(program, deploy::RunKind::Benchmark, printProgram(*program, Notation::Compact),
                  found.simulated ? "simulated" : deploy::makeSecret()),
          measurement(found) {}

    Contender contender;
    const Atom& until;
    deploy::ShippedProgram shipped;
    Measurement& measurement;
    /// What each of its points is the typical one of.
    std::vector<std::vector<LoadPoint>> trials;
    std::optional<Fact> stray;
    /// Empty unless it is compiled.
    std::filesystem::path module;
};

class TrialRunner {
public:
    TrialRunner(const BenchmarkSettings& settings, const BenchmarkObserver& observer, const std::stop_token& stop,
                Diagnostics& diagnostics)
        : settings_(settings), observer_(observer), stop_(stop), diagnostics_(diagnostics) {}

    void enter(Contender contender, const ProgramPtr& program, Measurement& measurement) {
        Entry& entry = entries_.emplace_back(contender, program, measurement);
        const auto announceBuild = [&] {
            if (observer_.onProgress)
                observer_.onProgress({contender, "Compiling the program for " + counted(measurement.nodes, "node")});
        };
        if (settings_.launch.compiled) entry.module = deploy::buildModule(entry.shipped, {}, {stop_, announceBuild});
    }

    void measure() {
        const auto announceCalibration = [this] {
            if (observer_.onProgress) observer_.onProgress({.activity = "Measuring this machine's unit costs, once"});
        };
        if (settings_.simulated)
            costs_ = settings_.unitCosts ? *settings_.unitCosts : costsOfThisHost(announceCalibration, diagnostics_);
        for (Entry& entry : entries_) {
            while (const std::optional<int> clients = nextClients(entry.measurement))
                runTrial(entry, entry.trials.size(), *clients);
            requireAnswers(entry);
        }
        for (int round = 1; round < settings_.repeats; ++round) repeatAllLoads();
        for (int round = 0; round < mostPeaksRepeated && settings_.clients.empty(); ++round) repeatPeaks();
        for (const Entry& entry : entries_) requireAnswers(entry);
    }

private:
    std::optional<int> nextClients(const Measurement& measurement) const {
        if (settings_.clients.empty()) return nextLoad(measurement);
        const std::size_t done = measurement.points.size();
        return done < settings_.clients.size() ? std::optional(settings_.clients[done]) : std::nullopt;
    }

    void repeatAllLoads() {
        std::size_t most = 0;
        for (const Entry& entry : entries_) most = std::max(most, entry.trials.size());
        for (std::size_t point = 0; point < most; ++point) {
            for (Entry& entry : entries_) {
                if (point < entry.trials.size()) repeat(entry, point);
            }
        }
    }

    void repeatPeaks() {
        std::vector<std::pair<Entry*, std::size_t>> peaks;
        for (Entry& entry : entries_) {
            if (const std::optional<std::size_t> peak = unconfirmedPeak(entry.measurement))
                peaks.emplace_back(&entry, *peak);
        }
        for (auto done = static_cast<std::size_t>(settings_.repeats); done < repeatsOfPeak; ++done) {
            for (const auto& [entry, point] : peaks) repeat(*entry, point);
        }
    }

    void repeat(Entry& entry, std::size_t point) { runTrial(entry, point, entry.measurement.points[point].clients); }

    std::unique_ptr<Testbed> startNodes(const Entry& entry) {
        std::vector<double> losses = lossByChannel(settings_.losses, entry.shipped.executable());
        if (settings_.simulated) {
            simulate::VirtualClusterOptions options{.costs = costs_,
                                                    .network = *settings_.simulated,
                                                    .cpuShare = entry.measurement.cpuShare,
                                                    .linkDelay = settings_.linkDelay,
                                                    .writesLogs = settings_.launch.writeLogs,
                                                    .losses = std::move(losses),
                                                    .hasRestarts = !settings_.restarts.empty()};
            return std::make_unique<VirtualTestbed>(entry.shipped, std::move(options), stop_, diagnostics_);
        }
        deploy::ClusterOptions options{.launch = settings_.launch,
                                       .cpuShare = entry.measurement.cpuShare,
                                       .linkDelay = settings_.linkDelay,
                                       .losses = std::move(losses),
                                       .stop = stop_,
                                       .hasRestarts = !settings_.restarts.empty(),
                                       .module = entry.module};
        return std::make_unique<RealTestbed>(entry.shipped, std::move(options), diagnostics_);
    }

    /// Every trial gets new processes, so that none inherits the state or the backlog of another.
    void runTrial(Entry& entry, std::size_t point, int clients) {
        Measurement& measurement = entry.measurement;
        const bool isNew = point == entry.trials.size();
        announce(entry, clients, isNew);
        const Instant launch = Clock::now();
        const std::unique_ptr<Testbed> testbed = startNodes(entry);
        const Seconds startTime = Clock::now() - launch;
        LoadGenerator::Watcher watcher;
        if (observer_.onTimeline) {
            watcher = [&](const LoadPoint& soFar) {
                observer_.onTimeline(
                    entry.contender,
                    {measurement.nodes, measurement.cpuShare, {soFar}, measurement.compiled, measurement.simulated});
            };
        }
        const BenchmarkSettings ofLoad = withWindowsFor(clients, measurement, settings_);
        LoadGenerator generator(entry.shipped.executable(), *testbed, ofLoad, clients, std::move(watcher));
        LoadPoint taken = generator.measure();
        if (!settings_.simulated) taken.startSeconds = startTime.count();
        if (!entry.stray) entry.stray = generator.firstStray();

        if (isNew) {
            entry.trials.emplace_back();
            measurement.points.emplace_back();
        }
        entry.trials[point].push_back(std::move(taken));
        measurement.points[point] = typicalOf(entry.trials[point]);
        ++trialsDone_;
        if (observer_.onPoint) observer_.onPoint(entry.contender, measurement);
    }

    void announce(const Entry& entry, int clients, bool isNew) const {
        if (!observer_.onProgress) return;
        const bool sweeps = settings_.clients.empty();
        const auto repeats = static_cast<std::size_t>(settings_.repeats);
        const std::size_t ofPeaks =
            settings_.simulated ? 0 : mostPeaksRepeated * (repeatsOfPeak - std::min(repeats, repeatsOfPeak));
        const std::size_t each = sweeps ? (usualSweepLength * repeats) + ofPeaks : settings_.clients.size() * repeats;
        const std::size_t expected = std::max(each * entries_.size(), trialsDone_ + 1);
        observer_.onProgress(
            {entry.contender,
             fmt::format("{} {} on {}{}", settings_.simulated ? "Simulating" : "Measuring", describeClients(clients),
                         counted(entry.measurement.nodes, "node"), isNew ? "" : " again"),
             static_cast<double>(trialsDone_) / static_cast<double>(expected)});
    }

    static void requireAnswers(const Entry& entry) {
        const auto& [contender, until, shipped, measurement, trials, stray, module] = entry;
        if (measurement.peak()) return;
        const bool someAnswered = std::ranges::any_of(measurement.points, [](const LoadPoint& point) {
            return point.unanswered < static_cast<std::uint64_t>(point.clients);
        });
        std::string reason = fmt::format("no `{}` reached the client in time", until.name);
        if (stray) reason = fmt::format("replies such as `{}` match no waiting command", toString(*stray));
        if (someAnswered) reason = "answers came only afterwards, so measure for longer";
        if (const std::uint64_t refused = measurement.points.back().refused; refused > 0)
            reason = fmt::format("it refused {}, with an output after `else`", counted(refused, "command"));
        const std::vector<KillOutcome>& kills = measurement.points.back().kills;
        if (!kills.empty() && kills.front().answeredBefore > 0)
            reason = "answers ceased with a kill during the warm-up";
        const std::vector<KillOutcome>& restarts = measurement.points.back().restarts;
        if (kills.empty() && !restarts.empty() && restarts.front().answeredBefore > 0)
            reason = "answers ceased with a restart during the warm-up";
        throw Failure(until.range, fmt::format("the {}program answered no command while it was measured: {}",
                                               contender == Contender::Original ? "" : "rewritten ", reason));
    }

    const BenchmarkSettings& settings_;
    const BenchmarkObserver& observer_;
    const std::stop_token& stop_;
    Diagnostics& diagnostics_;
    simulate::UnitCosts costs_;
    std::deque<Entry> entries_;
    std::size_t trialsDone_ = 0;
};

}  // namespace

void runTrials(const std::vector<ProgramPtr>& programs, const BenchmarkSettings& settings,
               const BenchmarkObserver& observer, const std::stop_token& stop,
               RunResult<std::vector<Measurement>>& result) {
    TrialRunner runner(settings, observer, stop, result.diagnostics);
    for (std::size_t index = 0; index < programs.size(); ++index)
        runner.enter(static_cast<Contender>(index), programs[index], result.found[index]);
    runner.measure();
}

}  // namespace perdix::measure
