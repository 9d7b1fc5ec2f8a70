#pragma once

#include <QString>

#include "core/measure/repeats.h"

namespace perdix::widgets {

struct PlotSeries {
    /// "Original". The legend adds the number of nodes.
    QString name;
    Measurement measurement;
    /// A peak so far is no peak, and gives no speed-up.
    bool finished = true;
    /// The position of the point that is drawn over time, unless that is the peak.
    std::optional<std::size_t> chosenLoad;

    /// Null if there is no such point.
    const LoadPoint* chosenPoint() const { return chosenLoad ? &measurement.points[*chosenLoad] : measurement.peak(); }
    /// Unset unless both are finished, and comparable.
    std::optional<measure::Gain> gainOver(const PlotSeries& baseline) const {
        return finished && baseline.finished ? perdix::measure::gainOver(baseline.measurement, measurement)
                                             : std::nullopt;
    }
};

}  // namespace perdix::widgets
