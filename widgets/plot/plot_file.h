#pragma once

#include <QString>
#include <vector>

#include "widgets/plot/figure.h"

namespace perdix::widgets {

inline constexpr int figureWidth = 960;

/// Writes the figure with its caveats, dark on white, as PNG, PDF or SVG by the path's suffix. Returns why it could
/// not, or an empty string.
[[nodiscard]] QString saveFigure(const QString& path, const Figure& figure);
QByteArray plotAsPng(const std::vector<PlotSeries>& series);

}  // namespace perdix::widgets
