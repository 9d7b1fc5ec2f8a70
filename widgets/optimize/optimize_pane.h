#pragma once

#include <QWidget>

#include "widgets/optimize/plan_text.h"

class QComboBox;
class QLabel;
class QProgressBar;
class QPushButton;
class QSpinBox;

namespace perdix::widgets {

class Banner;

/// Finds the best recipes up to a number of machines, applies the one that is picked, and sets what a run then measures
/// beside its prediction.
class OptimizePane : public QWidget {
    Q_OBJECT

public:
    /// `run` measures the current variant.
    OptimizePane(Document& document, QAction* run);

    /// Starts optimizing, or stops it.
    QAction* optimizeAction() const { return optimize_; }
    const Planner& planner() const { return planner_; }

    void setLaunch(const LaunchSettings& launch) { launch_ = launch; }
    /// Unset while no run is under way. A profile would disturb one, and be disturbed.
    void setRunProgress(const std::optional<BenchmarkProgress>& progress);
    void noteRun(const workspace::Run& run);

signals:
    void started();

private:
    QWidget* makeSummary();
    QWidget* makeDetails();
    void suggestBudget();
    void passBudget();
    void choose(std::size_t plan);
    /// The plan that is the current variant.
    std::optional<std::size_t> appliedPlan() const;
    void showPlans();
    void showPlan(const optimize::Plan& plan);
    void showState();

    Document& document_;
    Planner planner_;
    LaunchSettings launch_;
    std::vector<MeasuredRecipe> measured_;
    std::optional<BenchmarkProgress> runProgress_;
    bool budgetIsChosen_ = false;
    QAction* optimize_;
    Banner* notice_;
    QSpinBox* machines_;
    QSpinBox* hops_;
    QLabel* figure_;
    QLabel* meaning_;
    QLabel* activity_;
    QProgressBar* progress_;
    QLabel* caveats_;
    PlanPlot* plot_;
    QComboBox* choices_;
    QLabel* steps_;
    QPushButton* apply_;
    QPushButton* run_;
};

}  // namespace perdix::widgets
