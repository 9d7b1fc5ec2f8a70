// What several measurements of one load say together.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/measure/measurement.h"

namespace perdix::measure {

struct Extent {
    double least = 0;
    double most = 0;
};

struct Gain {
    /// Peak against peak.
    double ratio = 0;
    /// Of the same ratio within each repeat.
    Extent extent;
    /// How many of those there were.
    std::size_t repeats = 1;
    /// One of the two was limited by the host throughout, so the ratio says little about the programs.
    bool inconclusive = false;
    /// Holds the true ratio with 95% confidence. Unset with only one repeat.
    std::optional<Extent> interval{};

    /// What a whisker shows: the interval, or else the ratio alone.
    Extent span() const { return interval.value_or(Extent{ratio, ratio}); }
};

/// The point with the median throughput, or the lower of the middle two, with the marks and the throughputs of all.
/// There must be one.
LoadPoint typicalOf(std::vector<LoadPoint> points);
/// The same with the mean of their throughputs. The ratio of two means varies least when both see the same noise.
LoadPoint meanOf(const std::vector<LoadPoint>& points);
/// Points that `typicalOf` or `meanOf` would make this one of. Only their throughputs differ.
std::vector<LoadPoint> trialsOf(const LoadPoint& point);
/// The typical point at each load. There must be a run, and all must have one program and CPU share.
Measurement typicalOf(const std::vector<Measurement>& runs);
Extent throughputExtent(const LoadPoint& point);
/// Whether it has points, and the host had no CPU to spare at any of them.
bool limitedByHostThroughout(const Measurement& measurement);
/// Unset unless both have a peak, at one CPU share. Repeats are paired in their order.
std::optional<Gain> gainOver(const Measurement& baseline, const Measurement& other);

/// "2.58× (2.41×–2.76×)", with its interval if it has one, or "inconclusive".
std::string headlineOf(const Gain& gain);
/// "2.10k–2.45k in 3 repeats"; empty for what was measured once.
std::string describeSpread(const LoadPoint& point);
/// "95% interval 2.41×–2.76×, from 9 repeats"; empty likewise.
std::string describeSpread(const Gain& gain);

}  // namespace perdix::measure
