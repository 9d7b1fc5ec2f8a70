#include "widgets/plot/plot_sheet.h"

#include <array>

namespace perdix::widgets {
namespace {

constexpr int margin = 12;
constexpr int legendColumnWidth = 310;

/// Okabe and Ito's colours, which all common kinds of colour blindness tell apart. Shapes say the same again.
struct SeriesColour {
    QRgb onLight;
    QRgb onDark;
};
constexpr std::array<SeriesColour, 6> seriesColours{{{0xD55E00, 0xE69F00},
                                                     {0x0072B2, 0x56B4E9},
                                                     {0x009E73, 0x009E73},
                                                     {0xCC79A7, 0xCC79A7},
                                                     {0x444444, 0xCCCCCC},
                                                     {0xA89A00, 0xF0E442}}};
/// One fewer than the colours, so that thirty series all look different.
constexpr std::array seriesShapes{QCPScatterStyle::ssCircle, QCPScatterStyle::ssSquare, QCPScatterStyle::ssTriangle,
                                  QCPScatterStyle::ssDiamond, QCPScatterStyle::ssTriangleInverted};

class RatioTicker : public QCPAxisTicker {
    QString getTickLabel(double tick, const QLocale& /*locale*/, QChar /*format*/, int /*precision*/) override {
        return QString::number(tick) + "×";
    }
};

}  // namespace

PlotSheet::PlotSheet(QWidget* parent) : QCustomPlot(parent) {
    plotArea_->insetLayout()->take(legend);
    plotLayout()->take(plotArea_);
    plotLayout()->addElement(0, 0, heading_);
    plotLayout()->addElement(1, 0, body_);
    plotLayout()->addElement(2, 0, footing_);
    plotLayout()->setRowSpacing(0);
    plotLayout()->setMargins({margin, margin / 2, margin, margin / 2});
    body_->addElement(0, 0, legendCell_);
    legendCell_->addElement(legend, Qt::AlignLeft | Qt::AlignTop);
    body_->addElement(1, 0, plotArea_);
    plotArea_->setMinimumMargins({0, margin / 2, 2 * margin, 0});
    footing_->setRowSpacing(2);

    legend->setBorderPen(Qt::NoPen);
    legend->setBrush(Qt::NoBrush);
    legend->setRowSpacing(4);
    legend->setColumnSpacing(2 * margin);
    legend->setIconSize(32, 16);
}

PlotSheet::Look PlotSheet::lookOf(std::size_t series) const {
    const bool dark = palette().base().color().lightness() < ink().lightness();
    const SeriesColour& colour = seriesColours[series % seriesColours.size()];
    return {dark ? colour.onDark : colour.onLight, seriesShapes[series % seriesShapes.size()]};
}

QFont PlotSheet::scaledFont(double factor, QFont::Weight weight) const {
    QFont scaled = font();
    scaled.setPointSizeF(QFontInfo(scaled).pointSizeF() * factor);
    scaled.setWeight(weight);
    return scaled;
}

void PlotSheet::styleAxes() {
    setBackground(palette().base());
    for (QCPAxis* axis : {xAxis, yAxis}) {
        axis->setBasePen(ink(0.5));
        axis->setTickPen(ink(0.5));
        axis->setSubTicks(false);
        axis->setTickLength(0, 4);
        axis->setTickLabelColor(ink(faintInk));
        axis->setTickLabelFont(font());
        axis->setLabelColor(ink());
        axis->setLabelFont(font());
        axis->grid()->setPen(ink(0.1));
        axis->grid()->setZeroLinePen(Qt::NoPen);
    }
}

void PlotSheet::showRatiosOn(QCPAxis* axis) {
    axis->setTicker(QSharedPointer<RatioTicker>::create());
}

void PlotSheet::arrange(const QString& title, const QStringList& paragraphs, LegendPlace legendPlace) {
    const bool beside = legendPlace == LegendPlace::Right;
    legend->setVisible(legend->itemCount() > 0);
    legend->setFont(scaledFont(0.95));
    legend->setTextColor(ink());
    legend->setFillOrder(QCPLayoutGrid::foColumnsFirst, false);
    const bool takesThreeColumns = legend->itemCount() != 4 && width() >= 3 * legendColumnWidth;
    legend->setWrap(beside ? 1 : takesThreeColumns ? 3 : 2);
    legend->setFillOrder(QCPLayoutGrid::foColumnsFirst, true);
    const QSize legendSize = legend->minimumOuterSizeHint();
    legendCell_->setMinimumSize(legendSize);
    legendCell_->setMaximumSize(beside ? legendSize.width() : QWIDGETSIZE_MAX,
                                beside ? QWIDGETSIZE_MAX : legendSize.height());
    body_->take(legendCell_);
    body_->take(plotArea_);
    body_->simplify();
    body_->addElement(0, beside ? 1 : 0, legendCell_);
    body_->addElement(beside ? 0 : 1, 0, plotArea_);

    textHeight_ = beside ? 0 : legendSize.height();
    heading_->clear();
    footing_->clear();
    addParagraph(heading_, title, scaledFont(1.3, QFont::Bold), ink());
    addParagraph(footing_, paragraphs.join('\n'), scaledFont(0.95), ink(faintInk));
}

void PlotSheet::addParagraph(QCPLayoutGrid* grid, const QString& text, const QFont& textFont, const QColor& colour) {
    constexpr int flags = Qt::TextWordWrap | static_cast<int>(Qt::AlignLeft | Qt::AlignVCenter);
    // QCustomPlot sizes text as if it never wrapped.
    const QRect wrapped = QFontMetrics(textFont).boundingRect({0, 0, width() - 2 * margin, 0}, flags, text);
    const int height = text.isEmpty() ? 1 : wrapped.height() + margin / 2;
    auto* paragraph = new QCPTextElement(this, text, textFont);
    paragraph->setTextColor(colour);
    paragraph->setTextFlags(flags);
    paragraph->setMargins({});
    paragraph->setMinimumSize(1, height);
    paragraph->setMaximumSize(QWIDGETSIZE_MAX, height);
    grid->addElement(0, 0, paragraph);
    textHeight_ += height;
}

QColor PlotSheet::ink(double strength) const {
    QColor colour = palette().text().color();
    colour.setAlphaF(static_cast<float>(strength));
    return colour;
}

}  // namespace perdix::widgets
