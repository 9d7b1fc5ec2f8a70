#include "widgets/graph/graph_view.h"

#include <QApplication>
#include <QMenu>
#include <QMouseEvent>
#include <QPainter>
#include <QToolTip>
#include <algorithm>
#include <cmath>
#include <utility>

#include "widgets/document/selection.h"
#include "widgets/graph/diagram_painter.h"
#include "widgets/graph/minimap.h"
#include "widgets/graph/overlay.h"

namespace perdix::widgets {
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

GraphView::GraphView(const Document& document, Selection& selection, Playback& playback)
    : selection_(selection),
      overlay_(std::make_unique<Overlay>(this, document, selection, playback)),
      minimap_(new Minimap(this)) {
    setAccessibleName(tr("Dataflow graph"));
    setAccessibleDescription(tr(
        "Arrow keys go from relation to relation. Enter selects its rules, and Space folds or unfolds its component."));
    setFocusPolicy(Qt::StrongFocus);
    setMouseTracking(true);
    setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Expanding);
    setMinimumSize(240, 120);
    connect(&selection, &Selection::emphasisChanged, this, qOverload<>(&QWidget::update));
    connect(&selection, &Selection::revealed, this, &GraphView::reveal);
    connect(&transition_, &QVariantAnimation::valueChanged, this, qOverload<>(&QWidget::update));
    connect(&transition_, &QVariantAnimation::finished, this, qOverload<>(&QWidget::update));
    connect(&overlay_->motion(), &Motion::changed, this, [this] {
        camera_.setWatching(overlay_->motion().showsRun());
        cameraMoved();
    });
    connect(minimap_, &Minimap::pointChosen, this, [this](QPointF point) {
        camera_.centreOn(point);
        cameraMoved();
    });
}

GraphView::~GraphView() = default;

void GraphView::setDiagram(Diagram diagram, const std::string& focus) {
    hover({});
    overlay_->setDiagram(nullptr, false);
    if (focusedNode_) focusedNode_ = counterpartOf(*focusedNode_, *diagram_, diagram);
    if (diagram_ && isVisible()) transition_.startIfRearranged(*diagram_, diagram, camera_.transform());
    if (gesture_ && gesture_->picksRules()) gesture_.reset();
    diagram_ = std::move(diagram);
    camera_.setScene(diagram_->size, boundsToStartAt(*diagram_, focus));
    minimap_->setDiagram(&*diagram_);
    cameraMoved();
}

void GraphView::setMessage(const QString& message) {
    hover({});
    overlay_->setDiagram(nullptr, false);
    minimap_->setDiagram(nullptr);
    transition_.stop();
    gesture_.reset();
    diagram_.reset();
    focusedNode_.reset();
    message_ = message;
    update();
}

void GraphView::setMode(Mode mode) {
    if (mode != Mode::Live) hover({});
    if (mode != Mode::Live && gesture_ && gesture_->picksRules()) gesture_.reset();
    mode_ = mode;
    overlay_->setDiagram(diagram_ ? &*diagram_ : nullptr, mode == Mode::Live);
}

void GraphView::setSearched(const QString& text) {
    searched_ = text;
    update();
}

bool GraphView::goTo(const QString& component, const QString& relation) {
    for (int index = 0; diagram_ && std::cmp_less(index, diagram_->nodes.size()); ++index) {
        const DiagramNode& node = diagram_->nodes[index];
        if (diagram_->componentOf(node.frame) != component) continue;
        if (!relation.isEmpty() && (isComponent(node.vertex) || diagram_->nameOf(index) != relation)) continue;
        const QRectF bounds = relation.isEmpty() ? diagram_->frames[node.frame].foldButton() : node.bounds;
        activate({relation.isEmpty() ? Pick::Kind::Frame : Pick::Kind::Node, relation.isEmpty() ? node.frame : index},
                 {});
        camera_.reveal(bounds);
        cameraMoved();
        return true;
    }
    return false;
}

void GraphView::cameraMoved() {
    minimap_->setVisiblePart(camera_.visible());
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
    cameraMoved();
}

void GraphView::fit() {
    camera_.fit();
    cameraMoved();
}

bool GraphView::event(QEvent* event) {
    if (event->type() != QEvent::ToolTip || !diagram_) return QWidget::event(event);
    const auto* help = static_cast<QHelpEvent*>(event);
    const std::optional<Envelope> envelope = envelopeUnder(help->pos());
    QToolTip::showText(help->globalPos(),
                       envelope ? overlay_->motion().describe(*envelope) : describe(*diagram_, pickUnder(help->pos())),
                       this);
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
    PaintState state{camera_.visible(), mode_ == Mode::Live ? &selection_ : nullptr, hovered_, searched_};
    if (transition_.isUnderWay()) {
        state.edgeOpacity = transition_.edgeOpacity();
        paintDiagram(painter, transition_.onTheWayTo(*diagram_, camera_.transform()), state);
    } else {
        state.fired = &overlay_->motion().fired();
        state.cut = overlay_->cut() ? &*overlay_->cut() : nullptr;
        paintDiagram(painter, *diagram_, state);
        overlay_->paintEnvelopes(painter);
    }
    if (focusedNode_ && hasFocus()) {
        painter.setPen(QPen(colors().text, 1, Qt::DashLine));
        painter.setBrush(Qt::NoBrush);
        painter.drawRoundedRect(diagram_->nodes[*focusedNode_].bounds.adjusted(-4, -4, 4, 4), 6, 6);
    }
    painter.resetTransform();
    if (gesture_) gesture_->paint(painter, *diagram_, camera_, rect());
}

