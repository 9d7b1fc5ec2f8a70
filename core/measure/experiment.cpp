#include "core/measure/experiment.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <deque>

#include "core/deploy/host_cores.h"
#include "core/deploy/module_builder.h"
#include "core/deploy/run_errors.h"
#include "core/language/printer.h"
#include "core/measure/calibration/host_costs.h"
#include "core/measure/experiment_input.h"
#include "core/measure/forecast.h"
#include "core/measure/load/sweep.h"
#include "core/measure/repeats.h"
#include "core/measure/silence.h"
#include "core/measure/trial.h"
#include "core/simulate/virtual_time/network.h"

namespace perdix::measure {
namespace {

constexpr std::size_t fewestPeakRepeats = 3;
/// With fewer, a narrow interval may be luck.
constexpr std::size_t repeatsBeforeEarlyEnd = 8;
/// A program alone has no speedup to be sure of.
constexpr std::size_t peakRepeatsAlone = 5;
constexpr std::size_t usualPeakRepeats = 14;

/// A trial that is to be run.
struct Turn {
    std::size_t program = 0;
    int clients = 0;
    /// Its place among the program's points. One past the last for a new load.
    std::size_t point = 0;
};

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
          trials_(programs.size()),
          strays_(programs.size()) {}

    void run() {
        for (std::size_t program = 0; program < programs_.size(); ++program) prepare(program);
        start_ = Clock::now();
        if (settings_.simulated && !settings_.unitCosts) findUnitCosts();
        if (!settings_.simulated && sweeps()) forecast();
        while (runRound(&Experiment::firstTrialOf)) continue;
        requireAnswers();
        if (repeatsPeaks()) settlePeaks();
        while (runRound(&Experiment::repeatOf)) continue;
        while (repeatsPeaks() && wantsPeaksAgain()) runRound(&Experiment::peakTrialOf);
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
        for (const LoadPoint& point : found_[program].points) trials_[program].push_back(trialsOf(point));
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

    std::optional<Turn> firstTrialOf(std::size_t program) const {
        const std::size_t done = found_[program].points.size();
        if (!sweeps())
            return done < settings_.clients.size() ? std::optional(Turn{program, settings_.clients[done], done})
                                                   : std::nullopt;
        const std::optional<int> clients = nextLoad(found_[program]);
        return clients ? std::optional(Turn{program, *clients, done}) : std::nullopt;
    }

    /// Every load is measured twice before any is measured a third time.
    std::optional<Turn> repeatOf(std::size_t program) const {
        const std::vector<std::vector<LoadPoint>>& trials = trials_[program];
        std::optional<Turn> next;
        auto fewest = static_cast<std::size_t>(settings_.repeats);
        for (std::size_t point = 0; point < trials.size(); ++point) {
            if (trials[point].size() >= fewest || point == placeOfPeak(program)) continue;
            fewest = trials[point].size();
            next = {program, found_[program].points[point].clients, point};
        }
        return next;
    }

    /// After an interruption, those that are behind catch up first, so that repeats pair off.
    std::optional<Turn> peakTrialOf(std::size_t program) const {
        if (peakRepeatsOf(program) > peakRepeats()) return std::nullopt;
        return Turn{program, *found_[program].peakClients, *placeOfPeak(program)};
    }

    std::optional<std::size_t> placeOfPeak(std::size_t program) const {
        const Measurement& found = found_[program];
        if (!found.peakClients) return std::nullopt;
        return found.pointAt(*found.peakClients) - found.points.data();
    }

    std::size_t peakRepeatsOf(std::size_t program) const {
        const std::optional<std::size_t> place = placeOfPeak(program);
        return place ? found_[program].points[*place].repeats.size() : 0;
    }

    std::size_t peakRepeats() const {
        std::size_t fewest = peakRepeatsOf(0);
        for (std::size_t program = 1; program < found_.size(); ++program)
            fewest = std::min(fewest, peakRepeatsOf(program));
        return fewest;
    }

    bool repeatsPeaks() const {
        if (settings_.simulated) return false;
        if (sweeps() || settings_.peakRepeats > 1 || found_.front().peakClients) return true;
        return found_.size() > 1 && !settings_.peakRepeats && !settings_.hasFaults() && settings_.repeats == 1;
    }

    // The highest of several trials is a lucky one, so it is no repeat of the peak, unless a forecast chose the load.
    // Nor is one that has no partners in its round.
    void settlePeaks() {
        if (std::ranges::all_of(found_, [](const Measurement& one) { return one.peakClients.has_value(); })) return;
        for (Measurement& found : found_) found.peakClients = found.peakClients.value_or(chooseLoadOfPeak(found));
        bool counts = true;
        for (std::size_t program = 0; program < found_.size(); ++program) {
            const Measurement& found = found_[program];
            counts = counts && placeOfPeak(program) == placeOfPeak(0) &&
                     (found.points.size() == 1 || !found.forecast.empty());
        }
        for (std::size_t program = 0; program < found_.size(); ++program) {
            const std::size_t place = *placeOfPeak(program);
            LoadPoint& peak = found_[program].points[place];
            peak = meanOf(trials_[program][place]);
            if (!counts) peak.repeats.clear();
        }
    }

    bool wantsPeaksAgain() const {
        const std::size_t done = peakRepeats();
        if (std::cmp_less(done, settings_.repeats)) return true;
        if (settings_.peakRepeats) return std::cmp_less(done, *settings_.peakRepeats);
        if (done < fewestPeakRepeats) return true;
        if (!sweeps() || done >= mostRepeats || Clock::now() - start_ + lastRound_ > settings_.timeLimit) return false;
        if (found_.size() == 1) return done < peakRepeatsAlone;
        return done < repeatsBeforeEarlyEnd ||
               std::any_of(
                   found_.begin() + 1, found_.end(),
                   [&](const auto& other) {
                       const std::optional<Gain> gain = gainOver(found_.front(), other);
                       return gain && gain->interval && gain->interval->most > gain->ratio * (1 + narrowInterval);
                   });
    }

    /// Returns whether any program had a trial to run.
    bool runRound(std::optional<Turn> (Experiment::*turnOf)(std::size_t) const) {
        std::vector<Turn> turns;
        for (std::size_t program = 0; program < found_.size(); ++program) {
            if (const std::optional<Turn> turn = (this->*turnOf)(program)) turns.push_back(*turn);
        }
        if (turns.empty()) return false;
        const Instant begin = Clock::now();
        for (std::span<const Turn> rest = turns; !rest.empty();) {
            const std::size_t count = howManyFit(rest);
            runGroup(rest.first(count));
            rest = rest.subspan(count);
        }
        lastRound_ = Clock::now() - begin;
        ++rounds_;
        return true;
    }

    std::size_t howManyFit(std::span<const Turn> turns) const {
        const double cores = deploy::usableCores();
        if (settings_.simulated) return std::clamp<std::size_t>(static_cast<std::size_t>(cores), 1, turns.size());
        // Logs would share their files, launchers their hosts, and faults are watched one at a time.
        if (settings_.launch.logFolder || settings_.launch.hosts.launcher != Launcher::Local || settings_.hasFaults())
            return 1;
        double room = usableShareOfHost * cores;
        std::size_t count = 0;
        for (const Turn& turn : turns) {
            room -= coresNeededBy(found_[turn.program]).value_or(cores);
            if (room < 0) break;
            ++count;
        }
        return std::max<std::size_t>(count, 1);
    }

    void runGroup(std::span<const Turn> turns) {
        announce(turns);
        std::vector<Trial> trials;
        trials.reserve(turns.size());
        for (const Turn& turn : turns) {
            const Measurement& found = found_[turn.program];
            trials.push_back({subjects_[turn.program], found.cpuShare, loadOf(turn.clients, found, settings_),
                              watcherOf(turn.program)});
        }
        if (trials.size() > 1 && !settings_.simulated) giveEqualTimes(trials, turns);
        std::vector<TrialResult> results = runSideBySide(trials, settings_, stop_, warnings_);
        for (std::size_t index = 0; index < turns.size(); ++index) record(turns[index], std::move(results[index]));
        if (!observer_.onPoint) return;
        for (const Turn& turn : turns) observer_.onPoint(static_cast<Contender>(turn.program), found_[turn.program]);
    }

    /// Each would stretch its phases to its own round trips, and their windows would then see different noise.
    void giveEqualTimes(std::span<Trial> trials, std::span<const Turn> turns) const {
        Seconds roundTrip{};
        for (const Turn& turn : turns) {
            const LoadPoint* known = found_[turn.program].pointAt(turn.clients);
            if (known && known->throughput > 0)
                roundTrip = std::max(roundTrip, Seconds(turn.clients / known->throughput));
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

    void record(const Turn& turn, TrialResult result) {
        Measurement& found = found_[turn.program];
        if (!strays_[turn.program]) strays_[turn.program] = std::move(result.stray);
        if (turn.point == found.points.size()) {
            found.points.emplace_back();
            trials_[turn.program].emplace_back();
        }
        std::vector<LoadPoint>& trials = trials_[turn.program][turn.point];
        const bool isPeak = turn.point == placeOfPeak(turn.program);
        if (isPeak && peakRepeatsOf(turn.program) == 0) trials.clear();
        trials.push_back(std::move(result.point));
        found.points[turn.point] = isPeak ? meanOf(trials) : typicalOf(trials);
    }

    void announce(std::span<const Turn> turns) {
        std::vector<std::string> loads;
        loads.reserve(turns.size());
        for (const Turn& turn : turns) {
            loads.push_back(
                fmt::format("{} on {}", describeClients(turn.clients), counted(found_[turn.program].nodes, "node")));
        }
        if (loads.size() > 2) loads = {loads.back(), counted(loads.size() - 1, "other program")};
        const bool isNew = turns.back().point == found_[turns.back().program].points.size();
        fraction_ = std::max(fraction_, estimateFraction());
        announce(turns.back().program, fmt::format("{} {}{}", settings_.simulated ? "Simulating" : "Measuring",
                                                   fmt::join(loads, " and "), isNew ? "" : " again"));
    }

    void announce(std::size_t program, std::string activity) const {
        if (observer_.onProgress)
            observer_.onProgress({static_cast<Contender>(program), std::move(activity), fraction_});
    }

    double estimateFraction() const {
        constexpr double almostDone = 0.99;
        const std::size_t loads = sweeps() ? usualSweepLength(found_.back()) : settings_.clients.size();
        const bool isTimed = sweeps() && !settings_.simulated && !settings_.peakRepeats;
        const std::size_t ofPeaks = !repeatsPeaks()      ? 0
                                    : !isTimed           ? settings_.peakRepeats.value_or(fewestPeakRepeats)
                                    : found_.size() == 1 ? peakRepeatsAlone
                                                         : usualPeakRepeats;
        const double ofRounds =
            static_cast<double>(rounds_) / static_cast<double>((loads * settings_.repeats) + ofPeaks);
        const double ofTime = isTimed ? (Clock::now() - start_) / std::max(settings_.timeLimit, Seconds(1)) : 0;
        return std::min(std::max(ofRounds, ofTime), almostDone);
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
    std::deque<Subject> subjects_;
    /// For each program and each of its points, what the point is the typical one of.
    std::vector<std::vector<std::vector<LoadPoint>>> trials_;
    std::vector<std::optional<Fact>> strays_;
    Instant start_;
    Seconds lastRound_{};
    std::size_t rounds_ = 0;
    double fraction_ = 0;
};

/// Two programs get the share that the larger needs. More get a lower one, so that they can still run side by side:
/// about six nodes in ten are busy.
double shareFor(const std::vector<ProgramPtr>& programs) {
    int most = 0;
    int all = 0;
    for (const ProgramPtr& program : programs) {
        most = std::max(most, program->nodeCount());
        all += program->nodeCount();
    }
    const int busy = programs.size() > 2 ? all * 6 / 10 : most;
    return fittingCpuShare(std::clamp(busy, most, 2 * most), deploy::usableCores());
}

}  // namespace

Seconds longestTimerOf(const Program& program) {
    Seconds longest{};
    for (const Component& component : program.components) {
        for (const Declaration& declaration : component.declarations) {
            if (declaration.kind == DeclarationKind::Timer)
                longest = std::max<Seconds>(longest, declaration.longestPeriod.value_or(declaration.period));
        }
    }
    return longest;
}

std::vector<Measurement> blankMeasurements(const std::vector<ProgramPtr>& programs, const BenchmarkSettings& settings) {
    const bool mustFit =
        programs.size() > 1 && settings.launch.hosts.launcher == Launcher::Local && !settings.simulated;
    const double share = settings.cpuShare.value_or(mustFit ? shareFor(programs) : 1);
    const auto network = settings.simulated ? std::optional(settings.simulated->describe()) : std::nullopt;
    std::vector<Measurement> blanks;
    blanks.reserve(programs.size());
    for (const ProgramPtr& program : programs)
        blanks.push_back({.nodes = program->nodeCount(),
                          .cpuShare = share,
                          .compiled = settings.launch.compiled,
                          .simulated = network,
                          .longestTimer = longestTimerOf(program->syntax)});
    return blanks;
}

RunResult<std::vector<Measurement>> runExperiment(const std::vector<ProgramPtr>& programs,
                                                  const BenchmarkSettings& settings, std::vector<Measurement> soFar,
                                                  const BenchmarkObserver& observer, const std::stop_token& stop) {
    RunResult<std::vector<Measurement>> result{.found = std::move(soFar),
                                               .diagnostics = checkExperiment(programs, settings)};
    deploy::runGuarded(result, [&] { Experiment(programs, settings, observer, stop, result).run(); });
    return result;
}

}  // namespace perdix::measure
