#include "widgets/proof/tree_view.h"

#include <QMouseEvent>
#include <QPainter>
#include <QToolTip>
#include <cmath>

#include "widgets/common/text.h"
#include "widgets/proof/tree_painter.h"

namespace perdix::widgets {

TreeView::TreeView(const QString& name) {
    setAccessibleName(name);
    QSizePolicy policy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    policy.setHeightForWidth(true);
    setSizePolicy(policy);
}

void TreeView::present(teaching::Figure figure) {
    figure_ = std::move(figure);
    layoutWidth_.reset();
    updateGeometry();
    update();
}

const TreeLayout& TreeView::layoutFor(int width) const {
    if (std::exchange(layoutWidth_, width) != width) layout_ = TreeLayout(figure_, width);
    return layout_;
}

double TreeView::scaleFor(int width) const {
    const double needed = layoutFor(width).size.width();
    return needed > width && width > 0 ? width / needed : 1;
}

int TreeView::heightForWidth(int width) const {
    return static_cast<int>(std::ceil(layoutFor(width).size.height() * scaleFor(width)));
}

bool TreeView::event(QEvent* event) {
    if (event->type() == QEvent::FontChange) present(figure_);
    if (event->type() != QEvent::ToolTip) return QWidget::event(event);
    constexpr qsizetype longestTip = 600;
    const auto* help = static_cast<QHelpEvent*>(event);
    const TreeBox* box = boxAt(help->pos());
    const QString text = box != nullptr ? toQString(box->fact.fullText) : QString();
    const QString tip = text.size() > longestTip ? text.left(longestTip) + u'…' : text;
    QToolTip::showText(help->globalPos(), tip.isEmpty() ? tip : codeMarkup(tip), this);
    return true;
}

void TreeView::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    painter.setRenderHints(QPainter::Antialiasing | QPainter::TextAntialiasing);
    painter.scale(scaleFor(width()), scaleFor(width()));
    paintTrees(painter, trees());
}

void TreeView::mousePressEvent(QMouseEvent* event) {
    if (const TreeBox* box = boxAt(event->position())) emit factChosen(teaching::ShownFact(box->fact), box->isAfter);
}

}  // namespace perdix::widgets