void GraphView::resizeEvent(QResizeEvent* /*event*/) {
    camera_.setView(size());
    overlay_->placeLegend();
    cameraMoved();
    emit resized();
}

void GraphView::mousePressEvent(QMouseEvent* event) {
    transition_.stop();
    if (const std::optional<Envelope> envelope = envelopeUnder(event->position())) {
        auto* menu = new QMenu(this);
        menu->setAttribute(Qt::WA_DeleteOnClose);
        overlay_->motion().offerActions(*envelope, *menu);
        return menu->popup(event->globalPosition().toPoint());
    }
    if (event->button() != Qt::RightButton)
        gesture_ = Gesture{.button = event->button(),
                           .modifiers = event->modifiers(),
                           .start = event->position(),
                           .end = event->position()};
}

void GraphView::mouseMoveEvent(QMouseEvent* event) {
    if (!gesture_) {
        hover(pickUnder(event->position()));
        const bool onButton = hovered_.kind == Pick::Kind::Badge || hovered_.kind == Pick::Kind::FoldButton;
        return setCursor(onButton || envelopeUnder(event->position()) ? Qt::PointingHandCursor : Qt::ArrowCursor);
    }
    if (gesture_->kind == Gesture::Kind::Click) {
        if ((event->position() - gesture_->start).manhattanLength() < QApplication::startDragDistance()) return;
        beginDrag(*gesture_);
    }
    const QPointF before = std::exchange(gesture_->end, event->position());
    if (gesture_->kind == Gesture::Kind::Pan) camera_.pan(gesture_->end - before);
    cameraMoved();
}

void GraphView::beginDrag(Gesture& gesture) {
    gesture.kind = Gesture::Kind::Pan;
    if (mode_ == Mode::Live) gesture.decide(*diagram_, pickUnder(gesture.start), selection_.rules());
    if (gesture.kind == Gesture::Kind::Carry) {
        // Selecting reveals the first rule, but nothing may move under the pointer.
        const Camera camera = camera_;
        selection_.select(gesture.rules);
        camera_ = camera;
    }
    setCursor(gesture.kind == Gesture::Kind::Band ? Qt::CrossCursor : Qt::ClosedHandCursor);
}

void GraphView::endDrag(const Gesture& gesture) {
    if (gesture.kind == Gesture::Kind::Band) {
        std::vector<RuleRef> rules = gesture.rulesInBand(*diagram_, camera_);
        if (gesture.modifiers.testFlag(Qt::ControlModifier))
            rules.insert(rules.end(), selection_.rules().begin(), selection_.rules().end());
        selection_.select(rules);
    } else if (gesture.kind == Gesture::Kind::Carry && gesture.hasLeftFrame(*diagram_, camera_)) {
        emit draggedOut(gesture.rules);
    }
}

void GraphView::mouseReleaseEvent(QMouseEvent* event) {
    const std::optional<Gesture> gesture = std::exchange(gesture_, std::nullopt);
    if (!gesture || gesture->kind != Gesture::Kind::Click) unsetCursor();
    update();
    if (!gesture) return;
    endDrag(*gesture);
    if (gesture->kind == Gesture::Kind::Click && event->button() == Qt::LeftButton) {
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
    case Qt::Key_Escape:
        gesture_.reset();
        update();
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

std::optional<Envelope> GraphView::envelopeUnder(QPointF position) const {
    return overlay_->motion().envelopeAt(camera_.toScene(position));
}

void GraphView::zoom(double factor, QPointF anchor) {
    camera_.zoom(factor, anchor);
    cameraMoved();
}

void GraphView::hover(Pick pick) {
    if (mode_ != Mode::Live && pick.kind != Pick::Kind::FoldButton) pick = {};
    if (pick == hovered_) return;
    hovered_ = pick;
    const bool onOffer = pick.kind == Pick::Kind::Badge && diagram_->badges[pick.index].candidate;
    selection_.setHint(onOffer ? std::optional(diagram_->badges[pick.index].candidate->judgement) : std::nullopt);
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
    cameraMoved();
}

void GraphView::reveal(RuleRef rule) {
    if (!diagram_ || mode_ != Mode::Live) return;
    const auto derived = std::ranges::find_if(diagram_->nodes, [&](const DiagramNode& node) {
        return std::ranges::find(node.vertex.rules, rule) != node.vertex.rules.end();
    });
    if (derived != diagram_->nodes.end()) camera_.reveal(derived->bounds);
    cameraMoved();
}

}  // namespace perdix::widgets
