#pragma once

#include "core/measure/measurement.h"
#include "core/measure/settings.h"

namespace perdix::measure {

struct PlannedTrial {
    std::size_t program = 0;
    int clients = 0;
    /// Its place among the program's points. One past the last for a new load.
    std::size_t point = 0;
};

/// Says which trial each program of an experiment needs next, and adds the results to its measurement. It runs
/// nothing, and reads no clock. experiment.h has the phases.
class TrialPlan {
public:
    /// Both must outlive it.
    TrialPlan(const BenchmarkSettings& settings, std::vector<Measurement>& found);

    std::optional<PlannedTrial> firstTrialOf(std::size_t program) const;
    /// Every program must have a peak.
    void settlePeaks();
    /// Every load is measured twice before any is measured a third time.
    std::optional<PlannedTrial> repeatOf(std::size_t program) const;
    /// `timeToSpare` is what would be left of the time limit after one more round.
    bool wantsPeaksAgain(Seconds timeToSpare) const;
    /// After an interruption, those that are behind catch up first, so that repeats pair off.
    std::optional<PlannedTrial> peakTrialOf(std::size_t program) const;

    void record(const PlannedTrial& trial, LoadPoint point);
    /// About how much of the experiment is done, from 0 to 1.
    double fractionAfter(std::size_t rounds, Seconds time) const;

private:
    bool repeatsPeaks() const;
    std::optional<std::size_t> placeOfPeak(std::size_t program) const;
    std::size_t peakRepeatsOf(std::size_t program) const;
    /// Of the program that has fewest.
    std::size_t peakRepeats() const;

    const BenchmarkSettings& settings_;
    std::vector<Measurement>& found_;
    /// For each program and each of its points, what the point is the typical one of.
    std::vector<std::vector<std::vector<LoadPoint>>> trials_;
};

}  // namespace perdix::measure
