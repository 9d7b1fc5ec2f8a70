#include "widgets/graph/graph_view.h"

#include <QApplication>
#include <QMouseEvent>
#include <QPainter>
#include <QToolTip>
#include <algorithm>
#include <cmath>
#include <utility>

#include "widgets/document/selection.h"
#include "widgets/graph/diagram_painter.h"

namespace perdix {
namespace {

constexpr double zoomStep = 1.2;
constexpr double wheelNotch = 120;
constexpr double staleOpacity = 0.45;
constexpr int messageMargin = 40;

std::optional<ComponentRelation> relationOf(const Vertex& vertex) {
    if (!vertex.relation) return std::nullopt;
    return ComponentRelation{*vertex.component, *vertex.relation};
}

}  // namespace

GraphView::GraphView(Selection& selection) : selection_(selection) {
    setAccessibleName(tr("Dataflow graph"));
    setAccessibleDescription(
        tr("Arrow keys go from relation to relation. Enter selects its rules, and Space folds its component."));
    setFocusPolicy(Qt::StrongFocus);
    setMouseTracking(true);
    setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Expanding);
    setMinimumSize(240, 120);
    connect(&selection, &Selection::emphasisChanged, this, qOverload<>(&QWidget::update));
    connect(&selection, &Selection::revealed, this, &GraphView::reveal);
}

void GraphView::setDiagram(Diagram diagram) {
    hover({});
    diagram_ = std::move(diagram);
    if (focusedNode_ && std::cmp_greater_equal(*focusedNode_, diagram_->nodes.size())) focusedNode_.reset();
    camera_.setSizes(diagram_->size, size());
    update();
}

void GraphView::setMessage(const QString& message) {
    hover({});
    diagram_.reset();
    focusedNode_.reset();
    message_ = message;
    update();
}

void GraphView::setMode(Mode mode) {
    if (mode != Mode::Live) hover({});
    mode_ = mode;
    update();
}

void GraphView::zoomIn() {
    zoom(zoomStep, rect().center());
}

void GraphView::zoomOut() {
    zoom(1 / zoomStep, rect().center());
}

void GraphView::fit() {
    camera_.fit();
    update();
}

bool GraphView::event(QEvent* event) {
    if (event->type() != QEvent::ToolTip || !diagram_) return QWidget::event(event);
    const auto* help = static_cast<QHelpEvent*>(event);
    QToolTip::showText(help->globalPos(), describe(*diagram_, pickUnder(help->pos())), this);
    return true;
}

void GraphView::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    painter.fillRect(rect(), colors().base);
    if (!diagram_) {
        painter.setPen(colors().quiet);
        painter.drawText(rect().adjusted(messageMargin, 0, -messageMargin, 0), Qt::AlignCenter | Qt::TextWordWrap,
                         message_);
        return;
    }
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setTransform(camera_.transform());
    if (mode_ == Mode::Stale) painter.setOpacity(staleOpacity);
    const QRectF visible(camera_.toScene({0, 0}), camera_.toScene(rect().bottomRight()));
    paintDiagram(painter, *diagram_, {visible, mode_ == Mode::Live ? &selection_ : nullptr, hovered_});
    if (focusedNode_ && hasFocus()) {
        painter.setPen(QPen(colors().text, 1, Qt::DashLine));
        painter.setBrush(Qt::NoBrush);
        painter.drawRoundedRect(diagram_->nodes[*focusedNode_].bounds.adjusted(-4, -4, 4, 4), 6, 6);
    }
}

void GraphView::resizeEvent(QResizeEvent* /*event*/) {
    if (diagram_) camera_.setSizes(diagram_->size, size());
    emit resized();
}

void GraphView::mousePressEvent(QMouseEvent* event) {
    if (event->button() != Qt::RightButton) press_ = Press{event->position()};
}

void GraphView::mouseMoveEvent(QMouseEvent* event) {
    if (!press_) {
        hover(pickUnder(event->position()));
        return;
    }
    const QPointF distance = event->position() - press_->position;
    if (!press_->dragging && distance.manhattanLength() < QApplication::startDragDistance()) return;
    press_ = Press{event->position(), true};
    setCursor(Qt::ClosedHandCursor);
    camera_.pan(distance);
    update();
}

void GraphView::mouseReleaseEvent(QMouseEvent* event) {
    const std::optional<Press> press = std::exchange(press_, std::nullopt);
    if (!press) return;
    if (press->dragging) {
        unsetCursor();
    } else if (event->button() == Qt::LeftButton) {
        focusedNode_.reset();
        activate(pickUnder(event->position()), event->modifiers());
    }
}

