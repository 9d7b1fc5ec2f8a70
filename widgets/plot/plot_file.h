#pragma once

#include <QByteArray>
#include <vector>

#include "core/language/files.h"
#include "widgets/plot/figure.h"

namespace perdix::widgets {

inline constexpr int figureWidth = 960;

/// Writes the figure with its caveats, dark on white, as PNG, PDF or SVG by the path's suffix. It replaces none of the
/// inputs. Returns the errors.
[[nodiscard]] Diagnostics saveFigure(const std::filesystem::path& path, const Figure& figure,
                                     const language::Paths& inputs = {});
QByteArray plotAsPng(const std::vector<PlotSeries>& series);

}  // namespace perdix::widgets
