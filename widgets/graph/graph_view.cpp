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

Pick pickOfNode(const Diagram& diagram, int index) {
    const DiagramNode& node = diagram.nodes[index];
    return isComponent(node.vertex) ? Pick{Pick::Kind::Frame, node.frame} : Pick{Pick::Kind::Node, index};
}

std::optional<ComponentRelation> relationOf(const Vertex& vertex) {
    if (!vertex.relation) return std::nullopt;
    return ComponentRelation{*vertex.component, *vertex.relation};
}

/// The same relation in another diagram, or else the first node of the same component.
std::optional<int> counterpartOf(int index, const Diagram& from, const Diagram& to) {
    const DiagramNode& old = from.nodes[index];
    std::optional<int> found;
    for (int other = 0; const DiagramNode& node : to.nodes) {
        const bool same = node.label == old.label && node.vertex.role == old.vertex.role;
        if (to.frames[node.frame].name == from.frames[old.frame].name && (same || !found)) found = other;
        ++other;
    }
    return found;
}

QRectF boundsToStartAt(const Diagram& diagram, const std::string& focus) {
    const std::optional<ComponentId> wanted = diagram.variant.folded().syntax.findComponent(focus);
    QRectF bounds;
    for (const DiagramFrame& frame : diagram.frames) {
        if (frame.component && !frame.folded && (bounds.isNull() || frame.component == wanted)) bounds = frame.bounds;
    }
    return bounds;
}

}  // namespace

GraphView::GraphView(Selection& selection) : selection_(selection) {
    setAccessibleName(tr("Dataflow graph"));
    setAccessibleDescription(tr(
        "Arrow keys go from relation to relation. Enter selects its rules, and Space folds or unfolds its component."));
    setFocusPolicy(Qt::StrongFocus);
    setMouseTracking(true);
    setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Expanding);
    setMinimumSize(240, 120);
    connect(&selection, &Selection::emphasisChanged, this, qOverload<>(&QWidget::update));
    connect(&selection, &Selection::revealed, this, &GraphView::reveal);
}

void GraphView::setDiagram(Diagram diagram, const std::string& focus) {
    hover({});
    if (focusedNode_) focusedNode_ = counterpartOf(*focusedNode_, *diagram_, diagram);
    diagram_ = std::move(diagram);
    camera_.setScene(diagram_->size, boundsToStartAt(*diagram_, focus));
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

void GraphView::frame() {
    camera_.frame();
    update();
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
    painter.resetTransform();
    paintOverflow(painter);
}

/// Like scroll bars, these say how much of the diagram lies outside the view.
void GraphView::paintOverflow(QPainter& painter) const {
    constexpr double thickness = 4;
    const QRectF view = rect();
    const QRectF all = camera_.transform().mapRect(QRectF(QPointF(), diagram_->size)) | view;
    const QRectF thumb(-all.left() / all.width() * view.width(), -all.top() / all.height() * view.height(),
                       view.width() * view.width() / all.width(), view.height() * view.height() / all.height());
    painter.setPen(Qt::NoPen);
    painter.setBrush(blend(colors().border, colors().quiet, 0.4));
    const QPointF rim = view.bottomRight() - QPointF(thickness + 2, thickness + 2);
    if (all.width() > view.width() + 1)
        painter.drawRoundedRect(QRectF(thumb.left(), rim.y(), thumb.width(), thickness), 2, 2);
    if (all.height() > view.height() + 1)
        painter.drawRoundedRect(QRectF(rim.x(), thumb.top(), thickness, thumb.height()), 2, 2);
}

void GraphView::resizeEvent(QResizeEvent* /*event*/) {
    camera_.setView(size());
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
        clicked_ = pickUnder(event->position());
        activate(clicked_, event->modifiers());
    }
}

void GraphView::mouseDoubleClickEvent(QMouseEvent* event) {
    // After the first click has applied a step or folded a frame, something else may have come under the pointer.
    const Pick pick = pickUnder(event->position());
    if (pick.kind == Pick::Kind::Nothing) fit();
    if (pick.kind == Pick::Kind::Frame && diagram_->frames[pick.index].folded && pick == clicked_)
        toggleFold(pick.index);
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
        if (focusedNode_) activate(pickOfNode(*diagram_, *focusedNode_), event->modifiers());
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
