#pragma once

#include <QDialog>

#include "widgets/help/manual.h"

class QLineEdit;
class QTreeWidget;

namespace perdix::widgets {

class Banner;
class ManualView;

/// F1 within the widget opens this place of the manual, unless a widget further in has one of its own.
void setHelpPage(QWidget* widget, const QString& place);
/// The place for the widget, from it or from the nearest one around it.
QString helpPageOf(const QWidget* widget);
/// In the help window of the widget's window. A dialog has its own, since it may block any other.
void showHelp(QWidget* from, const QString& place);

/// The manual, with its contents and a search.
class HelpWindow : public QDialog {
    Q_OBJECT

public:
    explicit HelpWindow(QWidget* parent);

    void goTo(const QString& place);

private:
    void goBack();
    void list();
    void markPage();

    QAction* back_;
    QLineEdit* search_;
    QTreeWidget* contents_;
    Banner* notice_;
    ManualView* view_;
    /// The last is shown.
    QStringList visited_;
};

}  // namespace perdix::widgets
