#include "widgets/trace/trace_picture.h"

#include <QPainter>
#include <algorithm>

#include "widgets/theme/theme.h"
#include "widgets/trace/space_time_painter.h"

namespace perdix::widgets {
namespace {

constexpr double pictureMargin = 12;
constexpr QSizeF roomOnPaper(1400, 600);

}  // namespace

QSize sizeOfTracePicture(const TracePtr& trace) {
    const QSizeF diagram = SpaceTime(trace, roomOnPaper).size();
    const QSizeF legend = sizeOfTraceLegend();
    return QSizeF(std::max(widthOfLaneNames(*trace) + diagram.width(), legend.width()) + 2 * pictureMargin,
                  diagram.height() + legend.height() + 3 * pictureMargin)
        .toSize();
}

void paintTrace(QPainter& painter, const TracePtr& trace) {
    const SpaceTime diagram(trace, roomOnPaper);
    painter.save();
    painter.setRenderHints(QPainter::Antialiasing | QPainter::TextAntialiasing);
    painter.fillRect(QRect({}, sizeOfTracePicture(trace)), colors().base);
    painter.translate(pictureMargin, pictureMargin);
    paintTraceLegend(painter, {0, diagram.size().height() + pictureMargin});
    const double names = widthOfLaneNames(*trace);
    paintLaneNames(painter, diagram, names, QRectF({}, diagram.size()));
    painter.translate(names, 0);
    paintSpaceTime(painter, diagram, {}, QRectF({}, diagram.size()));
    painter.restore();
}

}  // namespace perdix::widgets
