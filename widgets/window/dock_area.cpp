#include "widgets/window/dock_area.h"

#include <QApplication>
#include <QLayout>
#include <QScopedValueRollback>
#include <algorithm>
#include <utility>

#include "widgets/window/pane_dock.h"

namespace perdix::widgets {
namespace {

constexpr std::array dockSides{Qt::LeftDockWidgetArea, Qt::RightDockWidgetArea, Qt::BottomDockWidgetArea};
constexpr QSize smallestGraph(240, 120);

bool isShare(QSizeF size) {
    return size.width() > 0 && size.width() <= 1 && size.height() > 0 && size.height() <= 1;
}

}  // namespace

DockArea::DockArea(QWidget* graph) {
    setWindowFlags(Qt::Widget);
    setDockOptions(AllowNestedDocks | AllowTabbedDocks);
    setContextMenuPolicy(Qt::NoContextMenu);
    graph->setMinimumSize(smallestGraph);
    setCentralWidget(graph);
}

PaneDock* DockArea::add(Pane pane, QWidget* content) {
    auto* dock = new PaneDock(pane, content);
    panes_[pane].dock = dock;
    addDockWidget(Qt::BottomDockWidgetArea, dock);
    dock->hide();
    connect(dock, &PaneDock::closeAsked, this, [this, pane] { dismiss(pane); });
    connect(dock, &PaneDock::moveAsked, this, [this, pane](Qt::DockWidgetArea side) { openApart(pane, side); });
    connect(dock, &QDockWidget::dockLocationChanged, this, [this, pane] {
        if (arranging_ || sideOf(pane) == Qt::NoDockWidgetArea) return;
        // Qt has not yet finished putting it there.
        QMetaObject::invokeMethod(this, [this, pane] { noteMove(pane); }, Qt::QueuedConnection);
    });
    return dock;
}

bool DockArea::isOpen(Pane pane) const {
    return !panes_.at(pane).dock->isHidden();
}

void DockArea::open(Pane pane) {
    if (solo_ == std::optional<View>(pane)) return;
    setSolo(std::nullopt);
    const auto follower = followers_.find(pane);
    if (follower != followers_.end() && !isOpen(pane)) claimSlot(follower->second);
    panes_.at(pane).askedFor = panes_.at(pane).empty;
    want(pane);
    panes_.at(pane).dock->raise();
}

void DockArea::openApart(Pane pane, std::optional<Qt::DockWidgetArea> side) {
    setSolo(std::nullopt);
    const QScopedValueRollback guard(arranging_, true);
    Entry& entry = panes_.at(pane);
    entry.dock->hide();
    entry.dock->setFloating(false);
    const Qt::DockWidgetArea target = side.value_or(sideOf(pane));
    const bool below = target == Qt::BottomDockWidgetArea;
    addDockWidget(target, entry.dock, below ? Qt::Horizontal : Qt::Vertical);
    entry.share = below ? QSizeF(0.5, 0.4) : QSizeF(0.3, 0.5);
    matchNeighbours(pane);
    entry.wanted = true;
    entry.askedFor = entry.empty;
    showWanted();
}

void DockArea::dismiss(Pane pane) {
    releaseSlot(pane);
    if (solo_ == std::optional<View>(pane)) setSolo(std::nullopt);
    showWanted();
}

void DockArea::want(Pane pane) {
    claimSlot(pane);
    showWanted();
    // A rival that is empty, and so hidden, can be found only now.
    claimSlot(pane);
}

void DockArea::setEmpty(Pane pane, bool empty) {
    Entry& entry = panes_.at(pane);
    if (std::exchange(entry.empty, empty) == empty) return;
    entry.askedFor = false;
    entry.wanted && !empty ? want(pane) : showWanted();
}

void DockArea::claimSlot(Pane pane) {
    Entry& entry = panes_.at(pane);
    if (!isOpen(pane)) matchNeighbours(pane);
    entry.wanted = true;
    for (const auto& [rival, other] : panes_) {
        if (!other.wanted || other.dock->isFloating() || entry.dock->isFloating()) continue;
        // Qt gives the answer only for a dock that is shown.
        if (tabifiedDockWidgets(other.dock).contains(entry.dock) ||
            tabifiedDockWidgets(entry.dock).contains(other.dock))
            releaseSlot(rival);
    }
}

void DockArea::releaseSlot(Pane pane) {
    panes_.at(pane).wanted = false;
    const auto follower = followers_.find(pane);
    if (follower != followers_.end() && sideOf(follower->second) == sideOf(pane))
        panes_.at(follower->second).wanted = false;
}

void DockArea::setSolo(std::optional<View> view) {
    if (view == solo_) return;
    const QScopedValueRollback guard(arranging_, true);
    if (borrowed_ != nullptr) std::exchange(borrowed_, nullptr)->setFloating(true);
    solo_ = view;
    if (solo_ && *solo_ && panes_.at(**solo_).dock->isFloating()) {
        borrowed_ = panes_.at(**solo_).dock;
        borrowed_->setFloating(false);
    }
    for (const auto& [pane, entry] : panes_) {
        const QDockWidget::DockWidgetFeatures moves = QDockWidget::DockWidgetMovable | QDockWidget::DockWidgetFloatable;
        const bool alone = solo_ == std::optional<View>(pane);
        entry.dock->setFeatures(alone ? QDockWidget::DockWidgetClosable : moves | QDockWidget::DockWidgetClosable);
    }
    showWanted();
}

View DockArea::focusedView() const {
    for (const auto& [pane, entry] : panes_) {
        if (entry.dock->isAncestorOf(QApplication::focusWidget())) return pane;
    }
    return std::nullopt;
}

bool DockArea::shouldShow(Pane pane) const {
    const Entry& entry = panes_.at(pane);
    // On another screen, a floating pane is in nobody's way.
    const bool elsewhere = entry.dock->isFloating() && entry.dock->screen() != screen();
    if (solo_ && !elsewhere) return *solo_ == pane;
    return entry.wanted && (!entry.empty || entry.askedFor);
}

void DockArea::showWanted() {
    const QScopedValueRollback guard(arranging_, true);
    // Hiding comes first, or else two panes would be in one slot for a moment.
    for (const bool shown : {false, true}) {
        for (const auto& [pane, entry] : panes_) {
            if (shouldShow(pane) == shown && isOpen(pane) != shown) entry.dock->setVisible(shown);
        }
    }
    centralWidget()->setVisible(!solo_ || !*solo_);
    fit();
    emit changed();
}

Qt::DockWidgetArea DockArea::sideOf(Pane pane) const {
    PaneDock* dock = panes_.at(pane).dock;
    return dock->isFloating() ? Qt::NoDockWidgetArea : dockWidgetArea(dock);
}

std::vector<Pane> DockArea::dockedAt(Qt::DockWidgetArea side) const {
    std::vector<Pane> docked;
    for (const auto& [pane, entry] : panes_) {
        if (isOpen(pane) && sideOf(pane) == side) docked.push_back(pane);
    }
    return docked;
}

void DockArea::matchNeighbours(Pane pane) {
    const std::vector<Pane> neighbours = dockedAt(sideOf(pane));
    if (neighbours.empty() || sideOf(pane) == Qt::NoDockWidgetArea) return;
    const QSizeF theirs = panes_.at(neighbours.front()).share;
    QSizeF& share = panes_.at(pane).share;
    sideOf(pane) == Qt::BottomDockWidgetArea ? share.setHeight(theirs.height()) : share.setWidth(theirs.width());
}

void DockArea::fit() {
    const bool wide = std::ranges::any_of(dockedAt(Qt::BottomDockWidgetArea), needsFullWidth) ||
                      dockedAt(Qt::BottomDockWidgetArea).size() > 1;
    setCorner(Qt::BottomRightCorner, wide ? Qt::BottomDockWidgetArea : Qt::RightDockWidgetArea);
    QList<QDockWidget*> docks;
    QList<int> widths;
    QList<int> heights;
    for (const Qt::DockWidgetArea side : dockSides) {
        for (const Pane pane : dockedAt(side)) {
            const QSizeF share = solo_ ? QSizeF(1, 1) : panes_.at(pane).share;
            docks << panes_.at(pane).dock;
            widths << std::max(1, qRound(share.width() * width()));
            heights << std::max(1, qRound(share.height() * height()));
        }
    }
    resizeDocks(docks, widths, Qt::Horizontal);
    resizeDocks(docks, heights, Qt::Vertical);
    layout()->activate();
    for (const auto& [pane, entry] : panes_) {
        if (entry.neededHeight && isOpen(pane)) growToNeededHeight(pane);
    }
}

void DockArea::growToNeededHeight(Pane pane) {
    if (sideOf(pane) != Qt::LeftDockWidgetArea && sideOf(pane) != Qt::RightDockWidgetArea) return;
    PaneDock* dock = panes_.at(pane).dock;
    PaneDock* tallest = nullptr;
    for (const Pane other : dockedAt(sideOf(pane))) {
        PaneDock* next = panes_.at(other).dock;
        if (next != dock && next->x() == dock->x() && (tallest == nullptr || next->height() > tallest->height()))
            tallest = next;
    }
    if (tallest == nullptr) return;
    const int both = dock->height() + tallest->height();
    const int wanted = std::min(both / 2, dock->titleBarWidget()->height() + panes_.at(pane).neededHeight());
    if (wanted <= dock->height()) return;
    resizeDocks({dock, tallest}, {wanted, both - wanted}, Qt::Vertical);
    layout()->activate();
}

void DockArea::noteMove(Pane pane) {
    if (!isOpen(pane)) return;
    claimSlot(pane);
    noteSizes();
    showWanted();
}

void DockArea::noteSizes() {
    if (solo_) return;
    for (const Qt::DockWidgetArea side : dockSides) {
        for (const Pane pane : dockedAt(side)) {
            const QSizeF size = panes_.at(pane).dock->size();
            const QSizeF share(size.width() / width(), size.height() / height());
            if (isShare(share)) panes_.at(pane).share = share;
        }
    }
}

bool DockArea::event(QEvent* event) {
    const bool handled = QMainWindow::event(event);
    // The only part of this widget that takes the mouse is a border between panes.
    if (event->type() == QEvent::MouseButtonRelease && handled && event->isAccepted()) noteSizes();
    if (event->type() == QEvent::Resize || event->type() == QEvent::Show) fit();
    return handled;
}

void DockArea::arrange(const std::vector<PaneSlot>& places, Qt::DockWidgetArea corner) {
    setSolo(std::nullopt);
    setCorner(Qt::BottomLeftCorner, corner);
    const QScopedValueRollback guard(arranging_, true);
    for (const auto& [pane, entry] : panes_) {
        entry.dock->hide();
        entry.dock->setFloating(false);
        removeDockWidget(entry.dock);
    }
    for (const PaneSlot& slot : places) {
        PaneDock* first = panes_.at(slot.panes.front()).dock;
        addDockWidget(slot.side, first, slot.side == Qt::BottomDockWidgetArea ? Qt::Horizontal : Qt::Vertical);
        for (const Pane pane : slot.panes) {
            Entry& entry = panes_.at(pane);
            if (entry.dock != first) tabifyDockWidget(first, entry.dock);
            entry.share = slot.share;
            entry.wanted = slot.open && entry.dock == first;
            entry.askedFor = false;
        }
    }
    showWanted();
}

QVariantMap DockArea::save() const {
    QVariantMap saved{{"docks", saveState()}};
    for (const auto& [pane, entry] : panes_) saved[keyOf(pane)] = QVariantList{entry.wanted, entry.share};
    return saved;
}

bool DockArea::restore(const QVariantMap& saved) {
    // A pane that is newer than the saved layout stays where it is, and closed.
    for (const auto& [pane, entry] : panes_) {
        if (saved.contains(keyOf(pane)) && !isShare(saved.value(keyOf(pane)).toList().value(1).toSizeF())) return false;
    }
    setSolo(std::nullopt);
    const QScopedValueRollback guard(arranging_, true);
    if (!restoreState(saved.value("docks").toByteArray())) return false;
    for (auto& [pane, entry] : panes_) {
        const QVariantList fields = saved.value(keyOf(pane)).toList();
        entry.wanted = fields.value(0).toBool();
        if (!fields.isEmpty()) entry.share = fields[1].toSizeF();
        entry.askedFor = false;
    }
    showWanted();
    return true;
}

}  // namespace perdix::widgets
