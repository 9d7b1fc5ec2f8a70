#include "widgets/teaching/control_pointer.h"

#include <QAbstractButton>
#include <QAbstractItemView>
#include <QDockWidget>
#include <QPainter>
#include <QScrollArea>
#include <QToolBar>
#include <chrono>
#include <ranges>

#include "widgets/document/document.h"
#include "widgets/document/selection.h"
#include "widgets/graph/graph_view.h"
#include "widgets/theme/theme.h"

namespace perdix::widgets {
namespace {

constexpr int ringWidth = 3;
/// A new card gets its size, and its neighbours, a moment after it appears.
constexpr int looksUntilLaidOut = 5;

class Ring : public QWidget {
public:
    explicit Ring(QWidget* window) : QWidget(window) { setAttribute(Qt::WA_TransparentForMouseEvents); }

protected:
    void paintEvent(QPaintEvent* /*event*/) override {
        constexpr double radius = 6;
        constexpr double inset = ringWidth / 2.0;
        QPainter painter(this);
        painter.setRenderHint(QPainter::Antialiasing);
        painter.setPen(QPen(colors().keyword, ringWidth));
        painter.drawRoundedRect(QRectF(rect()).adjusted(inset, inset, -inset, -inset), radius, radius);
    }
};

/// Without its shortcut, and without the count of "Problems (2)".
QString shownTextOf(const QAbstractButton& button) {
    return button.text().remove('&').remove(QChar(u'…')).section(" (", 0, 0);
}

template <class Widget, class Test>
Widget* visibleChild(const QWidget* parent, const Test& test) {
    const QList<Widget*> children = parent->findChildren<Widget*>();
    const auto found = std::ranges::find_if(children, [&](Widget* one) { return one->isVisible() && test(*one); });
    return found == children.end() ? nullptr : *found;
}

QWidget* controlCalled(const QWidget* parent, const QString& name) {
    return visibleChild<QWidget>(parent, [&](const QWidget& one) {
        const auto* button = qobject_cast<const QAbstractButton*>(&one);
        return one.accessibleName() == name || (button != nullptr && shownTextOf(*button) == name);
    });
}

QDockWidget* dockCalled(const QWidget* window, const QString& name) {
    return window->findChild<QDockWidget*>(name);
}

QWidget* buttonOfPane(const QWidget* window, const QDockWidget& dock) {
    const QWidget* bar =
        visibleChild<QToolBar>(window, [](const QToolBar& one) { return one.property("role") == "panes"; });
    return bar == nullptr ? nullptr : controlCalled(bar, dock.windowTitle());
}

QRect rowCalled(const QAbstractItemView& view, const QString& name) {
    const QModelIndexList rows = view.model()->match(view.model()->index(0, 0), Qt::DisplayRole, name);
    return rows.isEmpty() ? QRect() : view.visualRect(rows.front());
}

QRect relationIn(const GraphView& graph, const ControlName& control) {
    const std::optional<Diagram>& diagram = graph.diagram();
    for (int node = 0; diagram && std::cmp_less(node, diagram->nodes.size()); ++node) {
        if (diagram->nameOf(node) == control.target &&
            diagram->componentOf(diagram->nodes[node].frame) == control.scope)
            return graph.camera().transform().mapRect(diagram->nodes[node].bounds).toAlignedRect();
    }
    return {};
}

/// In the window, and cut to what its scroll areas show.
QRect visiblePart(const QWidget* widget, QRect part) {
    for (; !widget->isWindow(); widget = widget->parentWidget())
        part = (part & widget->rect()).translated(widget->pos());
    return part;
}

void scrollTo(QWidget* widget) {
    for (QWidget* outer = widget; outer != nullptr; outer = outer->parentWidget()) {
        if (auto* area = qobject_cast<QScrollArea*>(outer)) area->ensureWidgetVisible(widget, 0, 2 * ringWidth);
    }
}

}  // namespace

ControlPointer::ControlPointer(const Document& document, Selection& selection, QWidget* owner)
    : QObject(owner), document_(document), selection_(selection), owner_(owner) {
    polling_.setInterval(std::chrono::milliseconds(120));
    revealing_.setInterval(std::chrono::seconds(2));
    revealing_.setSingleShot(true);
    connect(&polling_, &QTimer::timeout, this, &ControlPointer::placeRings);
    connect(&revealing_, &QTimer::timeout, this, [this] { revealed_.reset(); });
}

void ControlPointer::pointAt(std::vector<ControlName> controls) {
    if (controls == controls_) return;
    controls_ = std::move(controls);
    placeRings();
}

void ControlPointer::reveal(const ControlName& control) {
    if (const Spot spot = find(control); spot.opensPane) static_cast<QAbstractButton*>(spot.widget)->click();
    if (const std::optional<ComponentId> component = componentCalled(control.scope);
        component && find(control).part.isEmpty())
        selection_.selectComponent(*component);
    revealed_ = control;
    revealing_.start();
    scrolledTo_.clear();
    placeRings();
}

ControlPointer::Spot ControlPointer::find(const ControlName& control) const {
    const QWidget* window = owner_->window();
    QDockWidget* dock = dockCalled(window, control.scope.isEmpty() ? control.target : control.scope);
    if (dock != nullptr && !dock->isVisible()) {
        QWidget* button = buttonOfPane(window, *dock);
        return {button, {}, button != nullptr};
    }
    if (control.scope.isEmpty()) return {dock != nullptr ? dock : controlCalled(window, control.target)};
    if (const Spot spot = findInComponent(control); spot.widget != nullptr) return spot;
    const QWidget* scope = dock != nullptr ? dock : controlCalled(window, control.scope);
    if (scope == nullptr) return {};
    for (const QAbstractItemView* view : scope->findChildren<QAbstractItemView*>()) {
        if (const QRect row = rowCalled(*view, control.target); view->isVisible() && row.isValid())
            return {view->viewport(), row};
    }
    return {controlCalled(scope, control.target)};
}

std::optional<ComponentId> ControlPointer::componentCalled(const QString& name) const {
    if (!document_.current()) return std::nullopt;
    return document_.snapshot()->current.folded().syntax.findComponent(name.toStdString());
}

ControlPointer::Spot ControlPointer::findInComponent(const ControlName& control) const {
    const std::optional<ComponentId> component = componentCalled(control.scope);
    if (!component) return {};
    const QWidget* window = owner_->window();
    auto* graph = window->findChild<GraphView*>();
    if (const QRect box = relationIn(*graph, control); box.isValid()) return {graph, box};
    return {controlCalled(window, selection_.componentInView() == component ? control.target : tr("Component"))};
}

void ControlPointer::placeRings() {
    QWidget* window = owner_->window();
    const std::vector<ControlName> controls = revealed_ ? std::vector{*revealed_} : controls_;
    controls.empty() ? polling_.stop() : polling_.start();
    scrolledTo_.removeAll(nullptr);
    std::size_t used = 0;
    for (const ControlName& control : controls) {
        const Spot spot = find(control);
        if (spot.widget == nullptr || !spot.widget->isVisible() || spot.widget->window() != window) continue;
        if (scrolledTo_.count(spot.widget) < looksUntilLaidOut) {
            scrolledTo_.emplace_back(spot.widget);
            scrollTo(spot.widget);
        }
        const QRect part = visiblePart(spot.widget, spot.part.isValid() ? spot.part : spot.widget->rect());
        if (part.isEmpty()) continue;
        if (used == rings_.size()) rings_.push_back(new Ring(window));
        QWidget* ring = rings_[used++];
        ring->setAccessibleName(tr("Ring around %1").arg(control.target));
        ring->setGeometry(part.adjusted(-ringWidth, -ringWidth, ringWidth, ringWidth) & window->rect());
        ring->show();
        ring->raise();
    }
    for (QWidget* ring : rings_ | std::views::drop(used)) ring->hide();
}

}  // namespace perdix::widgets
