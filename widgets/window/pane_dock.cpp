#include "widgets/window/pane_dock.h"

#include <QAction>
#include <QCloseEvent>
#include <QMenu>
#include <QPainter>
#include <QTabBar>
#include <QToolButton>

#include "widgets/common/parts.h"
#include "widgets/theme/icons.h"

namespace perdix::widgets {
namespace {

/// What a pane would like must not push the window beyond a small screen.
constexpr QSize smallestPane(150, 40);

}  // namespace

QAction* makeMaximiseAction(const QString& view, QObject* parent) {
    auto* action = new QAction(parent);
    action->setCheckable(true);
    const auto describe = [action, view](bool maximised) {
        action->setIcon(iconOf(maximised ? Icon::Restore : Icon::Maximise, &Colors::quiet));
        action->setText(maximised ? PaneDock::tr("Bring the other panes back") : PaneDock::tr("Maximise %1").arg(view));
    };
    describe(false);
    QObject::connect(action, &QAction::toggled, action, describe);
    return action;
}

PaneDock::PaneDock(Pane pane, QWidget* content)
    : QDockWidget(titleOf(pane)),
      pane_(pane),
      maximise_(makeMaximiseAction(titleOf(pane), this)),
      close_(new QAction(iconOf(Icon::Close, &Colors::quiet), tr("Close %1").arg(titleOf(pane)), this)) {
    setObjectName(keyOf(pane));
    setAllowedAreas(Qt::LeftDockWidgetArea | Qt::RightDockWidgetArea | Qt::BottomDockWidgetArea);
    setTitleBarWidget(makeTitleBar(content));
    content->setMinimumSize(smallestPane.expandedTo(content->minimumSize()));
    setWidget(content);
    connect(close_, &QAction::triggered, this, &PaneDock::closeAsked);
}

QWidget* PaneDock::makeTitleBar(QWidget* content) {
    PaneHeader* controls = PaneHeader::atTopOf(content);
    // Tabs say what a title would.
    const bool hasTabs = controls != nullptr && controls->findChild<QTabBar*>() != nullptr;
    if (controls != nullptr) controls->becomeInset();
    QWidget* bar = makePaneHeader(hasTabs ? QString() : windowTitle(),
                                  {controls, sideBySide({makeToolButton(maximise_), makeToolButton(close_)})});
    bar->setAccessibleName(tr("Title of %1").arg(windowTitle()));
    bar->setAccessibleDescription(tr("Drag it to move the pane, or open its context menu."));
    bar->setContextMenuPolicy(Qt::CustomContextMenu);
    connect(bar, &QWidget::customContextMenuRequested, this, &PaneDock::offerPlaces);
    return bar;
}

void PaneDock::offerPlaces(QPoint position) {
    auto* menu = new QMenu(this);
    menu->setAttribute(Qt::WA_DeleteOnClose);
    if (features().testFlag(DockWidgetMovable)) {
        menu->addAction(isFloating() ? tr("&Dock") : tr("&Float"), this, [this] { setFloating(!isFloating()); });
        menu->addAction(tr("Move to the &left"), this, [this] { emit moveAsked(Qt::LeftDockWidgetArea); });
        menu->addAction(tr("Move to the &right"), this, [this] { emit moveAsked(Qt::RightDockWidgetArea); });
        menu->addAction(tr("Move to the &bottom"), this, [this] { emit moveAsked(Qt::BottomDockWidgetArea); });
        menu->addSeparator();
    }
    menu->addAction(iconOf(Icon::Present), tr("&Present"), this, &PaneDock::presentationAsked);
    menu->addActions({maximise_, close_});
    menu->popup(titleBarWidget()->mapToGlobal(position));
}

void PaneDock::paintEvent(QPaintEvent* /*event*/) {
    // Qt leaves room for a frame, but draws none around a title bar that is not its own.
    if (isFloating()) QPainter(this).fillRect(rect(), colors().border);
}

void PaneDock::closeEvent(QCloseEvent* event) {
    // Qt closes every window when the program ends, which says nothing about the layout.
    if (event->spontaneous()) emit closeAsked();
    QDockWidget::closeEvent(event);
}

}  // namespace perdix::widgets
