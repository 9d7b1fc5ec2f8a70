#pragma once

#include <QWidget>

#include "widgets/performance/runner.h"

class QLabel;
class QProgressBar;

namespace perdix {

class Banner;
class Document;
class LatencyPlot;

/// Benchmarks the document on real processes, and plots the points as they come.
class PerformancePane : public QWidget {
    Q_OBJECT

public:
    /// Nodes run `perdixProgram`.
    PerformancePane(Document& document, const QString& perdixProgram);

    /// Starts a run, or stops the one under way.
    QAction* runAction() const { return run_; }
    QAction* settingsAction() const { return editSettings_; }
    QAction* exportAction() const { return exportPlot_; }
    const Runner& runner() const { return runner_; }

signals:
    void started();

private:
    QWidget* makeSummary();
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
};

}  // namespace perdix
