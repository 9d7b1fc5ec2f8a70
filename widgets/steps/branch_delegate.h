#pragma once

#include "widgets/steps/markup_list.h"

namespace perdix::widgets {

/// Indents the rows of a StepsModel, and draws the lines of its forks.
class BranchDelegate : public MarkupDelegate {
public:
    using MarkupDelegate::MarkupDelegate;

    void paint(QPainter* painter, const QStyleOptionViewItem& option, const QModelIndex& index) const override;
};

}  // namespace perdix::widgets
