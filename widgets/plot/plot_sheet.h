#pragma once

#include <qcustomplot.h>

#include <cstdint>

namespace perdix::widgets {

enum class LegendPlace : std::uint8_t { Above, Right };

/// What all charts share: a title, a legend beside the plot and paragraphs below it, in the widget's palette, font and
/// width.
class PlotSheet : public QCustomPlot {
public:
    explicit PlotSheet(QWidget* parent = nullptr);

    /// How much of the height goes to words, and not to the plot.
    int textHeight() const { return textHeight_; }

protected:
    static constexpr double markerSize = 8;
    static constexpr double faintInk = 0.7;

    struct Look {
        QColor colour;
        QCPScatterStyle::ScatterShape shape;
    };

    Look lookOf(std::size_t series) const;
    QColor ink(double strength = 1) const;
    QFont scaledFont(double factor, QFont::Weight weight = QFont::Normal) const;
    void styleAxes();
    static void showRatiosOn(QCPAxis* axis);
    /// Call it once the legend has its entries.
    void arrange(const QString& title, const QStringList& paragraphs, LegendPlace legendPlace);

private:
    void addParagraph(QCPLayoutGrid* grid, const QString& text, const QFont& textFont, const QColor& colour);

    int textHeight_ = 0;
    QCPLayoutGrid* heading_ = new QCPLayoutGrid;
    QCPLayoutGrid* body_ = new QCPLayoutGrid;
    QCPLayoutGrid* footing_ = new QCPLayoutGrid;
    /// Lets the legend keep its own size in a larger cell.
    QCPLayoutInset* legendCell_ = new QCPLayoutInset;
    QCPAxisRect* plotArea_ = axisRect();
};

}  // namespace perdix::widgets
