#include "core/measure/experiment.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <deque>

#include "core/deploy/host_cores.h"
#include "core/deploy/module_builder.h"
#include "core/deploy/run_errors.h"
#include "core/language/printer.h"
#include "core/measure/calibration/host_costs.h"
#include "core/measure/forecast.h"
#include "core/measure/load/sweep.h"
#include "core/measure/silence.h"
#include "core/measure/trial.h"
#include "core/measure/trial_plan.h"

namespace perdix::measure {
namespace {

class Experiment {
public:
    Experiment(const std::vector<ProgramPtr>& programs, BenchmarkSettings settings, const BenchmarkObserver& observer,
               const std::stop_token& stop, RunResult<std::vector<Measurement>>& result)
        : programs_(programs),
          settings_(std::move(settings)),
          observer_(observer),
          stop_(stop),
          found_(result.found),
          warnings_(result.diagnostics),
          plan_(settings_, found_),
          strays_(programs.size()) {}

    void run() {
        for (std::size_t program = 0; program < programs_.size(); ++program) prepare(program);
        start_ = Clock::now();
        if (settings_.simulated && !settings_.unitCosts) findUnitCosts();
        if (!settings_.simulated && sweeps()) forecast();
        while (runRound(&TrialPlan::firstTrialOf)) continue;
        requireAnswers();
        plan_.settlePeaks();
        while (runRound(&TrialPlan::repeatOf)) continue;
        while (plan_.wantsPeaksAgain(settings_.timeLimit - (Clock::now() - start_) - lastRound_))
            runRound(&TrialPlan::peakTrialOf);
        requireAnswers();
    }

private:
    bool sweeps() const { return settings_.clients.empty(); }

    void prepare(std::size_t program) {
        // Signatures depend on the keys, and so a simulated run always has the same.
        Subject& subject = subjects_.emplace_back(Subject{deploy::ShippedProgram(
            programs_[program], deploy::RunKind::Benchmark, printProgram(*programs_[program], Notation::Compact),
            settings_.simulated ? "simulated" : deploy::makeSecret())});
        const auto announceBuild = [&] {
            announce(program, "Compiling the program for " + counted(found_[program].nodes, "node"));
        };
        if (settings_.launch.compiled)
            subject.module = deploy::buildModule(subject.shipped, {}, {stop_, announceBuild});
    }

    void findUnitCosts() {
        settings_.unitCosts = std::make_shared<const simulate::UnitCosts>(
            costsOfThisHost([this] { announce(0, "Measuring this machine's unit costs, once"); }, warnings_));
    }

    void forecast() {
        // A sweep must end by the forecast that it began with, or without one.
        if (std::ranges::any_of(found_, [](const Measurement& one) { return !one.points.empty(); })) return;
        const auto show = [this](const BenchmarkProgress& progress) {
            announce(static_cast<std::size_t>(progress.contender), "Choosing the loads. " + progress.activity);
        };
        const std::vector<Forecast> forecasts = forecastsOf(programs_, settings_, found_.front().cpuShare, show, stop_);
        for (std::size_t program = 0; program < found_.size(); ++program) found_[program].forecast = forecasts[program];
    }

    /// Returns whether any program had a trial to run.
    bool runRound(std::optional<PlannedTrial> (TrialPlan::*trialOf)(std::size_t) const) {
        std::vector<PlannedTrial> planned;
        for (std::size_t program = 0; program < found_.size(); ++program) {
            if (const std::optional<PlannedTrial> one = (plan_.*trialOf)(program)) planned.push_back(*one);
        }
        if (planned.empty()) return false;
        const Instant begin = Clock::now();
        for (std::span<const PlannedTrial> rest = planned; !rest.empty();) {
            const std::size_t count = howManyFit(rest);
            runGroup(rest.first(count));
            rest = rest.subspan(count);
        }
        lastRound_ = Clock::now() - begin;
        ++rounds_;
        return true;
    }

    std::size_t howManyFit(std::span<const PlannedTrial> planned) const {
        const double cores = deploy::usableCores();
        if (settings_.simulated) return std::clamp<std::size_t>(static_cast<std::size_t>(cores), 1, planned.size());
        // Logs would share their files, launchers their hosts, and faults are watched one at a time.
        if (settings_.launch.logFolder || settings_.launch.hosts.launcher != Launcher::Local || settings_.hasFaults())
            return 1;
        double room = usableShareOfHost * cores;
        std::size_t count = 0;
        for (const PlannedTrial& one : planned) {
            room -= coresNeededBy(found_[one.program]).value_or(cores);
            if (room < 0) break;
            ++count;
        }
        return std::max<std::size_t>(count, 1);
    }

