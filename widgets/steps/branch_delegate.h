#pragma once

#include <QStyledItemDelegate>

namespace perdix::widgets {

/// Indents the rows of a StepsModel, and draws the lines of its forks.
class BranchDelegate : public QStyledItemDelegate {
public:
    using QStyledItemDelegate::QStyledItemDelegate;

    void paint(QPainter* painter, const QStyleOptionViewItem& option, const QModelIndex& index) const override;
};

}  // namespace perdix::widgets
