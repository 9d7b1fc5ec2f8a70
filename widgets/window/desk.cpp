#include "widgets/window/desk.h"

#include <QApplication>
#include <QKeyEvent>
#include <QLineEdit>
#include <QMenu>
#include <QStyle>
#include <QToolBar>
#include <QToolButton>

#include "widgets/common/parts.h"
#include "widgets/help/help_window.h"
#include "widgets/theme/icons.h"
#include "widgets/window/pane_dock.h"

namespace perdix::widgets {

Desk::Desk(QWidget* graph, QWidget* graphHeader)
    : docks_(new DockArea(graph)),
      bar_(new QToolBar),
      present_(new QAction(iconOf(Icon::Present), tr("&Presentation mode"), this)),
      leave_(new QAction(tr("Back (Esc)"), this)),
      reset_(new QAction(tr("&Reset this layout"), this)) {
    bar_->setAccessibleName(tr("Panes"));
    bar_->setProperty("role", "panes");
    // The bar has already taken its margins from the style of other tool bars.
    QEvent restyled(QEvent::StyleChange);
    bar_->style()->unpolish(bar_);
    QApplication::sendEvent(bar_, &restyled);
    stack(this, {docks_, bar_});
    bar_->addAction(leave_);
    bar_->widgetForAction(leave_)->setProperty("role", "link");
    addViewButton(std::nullopt, tr("Dataflow"));
    maximisers_[std::nullopt] = makeMaximiseAction(tr("the graph"), this);
    graphHeader->layout()->addWidget(makeToolButton(maximisers_[std::nullopt]));

    present_->setShortcut(Qt::Key_F11);
    present_->setCheckable(true);
    present_->setToolTip(tr("Presentation mode: gives the screen to the graph, or to the maximised pane (F11)"));
    leave_->setToolTip(tr("Brings all panes back"));
    leave_->setShortcut(Qt::Key_Escape);
    connect(present_, &QAction::triggered, this,
            [this](bool on) { on ? present(docks_->solo().value_or(std::nullopt)) : bringAllBack(); });
    connect(present_, &QAction::toggled, this, &Desk::presentingChanged);
    connect(leave_, &QAction::triggered, this, &Desk::bringAllBack);
    connect(reset_, &QAction::triggered, this, [this] {
        bringAllBack();
        if (lentTo_) return lendTo(std::set(*lentTo_));
        docks_->arrange(defaultSlotsFor(activity_));
        emit activityChosen(activity_);
    });
}

QAction* Desk::addViewButton(View view, const QString& title) {
    QAction* button = bar_->addAction(title, this, [this, view] { toggle(view); });
    button->setCheckable(true);
    bar_->widgetForAction(button)->setFocusPolicy(Qt::TabFocus);
    return buttons_[view] = button;
}

void Desk::add(Pane pane, QWidget* content, const QKeySequence& keys) {
    PaneDock* dock = docks_->add(pane, content);
    setHelpPage(dock, helpPageOf(pane));
    maximisers_[pane] = dock->maximiseAction();
    connect(dock, &PaneDock::presentationAsked, this, [this, pane] { present(pane); });

    if (pane == Pane::Problems) bar_->addSeparator();
    const QString shortcut = keys.isEmpty() ? QString() : " (" + keys.toString(QKeySequence::NativeText) + ')';
    addViewButton(pane, titleOf(pane))
        ->setToolTip(tr("Opens or closes the pane%1. With Shift, it opens beside the others.").arg(shortcut));
    menuEntries_ << addAction(titleOf(pane), keys, this, [this, pane] { bringUp(pane); });
}

void Desk::finish() {
    auto* stretch = new QWidget;
    stretch->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Preferred);
    bar_->addWidget(stretch);
    for (const Activity activity : activities) {
        QAction* button = bar_->addAction(titleOf(activity), this, [this, activity] { switchTo(activity); });
        button->setCheckable(true);
        button->setShortcut(Qt::CTRL | static_cast<Qt::Key>(Qt::Key_1 + static_cast<int>(activity)));
        button->setToolTip(
            tr("The layout for %1 (%2)")
                .arg(titleOf(activity).toLower(), button->shortcut().toString(QKeySequence::NativeText)));
        bar_->widgetForAction(button)->setProperty("role", "layout");
        activityButtons_[activity] = button;
    }
    for (const auto& [view, action] : maximisers_)
        connect(action, &QAction::triggered, this, [this, chosen = view] { toggleMaximised(chosen); });
    connect(docks_, &DockArea::changed, this, &Desk::refresh);
    loadLayout();
}

