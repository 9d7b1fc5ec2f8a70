#pragma once

#include <QWidget>

#include "widgets/performance/forecaster.h"
#include "widgets/performance/runner.h"

class QLabel;
class QProgressBar;
class QTabWidget;

namespace perdix::widgets {

class Banner;
class Document;
class NodesPane;
class Selection;
class SeriesPlot;
class SpeedupTable;

/// Benchmarks the document on real processes, plots the points as they come, and then shows how busy each node was.
/// Until then it shows simulated curves.
class PerformancePane : public QWidget {
    Q_OBJECT

public:
    /// Nodes run `perdixProgram`.
    PerformancePane(Document& document, Selection& selection, const QString& perdixProgram);
    ~PerformancePane() override;

    /// Starts a run, or stops all.
    QAction* runAction() const { return run_; }
    QList<QAction*> queueActions() const { return {enqueue_, runAll_}; }
    QAction* settingsAction() const { return editSettings_; }
    /// Whether programs are simulated without being asked for.
    QAction* predictAction() const { return predict_; }
    /// That is so, and it would disturb no run.
    bool predicts() const;
    QList<QAction*> exportActions() const { return {exportPlot_, exportPoints_}; }
    /// The last run that is shown, has ended, and was made for the program as it is now. Null if there is none.
    const RunRecord* currentRun() const;
    Runner& runner() { return runner_; }
    const BenchmarkSettings& settings() const { return settings_; }

signals:
    /// The user asked for a run.
    void started();
    void settingsChanged();
    /// `predicts` may have changed.
    void predictingChanged();
    /// For each program that was measured, the load that the user picked, or else its peak.
    void loadsChosen(const std::vector<perdix::widgets::MeasuredLoad>& loads);

private:
    void describeActions();
    QWidget* makeSummary();
    QWidget* makeViews();
    QWidget* makeDetails();
    void enqueue(RunScope scope);
    void editSettings();
    void exportPlot();
    void exportPoints();
    void followPredicting();
    void turnToForecast();
    void showForecast();
    void showFigures();
    void showTimelines();
    void showState();

    Document& document_;
    BenchmarkSettings settings_;
    Runner runner_;
    Forecaster forecaster_;
    QAction* run_;
    QAction* enqueue_;
    QAction* runAll_;
    QAction* editSettings_;
    QAction* predict_;
    QAction* exportPlot_;
    QAction* exportPoints_;
    Banner* notice_;
    QLabel* figure_;
    QLabel* meaning_;
    QLabel* caveats_;
    QLabel* mix_;
    QLabel* busiest_;
    QProgressBar* progress_;
    SeriesPlot* simulated_;
    SeriesPlot* curves_;
    SeriesPlot* timelines_;
    SpeedupTable* table_;
    NodesPane* nodes_;
    QTabWidget* views_;
    /// Why the runs that are shown should not be read side by side.
    QString overlayWarning_;
    /// The variant or the preview that the views were last chosen for.
    QString turnedFor_;
};

}  // namespace perdix::widgets
