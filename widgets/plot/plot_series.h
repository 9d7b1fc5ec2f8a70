#pragma once

#include <QString>

#include "core/cluster/measurement.h"

namespace perdix {

struct PlotSeries {
    /// "Original". The legend adds the number of nodes.
    QString name;
    Measurement measurement;
};

}  // namespace perdix
