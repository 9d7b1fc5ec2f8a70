#include "widgets/steps/markup_list.h"

#include <QPainter>
#include <QStyle>
#include <QWidget>

#include "widgets/document/wording.h"
#include "widgets/theme/theme.h"

namespace perdix::widgets {

QVariant MarkupListModel::data(const QModelIndex& index, int role) const {
    if (role == markupRole) return ListModel::data(index, Qt::DisplayRole);
    const QVariant value = ListModel::data(index, role);
    return role == Qt::DisplayRole && value.isValid() ? withoutBackticks(value.toString()) : value;
}

void MarkupDelegate::paint(QPainter* painter, const QStyleOptionViewItem& option, const QModelIndex& index) const {
    QStyleOptionViewItem item = option;
    initStyleOption(&item, index);
    const QStyle* style = item.widget->style();
    const QRect room = style->subElementRect(QStyle::SE_ItemViewItemText, &item, item.widget).adjusted(3, 0, -2, 0);
    item.text.clear();
    style->drawControl(QStyle::CE_ItemViewItem, &item, painter, item.widget);

    const QStringList lines = index.data(MarkupListModel::markupRole).toString().split('\n');
    const int lineHeight = item.fontMetrics.height();
    int baseline = room.top() + (room.height() - lineHeight * static_cast<int>(lines.size())) / 2;
    baseline += item.fontMetrics.ascent();
    painter->save();
    painter->setPen(colors().text);
    for (const QString& line : lines) {
        int left = room.left();
        for (bool isCode = false; const QString& part : line.split('`')) {
            painter->setFont(std::exchange(isCode, !isCode) ? codeFont() : item.font);
            const QString shown = painter->fontMetrics().elidedText(part, Qt::ElideRight, room.right() - left);
            painter->drawText(left, baseline, shown);
            if (shown != part) break;
            left += painter->fontMetrics().horizontalAdvance(part);
        }
        baseline += lineHeight;
    }
    painter->restore();
}

}  // namespace perdix::widgets
