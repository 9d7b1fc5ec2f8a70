#include "tests/widgets/driver.h"

#include <QAbstractButton>
#include <QAbstractItemModelTester>
#include <QApplication>
#include <QComboBox>
#include <QDockWidget>
#include <QFileDialog>
#include <QLabel>
#include <QLineEdit>
#include <QMenuBar>
#include <QPlainTextEdit>
#include <QScrollArea>
#include <QTest>
#include <QTextDocumentFragment>
#include <QToolBar>
#include <QToolButton>
#include <QToolTip>
#include <QTreeView>
#include <stdexcept>

#include "tests/support/programs.h"
#include "widgets/common/text.h"
#include "widgets/graph/graph_pane.h"
#include "widgets/graph/graph_view.h"
#include "widgets/performance/performance_pane.h"
#include "widgets/theme/theme.h"
#include "widgets/trace/facts_pane.h"

namespace perdix::test {
namespace {

constexpr int patienceMs = 120'000;

[[noreturn]] void missing(const QString& what) {
    throw std::runtime_error("could not find " + what.toStdString());
}

QString labelOf(const QString& text) {
    return text.section('\t', 0, 0).remove('&').remove(QChar(u'…'));
}

/// A pane's controls may be in the title bar of its dock.
const QWidget* withTitleBar(const QWidget* widget) {
    const auto* dock = qobject_cast<QDockWidget*>(widget->parentWidget());
    return dock != nullptr && dock->widget() == widget ? dock : widget;
}

/// These have the names of panes, and some commands have the same.
bool opensAPane(const QAbstractButton* button) {
    return button->parentWidget()->accessibleName() == "Panes" && button->property("role") != "layout" &&
           button->isCheckable();
}

template <class Widget, class Test>
Widget* waitForChild(const QWidget* parent, const QString& what, const Test& test) {
    Widget* found = nullptr;
    waitUntil(what, [&] {
        for (Widget* child : withTitleBar(parent)->findChildren<Widget*>()) {
            if (found == nullptr && child->isVisible() && test(child)) found = child;
        }
        return found != nullptr;
    });
    // Lets layouts put what is new in its place.
    QCoreApplication::sendPostedEvents(nullptr, QEvent::LayoutRequest);
    return found;
}

QAction* actionIn(const QWidget* menu, const QString& label) {
    for (QAction* action : menu->actions()) {
        if (labelOf(action->text()) == label && action->isEnabled()) return action;
    }
    missing("the menu entry " + label);
}

QList<QModelIndex> visibleRows(const QAbstractItemView* view) {
    QList<QModelIndex> rows;
    const auto* tree = qobject_cast<const QTreeView*>(view);
    for (QModelIndex row = view->model()->index(0, 0); row.isValid();
         row = tree != nullptr ? tree->indexBelow(row) : row.siblingAtRow(row.row() + 1)) {
        rows << row;
    }
    return rows;
}

template <class Part>
QPoint centreOf(const widgets::GraphView& view, const std::vector<Part>& parts, const QString& component,
                const QString& label) {
    for (const Part& part : parts) {
        if (view.diagram()->frames[part.frame].name == component && part.label == label) {
            return view.camera().transform().map(part.bounds.center()).toPoint();
        }
    }
    missing(label + " in " + component);
}

QString prepareApplication() {
    QCoreApplication::setAttribute(Qt::AA_DontUseNativeDialogs);
    widgets::applyTheme(widgets::Theme::Light);
    return qEnvironmentVariable("PERDIX_BIN_DIR");
}

}  // namespace

void waitUntil(const QString& what, const std::function<bool()>& condition) {
    const int patience = qEnvironmentVariableIntValue("PERDIX_PATIENCE_MS");
    if (!QTest::qWaitFor(condition, patience > 0 ? patience : patienceMs)) missing(what);
}

QString readFile(const QString& path) {
    QFile file(path);
    if (!file.open(QFile::ReadOnly)) missing(path);
    return QString::fromUtf8(file.readAll());
}

QString textIn(const QWidget* widget) {
    QStringList lines;
    for (const QLabel* label : withTitleBar(widget)->findChildren<QLabel*>()) {
        if (label->isVisible()) lines << QTextDocumentFragment::fromHtml(label->text()).toPlainText();
    }
    return lines.join('\n');
}

QString toolTipAt(QWidget* widget, QPoint point) {
    QHelpEvent help(QEvent::ToolTip, point, widget->mapToGlobal(point));
    QCoreApplication::sendEvent(widget, &help);
    return QTextDocumentFragment::fromHtml(QToolTip::text()).toPlainText();
}

QString rowsOf(const QAbstractItemView* view) {
    QStringList lines;
    for (const QModelIndex& row : visibleRows(view)) lines << row.data().toString();
    return lines.join('\n');
}

Driver::Driver() : window_(prepareApplication()) {
    for (QAbstractItemModel* model : window_.findChildren<QAbstractItemModel*>()) {
        if (QByteArray(model->metaObject()->className()).startsWith("perdix"))
            new QAbstractItemModelTester(model, model);
    }
    // Badges and curves would change while a test looks at them.
    window_.predictAction()->setChecked(false);
    window_.show();
    window_.activateWindow();
    if (!QTest::qWaitForWindowExposed(&window_)) missing("the window");
    settle();
}

widgets::GraphView& Driver::graph() const {
    return *window_.findChild<widgets::GraphView*>();
}

const widgets::Runner& Driver::runner() const {
    return window_.findChild<widgets::PerformancePane*>()->runner();
}

int Driver::nodeCount() const {
    return document().snapshot()->current.expanded()->nodeCount();
}

QWidget* Driver::findWidget(const QMetaObject& type, const QString& name, const QWidget* within) const {
    return waitForChild<QWidget>(within != nullptr ? within : &window_, name, [&](const QWidget* widget) {
        return widget->accessibleName() == name && widget->metaObject()->inherits(&type);
    });
}

bool Driver::shows(const QString& name) const {
    return std::ranges::any_of(window_.findChildren<QWidget*>(), [&](const QWidget* widget) {
        return widget->isVisible() && widget->accessibleName() == name;
    });
}

void Driver::waitForText(const QString& text) const {
    try {
        waitUntil(text, [&] { return textIn(&window_).contains(text); });
    } catch (const std::runtime_error&) {
        missing(text + " in:\n" + textIn(&window_));
    }
}

void Driver::settle() const {
    QCoreApplication::processEvents();
    waitUntil("a quiet window", [&] {
        return !document().busy() && !window_.playback().busy() &&
               window_.findChild<widgets::GraphPane*>()->settled() &&
               window_.findChild<widgets::FactsPane*>()->settled();
    });
}

QString Driver::write(const QString& name, const QString& text) const {
    QFile file(path(name));
    if (!file.open(QFile::WriteOnly) || file.write(text.toUtf8()) < 0) missing("room for " + name);
    return file.fileName();
}

void Driver::openCopyOf(const QString& file) const {
    const QFileInfo program(widgets::toQString(sourcePath(file.toStdString()).string()));
    for (const QFileInfo& each : program.dir().entryInfoList({program.completeBaseName() + ".*"})) {
        write(each.fileName(), readFile(each.filePath()));
    }
    open(path(program.fileName()));
}

void Driver::open(const QString& path) const {
    click("Open");
    chooseFile(path);
    settle();
}

void Driver::click(const QString& name, const QWidget* within) const {
    auto* button = waitForChild<QAbstractButton>(
        within != nullptr ? within : &window_, "the button " + name, [&](const QAbstractButton* candidate) {
            const QWidget* dialog = QApplication::activeModalWidget();
            return candidate->isEnabled() && !opensAPane(candidate) &&
                   (dialog == nullptr || dialog->isAncestorOf(candidate)) &&
                   (labelOf(candidate->text()) == name || candidate->accessibleName() == name);
        });
    for (QScrollArea* area : window_.findChildren<QScrollArea*>()) {
        if (area->isAncestorOf(button)) area->ensureWidgetVisible(button);
    }
    QTest::mouseClick(button, Qt::LeftButton);
    settle();
}

void Driver::pickFromMenu(const QString& menu, const QString& entry) const {
    QMenuBar* bar = window_.menuBar();
    QAction* title = actionIn(bar, menu);
    QTest::mouseClick(bar, Qt::LeftButton, {}, bar->actionGeometry(title).center());
    pickFromPopup(entry);
}

void Driver::pickFromSubmenu(const QString& menu, const QString& submenu, const QString& entry) const {
    pickFromMenu(menu, submenu);
    waitUntil("the submenu " + submenu, [&] {
        const auto* popup = qobject_cast<QMenu*>(QApplication::activePopupWidget());
        return popup != nullptr && labelOf(popup->title()) == submenu;
    });
    pickFromPopup(entry);
}

void Driver::pickFromButton(const QString& button, const QString& entry) const {
    // Qt shows a button's menu in an event loop of its own.
    QTimer::singleShot(0, &window_, [this, entry] { pickFromPopup(entry); });
    click(button);
}

void Driver::pickFromPopup(const QString& entry) const {
    auto* popup = waitForChild<QMenu>(&window_, "a menu with " + entry,
                                      [](const QMenu* menu) { return menu == QApplication::activePopupWidget(); });
    QTest::mouseClick(popup, Qt::LeftButton, {}, popup->actionGeometry(actionIn(popup, entry)).center());
    settle();
}

void Driver::pickTab(const QString& title) const {
    int index = 0;
    auto* found = waitForChild<QWidget>(&window_, "the tab " + title, [&](const QWidget* candidate) {
        if (const auto* button = qobject_cast<const QToolButton*>(candidate))
            return opensAPane(button) && button->text().section(" (", 0, 0) == title &&
                   !(button->isChecked() && title == "Source");
        const auto* bar = qobject_cast<const QTabBar*>(candidate);
        for (index = 0; bar != nullptr && index < bar->count(); ++index) {
            if (bar->isTabVisible(index) && bar->tabText(index) == title) return true;
        }
        return false;
    });
    if (auto* bar = qobject_cast<QTabBar*>(found)) {
        QTest::mouseClick(bar, Qt::LeftButton, {}, bar->tabRect(index).center());
    } else if (!static_cast<QToolButton*>(found)->isChecked()) {
        QTest::mouseClick(found, Qt::LeftButton);
    }
    settle();
}

void Driver::clickRow(QAbstractItemView* view, const QString& text) const {
    QModelIndex found;
    waitUntil("the row " + text, [&] {
        for (const QModelIndex& row : visibleRows(view)) {
            if (!found.isValid() && row.data().toString().startsWith(text)) found = row;
        }
        return found.isValid();
    });
    view->scrollTo(found);
    QTest::mouseClick(view->viewport(), Qt::LeftButton, {}, view->visualRect(found).center());
    settle();
}

void Driver::fillIn(const QString& field, const QString& text, const QWidget* within) const {
    QWidget* widget = find(field, within);
    if (const auto* combo = qobject_cast<QComboBox*>(widget)) widget = combo->lineEdit();
    QTest::mouseClick(widget, Qt::LeftButton);
    QTest::keyClick(widget, Qt::Key_A, Qt::ControlModifier);
    QTest::keyClicks(widget, text);
}

void Driver::enter(const QString& field, const QString& text) const {
    fillIn(field, text);
    QTest::keyClick(find(field), Qt::Key_Return);
    settle();
}

void Driver::choose(const QString& combo, const QString& item) const {
    auto* box = find<QComboBox>(combo);
    const int index = box->findText(item, Qt::MatchStartsWith);
    if (index < 0) missing(item + " in " + combo);
    box->showPopup();
    box->view()->setCurrentIndex(box->model()->index(index, 0));
    QTest::keyClick(box->view(), Qt::Key_Return);
    settle();
}

void Driver::waitForRow(const QString& list, const QString& text) const {
    const auto* view = find<QAbstractItemView>(list);
    try {
        waitUntil(text, [&] { return rowsOf(view).contains(text); });
    } catch (const std::runtime_error&) {
        missing(text + " in:\n" + rowsOf(view));
    }
}

QString Driver::tintedSource() const {
    QStringList parts;
    for (const auto& mark : find<QPlainTextEdit>("Source")->extraSelections()) parts << mark.cursor.selectedText();
    return parts.join('\n');
}

void Driver::typeOver(const QString& old, const QString& text) const {
    auto* editor = find<QPlainTextEdit>("Source");
    editor->setTextCursor(editor->document()->find(old));
    QTest::keyClicks(editor, text);
    settle();
}

void Driver::setUpRun(const QString& clients, const QString& seconds) const {
    pickFromMenu("Run", "Run settings");
    fillIn("Clients", clients);
    fillIn("Time for each point", seconds);
    fillIn("CPU share", "10");
    click("OK");
}

void Driver::chooseFile(const QString& path) const {
    auto* dialog = waitForChild<QFileDialog>(&window_, "a file dialog", [](const QFileDialog*) { return true; });
    auto* name = dialog->findChild<QWidget*>("fileNameEdit");
    name->setProperty("text", path);
    QTest::keyClick(name, Qt::Key_Return);
    settle();
}

QPoint Driver::badge(const QString& component, const QString& label) const {
    return centreOf(graph(), graph().diagram()->badges, component, label);
}

QPoint Driver::relation(const QString& component, const QString& name) const {
    return centreOf(graph(), graph().diagram()->nodes, component, name);
}

QPoint Driver::foldedBox(const QString& component) const {
    return relation(component, component);
}

void Driver::clickGraph(QPoint point, Qt::KeyboardModifiers modifiers) const {
    QTest::mouseClick(&graph(), Qt::LeftButton, modifiers, point);
    settle();
}

void Driver::hoverGraph(QPoint point) const {
    QTest::mouseMove(window_.windowHandle(), graph().mapTo(&window_, point));
}

void Driver::screenshot(const QString& name) {
    const QString folder = qEnvironmentVariable("PERDIX_SCREENSHOTS");
    if (folder.isEmpty()) return;
    for (const widgets::Theme theme : {widgets::Theme::Dark, widgets::Theme::Light}) {
        widgets::applyTheme(theme);
        settle();
        QWidget* dialog = nullptr;
        for (QDialog* open : window_.findChildren<QDialog*>()) {
            if (open->isVisible()) dialog = open;
        }
        const QString file = QDir(folder).filePath(name + (theme == widgets::Theme::Dark ? "-dark.png" : ".png"));
        if (!(dialog != nullptr ? dialog : &window_)->grab().save(file)) missing("room for " + file);
    }
}

}  // namespace perdix::test