void GraphView::mouseDoubleClickEvent(QMouseEvent* event) {
    // Anything else ignores the second click: after a step, another badge may have come under the pointer.
    const Pick pick = pickUnder(event->position());
    if (pick.kind == Pick::Kind::Nothing) fit();
}

void GraphView::leaveEvent(QEvent* /*event*/) {
    hover({});
}

void GraphView::wheelEvent(QWheelEvent* event) {
    zoom(std::pow(zoomStep, event->angleDelta().y() / wheelNotch), event->position());
}

void GraphView::keyPressEvent(QKeyEvent* event) {
    switch (event->key()) {
    case Qt::Key_Right:
    case Qt::Key_Down: moveFocus(1); break;
    case Qt::Key_Left:
    case Qt::Key_Up: moveFocus(-1); break;
    case Qt::Key_Return:
    case Qt::Key_Enter:
        if (focusedNode_) activate({Pick::Kind::Node, *focusedNode_}, event->modifiers());
        break;
    case Qt::Key_Space:
        if (focusedNode_) toggleFold(diagram_->nodes[*focusedNode_].frame);
        break;
    default: QWidget::keyPressEvent(event);
    }
}

Pick GraphView::pickUnder(QPointF position) const {
    return diagram_ ? pickAt(*diagram_, camera_.toScene(position)) : Pick();
}

void GraphView::zoom(double factor, QPointF anchor) {
    camera_.zoom(factor, anchor);
    update();
}

void GraphView::hover(Pick pick) {
    if (mode_ != Mode::Live && pick.kind != Pick::Kind::FoldButton) pick = {};
    if (pick == hovered_) return;
    hovered_ = pick;
    const bool onBadge = pick.kind == Pick::Kind::Badge;
    const bool onOffer = onBadge && diagram_->badges[pick.index].candidate;
    selection_.setHint(onOffer ? std::optional(diagram_->badges[pick.index].candidate->judgement) : std::nullopt);
    setCursor(onBadge || pick.kind == Pick::Kind::FoldButton ? Qt::PointingHandCursor : Qt::ArrowCursor);
    QToolTip::hideText();
    update();
}

void GraphView::activate(Pick pick, Qt::KeyboardModifiers modifiers) {
    if (pick.kind == Pick::Kind::FoldButton) toggleFold(pick.index);
    if (mode_ != Mode::Live) return;
    const auto pickRules = [&](const std::vector<RuleRef>& rules, std::optional<ComponentRelation> relation = {}) {
        if (modifiers.testAnyFlags(Qt::ControlModifier | Qt::ShiftModifier)) {
            selection_.toggle(rules);
        } else {
            selection_.select(rules, relation);
        }
    };
    switch (pick.kind) {
    case Pick::Kind::Nothing: pickRules({}); break;
    case Pick::Kind::FoldButton: break;
    case Pick::Kind::Node:
        pickRules(diagram_->rulesOf(pick.index), relationOf(diagram_->nodes[pick.index].vertex));
        break;
    case Pick::Kind::Edge: pickRules(diagram_->edges[pick.index].edge.rules); break;
    case Pick::Kind::Frame: selection_.selectComponent(*diagram_->frames[pick.index].component); break;
    case Pick::Kind::Badge: {
        const DiagramBadge badge = diagram_->badges[pick.index];
        selection_.selectComponent(*diagram_->frames[badge.frame].component);
        if (badge.candidate) emit stepChosen(badge.candidate->step);
    }
    }
}

void GraphView::toggleFold(int frame) {
    const std::optional<ComponentId> component = diagram_->frames[frame].component;
    if (!component) return;
    const std::string name = diagram_->variant.folded().component(*component).name;
    emit foldToggled(name);
}

void GraphView::moveFocus(int distance) {
    if (!diagram_ || diagram_->nodes.empty()) return;
    const auto count = static_cast<int>(diagram_->nodes.size());
    focusedNode_ = focusedNode_ ? (*focusedNode_ + distance + count) % count : 0;
    camera_.reveal(diagram_->nodes[*focusedNode_].bounds);
    update();
}

void GraphView::reveal(RuleRef rule) {
    if (!diagram_ || mode_ != Mode::Live) return;
    const auto derived = std::ranges::find_if(diagram_->nodes, [&](const DiagramNode& node) {
        return std::ranges::find(node.vertex.rules, rule) != node.vertex.rules.end();
    });
    if (derived != diagram_->nodes.end()) camera_.reveal(derived->bounds);
    update();
}

}  // namespace perdix
