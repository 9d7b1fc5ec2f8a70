// Uses the real window as a person would: by mouse and keyboard, finding things by the names that they show.
// Whatever is not there within a generous time throws, which fails the test with the message.
#pragma once

#include <QAbstractItemView>
#include <QTemporaryDir>
#include <functional>

#include "widgets/window/main_window.h"

namespace perdix::widgets {
class GraphView;
class Runner;
}  // namespace perdix::widgets

namespace perdix::test {

void waitUntil(const QString& what, const std::function<bool()>& condition);
QString readFile(const QString& path);
/// The text of all labels that show in the widget, without markup, a line for each.
QString textIn(const QWidget* widget);
/// Without markup.
QString toolTipAt(QWidget* widget, QPoint point);
/// The first column of the rows that are not folded away, a line for each.
QString rowsOf(const QAbstractItemView* view);

class Driver {
public:
    /// Shows a window, and sets a QAbstractItemModelTester on each of its models.
    Driver();

    widgets::MainWindow& window() { return window_; }
    const widgets::Document& document() const { return window_.document(); }
    widgets::GraphView& graph() const;
    const widgets::Runner& runner() const;
    /// Of the current variant.
    int nodeCount() const;

    /// The visible widget with this accessible name.
    template <class Widget = QWidget>
    Widget* find(const QString& name, const QWidget* within = nullptr) const {
        return static_cast<Widget*>(findWidget(Widget::staticMetaObject, name, within));
    }
    bool shows(const QString& name) const;
    /// Waits until some label contains the text.
    void waitForText(const QString& text) const;
    void waitForRow(const QString& list, const QString& text) const;
    /// The parts of the source that stand out, a line for each.
    QString tintedSource() const;
    /// Waits until the document is evaluated and the graph laid out.
    void settle() const;

    /// A path in a folder that goes with the driver.
    QString path(const QString& name) const { return folder_.filePath(name); }
    QString write(const QString& name, const QString& text) const;
    /// Copies a program of the checkout, with its recipe, and opens it through the Open button.
    void openCopyOf(const QString& file) const;
    void open(const QString& path) const;

    /// The enabled button with this text or accessible name.
    void click(const QString& name, const QWidget* within = nullptr) const;
    void pickFromMenu(const QString& menu, const QString& entry) const;
    void pickFromSubmenu(const QString& menu, const QString& submenu, const QString& entry) const;
    void pickFromButton(const QString& button, const QString& entry) const;
    /// From the menu that opened last.
    void pickFromPopup(const QString& entry) const;
    /// Shows the pane or the tab with this title.
    void pickTab(const QString& title) const;
    /// The first row that shows and starts with the text.
    void clickRow(QAbstractItemView* view, const QString& text) const;
    void fillIn(const QString& field, const QString& text, const QWidget* within = nullptr) const;
    /// Fills the field in, and presses Enter.
    void enter(const QString& field, const QString& text) const;
    /// Picks the first item that starts with the text.
    void choose(const QString& combo, const QString& item) const;
    /// Selects the first occurrence of a text in the source, and types over it.
    void typeOver(const QString& old, const QString& text) const;
    /// Each node gets a tenth of a core.
    void setUpRun(const QString& clients, const QString& seconds) const;
    /// Answers the file dialog.
    void chooseFile(const QString& path) const;

    QPoint badge(const QString& component, const QString& label) const;
    QPoint relation(const QString& component, const QString& name) const;
    QPoint foldedBox(const QString& component) const;
    void clickGraph(QPoint point, Qt::KeyboardModifiers modifiers = {}) const;
    void hoverGraph(QPoint point) const;

    /// Saves a picture in each theme, if PERDIX_SCREENSHOTS names a folder.
    void screenshot(const QString& name);

private:
    QWidget* findWidget(const QMetaObject& type, const QString& name, const QWidget* within) const;

    QTemporaryDir folder_;
    widgets::MainWindow window_;
};

}  // namespace perdix::test

#define VERIFY_SHOWS(text, part)                                          \
    do {                                                                  \
        const QString& wholeText = (text);                                \
        QVERIFY2(wholeText.contains(part), qPrintable("\n" + wholeText)); \
    } while (false)
