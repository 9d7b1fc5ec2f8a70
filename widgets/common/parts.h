// The small widgets that panes are made of. Their looks are in resources/style.qss.
#pragma once

#include <QBoxLayout>
#include <QFrame>
#include <QIcon>
#include <cstdint>
#include <functional>
#include <initializer_list>
#include <utility>

class QAction;
class QComboBox;
class QLabel;
class QLineEdit;
class QPushButton;
class QScrollArea;
class QSplitter;
class QToolButton;

namespace perdix::widgets {

enum class TextRole : std::uint8_t { Body, Quiet, Heading, Figure, Success, Caution, Error };

/// A label that wraps and shows HTML: give it only what `markup` returns.
QLabel* makeLabel(TextRole role, const QString& html = {});
/// Shows plain text, with names in backticks, and hides the label while there is none.
void setMarkup(QLabel* label, const QString& text);
/// A button that has the action's text, or a shorter one, and is enabled with it.
QPushButton* makeButton(QAction* action, const QString& shortText = {});
/// A flat button with the action's icon, or else its text.
QToolButton* makeToolButton(QAction* action);
/// The strip at the top of a pane: its title, if any, then these widgets. A null one is a stretch.
QWidget* makePaneHeader(const QString& title, std::initializer_list<QWidget*> widgets);
/// Fills a pane with these, top to bottom and without margins.
void stack(QWidget* pane, std::initializer_list<QWidget*> widgets);

QWidget* sideBySide(std::initializer_list<QWidget*> widgets, int gap = 0);
/// Gives the widget a layout from top to bottom, without margins.
QBoxLayout* makeColumn(QWidget* widget, int gap);
/// A row of controls at the foot of a pane. A null one is a stretch.
QWidget* makeStrip(std::initializer_list<QWidget*> widgets);
/// A field for any text, with a list of suggestions.
QComboBox* makeEditableCombo(const QString& name, const QString& placeholder);
/// A field for words that narrow a view down. It takes whatever width its row has left.
QLineEdit* makeFilterField(const QString& name, const QString& placeholder);
/// The layout of a new widget with margins and the background of a page.
QBoxLayout* makeSheet(QBoxLayout::Direction direction = QBoxLayout::TopToBottom);
/// Scrolls up and down only.
QScrollArea* makeScrollArea(QWidget* content = nullptr);
/// Each widget comes with its share of the room.
QSplitter* makeSplitter(Qt::Orientation orientation, std::initializer_list<std::pair<QWidget*, int>> parts);

/// Calls back now, and whenever the widget's font changes, as it does for a presentation.
void followFont(QWidget* widget, std::function<void()> adapt);
void keepCharactersWide(QWidget* widget, int characters);

/// What `makePaneHeader` makes.
class PaneHeader : public QFrame {
    Q_OBJECT

public:
    explicit PaneHeader(const QString& title);

    /// The header that the pane starts with, or null.
    static PaneHeader* atTopOf(const QWidget* pane);
    /// Drops the title and the frame, to fill whatever room another header has left.
    void becomeInset();
    /// A dock gives its title bar just this height, whatever the style sheet demands.
    QSize sizeHint() const override { return QFrame::sizeHint().expandedTo(minimumSize()); }

private:
    QLabel* title_;
};

/// An icon as high as a line of text. Unlike a label with a pixmap, it follows the theme and the screen's scale.
class IconLabel : public QWidget {
public:
    explicit IconLabel(QIcon icon);

protected:
    void paintEvent(QPaintEvent* event) override;

private:
    QIcon icon_;
};

/// A line of notice across a pane, with room for buttons. It is hidden while it has nothing to say.
class Banner : public QFrame {
    Q_OBJECT

public:
    enum class Tone : std::uint8_t { Info, Warning, Danger };

    explicit Banner(Tone tone);

    void addButton(QWidget* button);
    /// The text is plain, with names in backticks.
    void setMessage(const QString& text);

private:
    QLabel* label_;
};

}  // namespace perdix::widgets
