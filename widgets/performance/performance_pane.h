#pragma once

#include <QWidget>

#include "widgets/performance/runner.h"

class QComboBox;
class QLabel;
class QProgressBar;

namespace perdix {

class Banner;
class Document;
class LatencyPlot;
class NodeBars;
class Selection;

/// Benchmarks the document on real processes, plots the points as they come, and then shows how busy each node was.
class PerformancePane : public QWidget {
    Q_OBJECT

public:
    /// Nodes run `perdixProgram`.
    PerformancePane(Document& document, Selection& selection, const QString& perdixProgram);

    /// Starts a run, or stops the one under way.
    QAction* runAction() const { return run_; }
    QAction* settingsAction() const { return editSettings_; }
    QAction* exportAction() const { return exportPlot_; }
    /// Null unless the run that is shown has ended, and was made for the program as it is now.
    const RunRecord* currentRun() const;
    Runner& runner() { return runner_; }

signals:
    void started();
    /// For each program that was measured, the load that the user picked, or else its peak.
    void loadsChosen(const std::vector<perdix::MeasuredLoad>& loads);

private:
    QWidget* makeSummary();
    QWidget* makeNodes();
    void listLoads();
    void chooseLoad();
    void startOrStop();
    void editSettings();
    void exportPlot();
    void refresh();

    Document& document_;
    BenchmarkSettings settings_;
    Runner runner_;
    QAction* run_;
    QAction* editSettings_;
    QAction* exportPlot_;
    Banner* outdated_;
    LatencyPlot* plot_;
    QLabel* figure_;
    QLabel* meaning_;
    QLabel* caveats_;
    QProgressBar* progress_;
    QComboBox* load_;
    NodeBars* bars_;
    QLabel* busiest_;
    QWidget* nodes_;
};

}  // namespace perdix
