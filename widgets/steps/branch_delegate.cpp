#include "widgets/steps/branch_delegate.h"

#include <QPainter>

#include "widgets/steps/steps_model.h"
#include "widgets/theme/theme.h"

namespace perdix::widgets {
namespace {

constexpr int indent = 16;
/// Under the middle of the icon that it comes from.
constexpr int lineOffset = 12;

}  // namespace

void BranchDelegate::paint(QPainter* painter, const QStyleOptionViewItem& option, const QModelIndex& index) const {
    const StepsModel::Place& place = static_cast<const StepsModel*>(index.model())->placeAt(index);
    const auto depth = static_cast<int>(place.forkGoesOn.size());
    const QRect& row = option.rect;
    if (option.state.testFlag(QStyle::State_Selected)) painter->fillRect(row, colors().accentFill);
    QStyleOptionViewItem indented = option;
    indented.rect.setLeft(row.left() + depth * indent);
    MarkupDelegate::paint(painter, indented, index);

    painter->save();
    painter->setPen(colors().quiet);
    for (int fork = 0; fork < depth; ++fork) {
        const int x = row.left() + fork * indent + lineOffset;
        if (place.forkGoesOn[fork]) painter->drawLine(x, row.top(), x, row.bottom());
        if (!place.startsBranch || fork + 1 < depth) continue;
        const int y = row.center().y();
        painter->drawPolyline(QPolygon{{x, row.top()}, {x, y}, {indented.rect.left() + 2, y}});
    }
    painter->restore();
}

}  // namespace perdix::widgets
