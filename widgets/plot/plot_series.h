#pragma once

#include <QString>
#include <vector>

#include "core/cluster/measurement.h"

namespace perdix {

struct PlotSeries {
    /// "Original". The legend adds the number of nodes.
    QString name;
    Measurement measurement;
    /// The runs that `measurement` sums up, if the program was measured several times.
    std::vector<Measurement> runs;
};

}  // namespace perdix
