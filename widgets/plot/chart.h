#pragma once

#include <qcustomplot.h>

#include <cstdint>
#include <vector>

#include "widgets/plot/plot_series.h"

namespace perdix {

enum class LegendPlace : std::uint8_t { Above, Right };

struct ChartContent {
    QString title;
    std::vector<PlotSeries> series;
    /// Paragraphs below the plot, after the one on the CPU share.
    QStringList notes;
    LegendPlace legendPlace = LegendPlace::Above;
};

/// Draws the plot for the screen and for files alike, with the widget's palette, font and width.
class Chart : public QCustomPlot {
public:
    explicit Chart(QWidget* parent = nullptr);

    void present(ChartContent content);
    int pointCount() const { return pointCount_; }

protected:
    bool event(QEvent* event) override;

private:
    struct Look;

    void styleAxes();
    void fitAxes();
    void addSeries(const PlotSeries& series, const Look& look);
    void addPeakLine(const PlotSeries& series, const Look& look);
    void addLimitMarks();
    void addPlaceholder();
    void arrange();
    void addParagraph(QCPLayoutGrid* grid, const QString& text, const QFont& textFont, const QColor& colour);
    QColor ink(double strength = 1) const;
    QString detailsNear(QPointF position) const;

    ChartContent content_;
    int pointCount_ = 0;
    QCPLayoutGrid* heading_ = new QCPLayoutGrid;
    QCPLayoutGrid* body_ = new QCPLayoutGrid;
    QCPLayoutGrid* footing_ = new QCPLayoutGrid;
    /// Lets the legend keep its own size in a larger cell.
    QCPLayoutInset* legendCell_ = new QCPLayoutInset;
    QCPAxisRect* plotArea_ = axisRect();
};

}  // namespace perdix