    void runGroup(std::span<const PlannedTrial> planned) {
        announce(planned);
        std::vector<Trial> trials;
        trials.reserve(planned.size());
        for (const PlannedTrial& one : planned) {
            const Measurement& found = found_[one.program];
            trials.push_back({subjects_[one.program], found.cpuShare, loadOf(one.clients, found, settings_),
                              watcherOf(one.program)});
        }
        if (trials.size() > 1 && !settings_.simulated) giveEqualTimes(trials, planned);
        std::vector<TrialResult> results = runSideBySide(trials, settings_, stop_, warnings_);
        for (std::size_t index = 0; index < planned.size(); ++index) {
            std::optional<Fact>& stray = strays_[planned[index].program];
            if (!stray) stray = std::move(results[index].stray);
            plan_.record(planned[index], std::move(results[index].point));
        }
        if (!observer_.onPoint) return;
        for (const PlannedTrial& one : planned)
            observer_.onPoint(static_cast<Contender>(one.program), found_[one.program]);
    }

    /// Each would stretch its phases to its own round trips, and their windows would then see different noise.
    void giveEqualTimes(std::span<Trial> trials, std::span<const PlannedTrial> planned) const {
        Seconds roundTrip{};
        for (const PlannedTrial& one : planned) {
            const LoadPoint* known = found_[one.program].pointAt(one.clients);
            if (known && known->throughput > 0)
                roundTrip = std::max(roundTrip, Seconds(one.clients / known->throughput));
        }
        for (Trial& trial : trials) {
            for (LoadPhase* phase : {&trial.load.warmup, &trial.load.window}) {
                phase->length =
                    std::clamp(roundTrip * phase->roundTrips, phase->length, phase->length * LoadPhase::longestStretch);
            }
        }
    }

    LoadGenerator::Watcher watcherOf(std::size_t program) const {
        if (!observer_.onTimeline) return {};
        return [this, program](const LoadPoint& soFar) {
            const Measurement& found = found_[program];
            observer_.onTimeline(static_cast<Contender>(program),
                                 {found.nodes, found.cpuShare, {soFar}, found.compiled, found.simulated});
        };
    }

    void announce(std::span<const PlannedTrial> planned) {
        std::vector<std::string> loads;
        loads.reserve(planned.size());
        for (const PlannedTrial& one : planned) {
            loads.push_back(
                fmt::format("{} on {}", describeClients(one.clients), counted(found_[one.program].nodes, "node")));
        }
        if (loads.size() > 2) loads = {loads.back(), counted(loads.size() - 1, "other program")};
        const bool isNew = planned.back().point == found_[planned.back().program].points.size();
        fraction_ = std::max(fraction_, plan_.fractionAfter(rounds_, Clock::now() - start_));
        announce(planned.back().program, fmt::format("{} {}{}", settings_.simulated ? "Simulating" : "Measuring",
                                                     fmt::join(loads, " and "), isNew ? "" : " again"));
    }

    void announce(std::size_t program, std::string activity) const {
        if (observer_.onProgress)
            observer_.onProgress({static_cast<Contender>(program), std::move(activity), fraction_});
    }

    void requireAnswers() const {
        for (std::size_t program = 0; program < found_.size(); ++program) {
            if (!found_[program].peak())
                throw explainSilence(*programs_[program], nameInExperiment(program, found_.size()), found_[program],
                                     strays_[program]);
        }
    }

    const std::vector<ProgramPtr>& programs_;
    BenchmarkSettings settings_;
    const BenchmarkObserver& observer_;
    const std::stop_token& stop_;
    std::vector<Measurement>& found_;
    Diagnostics& warnings_;
    TrialPlan plan_;
    std::deque<Subject> subjects_;
    std::vector<std::optional<Fact>> strays_;
    Instant start_;
    Seconds lastRound_{};
    std::size_t rounds_ = 0;
    double fraction_ = 0;
};

}  // namespace

RunResult<std::vector<Measurement>> runExperiment(const std::vector<ProgramPtr>& programs,
                                                  const BenchmarkSettings& settings, std::vector<Measurement> soFar,
                                                  const BenchmarkObserver& observer, const std::stop_token& stop) {
    RunResult<std::vector<Measurement>> result{.found = std::move(soFar),
                                               .diagnostics = checkExperiment(programs, settings)};
    deploy::runGuarded(result, [&] { Experiment(programs, settings, observer, stop, result).run(); });
    return result;
}

}  // namespace perdix::measure
