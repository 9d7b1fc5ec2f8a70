// A figure for a file: measured programs, and the ratios between them that it is about.
#pragma once

#include <QStringList>
#include <cstdint>
#include <optional>
#include <vector>

#include "widgets/plot/plot_series.h"

namespace perdix::widgets {

enum class FigureKind : std::uint8_t {
    /// Latency against throughput, a curve for each series.
    Curves,
    /// A bar for each ratio.
    Gains,
    /// Throughput over time, a line for one load of each series.
    Timelines,
};

struct PeakRatio {
    QString name;
    /// Positions among the figure's series.
    std::size_t of = 0;
    std::size_t against = 0;
    /// What someone else has found.
    std::optional<double> reference;
};

struct Figure {
    FigureKind kind = FigureKind::Curves;
    QString title;
    std::vector<PlotSeries> series;
    std::vector<PeakRatio> ratios;
    /// Whose the references are.
    QString referenceName;
    /// Paragraphs below the plot, before the caveats.
    QStringList notes;

    std::optional<measure::Gain> gainIn(const PeakRatio& ratio) const {
        return series[ratio.of].gainOver(series[ratio.against]);
    }
};

}  // namespace perdix::widgets
