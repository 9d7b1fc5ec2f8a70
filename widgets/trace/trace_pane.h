#pragma once

#include <QWidget>

#include "core/workspace/results.h"

class QCheckBox;
class QComboBox;
class QLabel;
class QSpinBox;

namespace perdix::widgets {

class Banner;
class Document;
class Playback;

/// A simulated run as a space-time diagram, to play, step through, steer, save and replay.
class TracePane : public QWidget {
    Q_OBJECT

public:
    TracePane(const Document& document, Playback& playback);

    QAction* simulateAction() const { return simulate_; }
    /// Play or pause, step back and step forward, for a menu.
    QList<QAction*> playActions() const { return {play_, backwards_.last(), forwards_.first()}; }
    /// Plays the scenario with the pane's seed.
    void simulate();

signals:
    void scheduleKept(const perdix::workspace::StoredSchedule& schedule);

private:
    QWidget* makeControls();
    QWidget* makeSpeedChoice();
    QWidget* makeScheduleButton();
    void openSchedule(const QString& path);
    void saveSchedule();
    void keepSchedule();
    void refresh();
    void showStep();
    void showPlaying();

    const Document& document_;
    Playback& playback_;
    QAction* simulate_;
    QAction* play_;
    QAction* playOn_;
    QAction* goToFlaw_;
    /// Those that need an earlier step, a later one, and any run.
    QList<QAction*> backwards_;
    QList<QAction*> forwards_;
    QList<QAction*> needRun_;
    QLabel* event_;
    QComboBox* side_;
    QSpinBox* seed_;
    QCheckBox* anyTick_;
    Banner* notice_;
};

}  // namespace perdix::widgets
