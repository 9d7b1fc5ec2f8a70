#include "core/measure/trial_plan.h"

#include <algorithm>
#include <utility>

#include "core/measure/load/sweep.h"
#include "core/measure/repeats.h"

namespace perdix::measure {
namespace {

/// A speedup is sure enough once its interval is within this part of it, on both sides.
constexpr double narrowInterval = 0.04;
constexpr std::size_t fewestPeakRepeats = 3;
/// With fewer, a narrow interval may be luck.
constexpr std::size_t repeatsBeforeEarlyEnd = 8;
/// A program alone has no speedup to be sure of.
constexpr std::size_t peakRepeatsAlone = 5;
constexpr std::size_t usualPeakRepeats = 14;

}  // namespace

TrialPlan::TrialPlan(const BenchmarkSettings& settings, std::vector<Measurement>& found)
    : settings_(settings), found_(found), trials_(found.size()) {
    for (std::size_t program = 0; program < found.size(); ++program) {
        for (const LoadPoint& point : found[program].points) trials_[program].push_back(trialsOf(point));
    }
}

std::optional<PlannedTrial> TrialPlan::firstTrialOf(std::size_t program) const {
    const std::size_t done = found_[program].points.size();
    if (!settings_.clients.empty())
        return done < settings_.clients.size() ? std::optional(PlannedTrial{program, settings_.clients[done], done})
                                               : std::nullopt;
    const std::optional<int> clients = nextLoad(found_[program]);
    return clients ? std::optional(PlannedTrial{program, *clients, done}) : std::nullopt;
}

std::optional<PlannedTrial> TrialPlan::repeatOf(std::size_t program) const {
    const std::vector<std::vector<LoadPoint>>& trials = trials_[program];
    std::optional<PlannedTrial> next;
    auto fewest = static_cast<std::size_t>(settings_.repeats);
    for (std::size_t point = 0; point < trials.size(); ++point) {
        if (trials[point].size() >= fewest || point == placeOfPeak(program)) continue;
        fewest = trials[point].size();
        next = {program, found_[program].points[point].clients, point};
    }
    return next;
}

std::optional<PlannedTrial> TrialPlan::peakTrialOf(std::size_t program) const {
    if (peakRepeatsOf(program) > peakRepeats()) return std::nullopt;
    return PlannedTrial{program, *found_[program].peakClients, *placeOfPeak(program)};
}

std::optional<std::size_t> TrialPlan::placeOfPeak(std::size_t program) const {
    const Measurement& found = found_[program];
    if (!found.peakClients) return std::nullopt;
    return found.pointAt(*found.peakClients) - found.points.data();
}

std::size_t TrialPlan::peakRepeatsOf(std::size_t program) const {
    const std::optional<std::size_t> place = placeOfPeak(program);
    return place ? found_[program].points[*place].repeats.size() : 0;
}

std::size_t TrialPlan::peakRepeats() const {
    std::size_t fewest = peakRepeatsOf(0);
    for (std::size_t program = 1; program < found_.size(); ++program) fewest = std::min(fewest, peakRepeatsOf(program));
    return fewest;
}

bool TrialPlan::repeatsPeaks() const {
    if (settings_.simulated) return false;
    if (settings_.clients.empty() || settings_.peakRepeats > 1 || found_.front().peakClients) return true;
    return found_.size() > 1 && !settings_.peakRepeats && !settings_.hasFaults() && settings_.repeats == 1;
}

// The highest of several trials is a lucky one, so it is no repeat of the peak, unless a forecast chose the load.
// Nor is one that has no partners in its round.
void TrialPlan::settlePeaks() {
    if (!repeatsPeaks()) return;
    if (std::ranges::all_of(found_, [](const Measurement& one) { return one.peakClients.has_value(); })) return;
    for (Measurement& found : found_) found.peakClients = found.peakClients.value_or(chooseLoadOfPeak(found));
    bool counts = true;
    for (std::size_t program = 0; program < found_.size(); ++program) {
        const Measurement& found = found_[program];
        counts =
            counts && placeOfPeak(program) == placeOfPeak(0) && (found.points.size() == 1 || !found.forecast.empty());
    }
    for (std::size_t program = 0; program < found_.size(); ++program) {
        const std::size_t place = *placeOfPeak(program);
        LoadPoint& peak = found_[program].points[place];
        peak = meanOf(trials_[program][place]);
        if (!counts) peak.repeats.clear();
    }
}

bool TrialPlan::wantsPeaksAgain(Seconds timeToSpare) const {
    if (!repeatsPeaks()) return false;
    const std::size_t done = peakRepeats();
    if (std::cmp_less(done, settings_.repeats)) return true;
    if (settings_.peakRepeats) return std::cmp_less(done, *settings_.peakRepeats);
    if (done < fewestPeakRepeats) return true;
    if (!settings_.clients.empty() || done >= mostRepeats || timeToSpare < Seconds::zero()) return false;
    if (found_.size() == 1) return done < peakRepeatsAlone;
    const auto isUnsure = [this](const Measurement& other) {
        const std::optional<Gain> gain = gainOver(found_.front(), other);
        return gain && gain->span().most > gain->ratio * (1 + narrowInterval);
    };
    return done < repeatsBeforeEarlyEnd || std::ranges::any_of(found_, isUnsure);
}

void TrialPlan::record(const PlannedTrial& trial, LoadPoint point) {
    Measurement& found = found_[trial.program];
    if (trial.point == found.points.size()) {
        found.points.emplace_back();
        trials_[trial.program].emplace_back();
    }
    std::vector<LoadPoint>& trials = trials_[trial.program][trial.point];
    const bool isPeak = trial.point == placeOfPeak(trial.program);
    if (isPeak && peakRepeatsOf(trial.program) == 0) trials.clear();
    trials.push_back(std::move(point));
    found.points[trial.point] = isPeak ? meanOf(trials) : typicalOf(trials);
}

double TrialPlan::fractionAfter(std::size_t rounds, Seconds time) const {
    constexpr double almostDone = 0.99;
    const bool sweeps = settings_.clients.empty();
    const bool isTimed = sweeps && !settings_.simulated && !settings_.peakRepeats;
    std::size_t expected = (sweeps ? usualSweepLength(found_.back()) : settings_.clients.size()) * settings_.repeats;
    if (isTimed) {
        expected += found_.size() == 1 ? peakRepeatsAlone : usualPeakRepeats;
    } else if (repeatsPeaks()) {
        expected += settings_.peakRepeats.value_or(fewestPeakRepeats);
    }
    const double ofTime = isTimed ? time / std::max(settings_.timeLimit, Seconds(1)) : 0;
    return std::min(std::max(static_cast<double>(rounds) / static_cast<double>(expected), ofTime), almostDone);
}

}  // namespace perdix::measure
