#pragma once

#include <QString>
#include <vector>

#include "widgets/plot/plot_series.h"

namespace perdix {

/// Writes the plot with its caveats, dark on white, as PNG, PDF or SVG by the path's suffix. Returns why it could not,
/// or an empty string.
[[nodiscard]] QString savePlot(const QString& path, const QString& title, const std::vector<PlotSeries>& series);

}  // namespace perdix
