#pragma once

#include <QDockWidget>

#include "widgets/window/layouts.h"

namespace perdix::widgets {

/// A button's action that gives one view the whole window. It is checked while the view has it.
QAction* makeMaximiseAction(const QString& view, QObject* parent);

/// The frame of one pane. If the pane starts with a header, its controls move up into the title bar, to save a row.
/// The frame only passes on what the user asks for; the DockArea decides what is shown.
class PaneDock : public QDockWidget {
    Q_OBJECT

public:
    PaneDock(Pane pane, QWidget* content);

    Pane pane() const { return pane_; }
    QAction* maximiseAction() const { return maximise_; }

signals:
    void closeAsked();
    void moveAsked(Qt::DockWidgetArea side);
    void presentationAsked();

protected:
    void paintEvent(QPaintEvent* event) override;
    void closeEvent(QCloseEvent* event) override;

private:
    QWidget* makeTitleBar(QWidget* content);
    void offerPlaces(QPoint position);

    Pane pane_;
    QAction* maximise_;
    QAction* close_;
};

}  // namespace perdix::widgets
