#pragma once

#include "widgets/proof/tree_layout.h"
#include "widgets/report/picture.h"

namespace perdix::widgets {

void paintTrees(QPainter& painter, const TreeLayout& layout);

/// The figures one below the other, as wide as a page.
Drawing drawingOf(const std::vector<teaching::Figure>& figures);

}  // namespace perdix::widgets
