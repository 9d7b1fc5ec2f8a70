// Lists whose rows have names in backticks, which are set as code.
#pragma once

#include <QStyledItemDelegate>

#include "widgets/common/list_view.h"

namespace perdix::widgets {

/// Only its delegate sees the backticks. A screen reader gets the plain text.
class MarkupListModel : public ListModel {
public:
    static constexpr int markupRole = Qt::UserRole;

    QVariant data(const QModelIndex& index, int role = Qt::DisplayRole) const override;
};

/// For the text column of that model.
class MarkupDelegate : public QStyledItemDelegate {
public:
    using QStyledItemDelegate::QStyledItemDelegate;

    void paint(QPainter* painter, const QStyleOptionViewItem& option, const QModelIndex& index) const override;
};

}  // namespace perdix::widgets