void Desk::addTo(QMenu* menu) {
    menu->addMenu(tr("Pa&nes"))->addActions(menuEntries_);
    menu->addAction(tr("&Maximise or restore the pane"), Qt::CTRL | Qt::Key_M, this,
                    [this] { toggleMaximised(docks_->solo().value_or(docks_->focusedView())); });
    menu->addSeparator();
    for (const auto& [activity, button] : activityButtons_) menu->addAction(button);
    menu->addAction(reset_);
}

bool Desk::presenting() const {
    return present_->isChecked();
}

void Desk::bringUp(View view) {
    if (presenting()) return docks_->setSolo(view);
    if (view) return docks_->open(*view);
    if (docks_->solo().value_or(std::nullopt)) docks_->setSolo(std::nullopt);
}

void Desk::toggle(View view) {
    if (docks_->solo() || !view) {
        docks_->setSolo(view);
    } else if (docks_->isOpen(*view)) {
        docks_->dismiss(*view);
    } else if (QApplication::keyboardModifiers().testFlag(Qt::ShiftModifier)) {
        docks_->openApart(*view);
    } else {
        docks_->open(*view);
    }
    // Qt has turned the button over, even if nothing has changed.
    refresh();
}

void Desk::toggleMaximised(View view) {
    if (docks_->solo() == std::optional<View>(view)) return bringAllBack();
    docks_->setSolo(view);
}

void Desk::present(View view) {
    docks_->setSolo(view);
    present_->setChecked(true);
}

void Desk::bringAllBack() {
    docks_->setSolo(std::nullopt);
}

void Desk::setCount(Pane pane, int count) {
    buttons_.at(pane)->setText(count == 0 ? titleOf(pane) : QString("%1 (%2)").arg(titleOf(pane)).arg(count));
}

void Desk::switchTo(Activity activity) {
    if (activity != activity_ || lentTo_) {
        saveLayouts();
        lentTo_.reset();
        activity_ = activity;
        loadLayout();
    }
    bringAllBack();
    refresh();
    emit activityChosen(activity);
}

void Desk::lendTo(const std::set<Pane>& panes) {
    if (presenting()) return;
    saveLayouts();
    lentTo_ = panes;
    const std::vector<PaneSlot> places = slotsShowing(panes);
    docks_->arrange(places, areForWriting(panes) ? Qt::LeftDockWidgetArea : Qt::BottomDockWidgetArea);
    // Also those that are still empty.
    for (const PaneSlot& slot : places) {
        if (panes.contains(slot.panes.front())) docks_->open(slot.panes.front());
    }
}

void Desk::takeBack() {
    if (std::exchange(lentTo_, std::nullopt)) loadLayout();
}

void Desk::loadLayout() {
    if (!docks_->restore(layouts_.value(keyOf(activity_)).toMap())) docks_->arrange(defaultSlotsFor(activity_));
}

QVariantMap Desk::saveLayouts() {
    bringAllBack();
    if (!lentTo_) layouts_[keyOf(activity_)] = docks_->save();
    layouts_["current"] = keyOf(activity_);
    return layouts_;
}

void Desk::restoreLayouts(const QVariantMap& saved) {
    layouts_ = saved;
    for (const Activity activity : activities) {
        if (saved.value("current") == keyOf(activity)) activity_ = activity;
    }
    loadLayout();
}

void Desk::refresh() {
    const std::optional<View>& solo = docks_->solo();
    for (const auto& [view, button] : buttons_) {
        const bool alone = solo == std::optional<View>(view);
        button->setChecked(view ? docks_->isOpen(*view) : alone);
        maximisers_.at(view)->setChecked(alone);
    }
    buttons_.at(std::nullopt)->setVisible(solo.has_value());
    leave_->setVisible(solo.has_value());
    for (const auto& [activity, button] : activityButtons_) {
        button->setChecked(activity == activity_ && !lentTo_);
        button->setVisible(!solo);
    }
    if (!solo) present_->setChecked(false);
}

bool Desk::event(QEvent* event) {
    const bool isKey = event->type() == QEvent::ShortcutOverride || event->type() == QEvent::KeyPress;
    // A field gets Esc first, since it may close a search with it. The key comes back here if the field leaves it.
    if (isKey && static_cast<QKeyEvent*>(event)->key() == Qt::Key_Escape && docks_->solo() &&
        qobject_cast<QLineEdit*>(QApplication::focusWidget()) != nullptr) {
        if (event->type() == QEvent::KeyPress) bringAllBack();
        event->accept();
        return true;
    }
    return QWidget::event(event);
}

}  // namespace perdix::widgets
