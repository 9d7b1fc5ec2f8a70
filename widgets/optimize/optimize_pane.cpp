#include "widgets/optimize/optimize_pane.h"

#include <QAction>
#include <QComboBox>
#include <QLabel>
#include <QProgressBar>
#include <QPushButton>
#include <QScrollArea>
#include <QSpinBox>
#include <QSplitter>

#include "core/language/limits.h"
#include "widgets/common/parts.h"
#include "widgets/common/text.h"
#include "widgets/document/document.h"
#include "widgets/document/wording.h"
#include "widgets/theme/icons.h"

namespace perdix::widgets {
namespace {

constexpr int planWidthInCharacters = 52;
constexpr int searchProgressSteps = 1000;
constexpr int anyHops = -1;
constexpr int usualMachinesForEachNode = 5;

}  // namespace

OptimizePane::OptimizePane(Document& document, QAction* run)
    : document_(document),
      planner_(document),
      optimize_(new QAction(this)),
      notice_(new Banner(Banner::Tone::Warning)),
      machines_(new QSpinBox),
      hops_(new QSpinBox),
      figure_(makeLabel(TextRole::Figure)),
      meaning_(makeLabel(TextRole::Body)),
      activity_(makeLabel(TextRole::Quiet)),
      progress_(new QProgressBar),
      caveats_(makeLabel(TextRole::Caution)),
      plot_(new PlanPlot),
      choices_(new QComboBox),
      steps_(makeLabel(TextRole::Body)),
      apply_(new QPushButton(tr("Apply"))),
      run_(makeButton(run)) {
    optimize_->setShortcut(Qt::Key_F8);
    optimize_->setToolTip(tr("Profiles the source, and finds the best recipes up to a number of machines (F8)"));
    stack(this,
          {notice_, sideBySide({makeSummary(), makeSplitter(Qt::Horizontal, {{plot_, 620}, {makeDetails(), 400}})})});

    connect(optimize_, &QAction::triggered, this, [this] {
        if (planner_.phase() != Planner::Phase::Idle) return planner_.cancel();
        planner_.start(launch_);
        emit started();
    });
    for (QSpinBox* field : {machines_, hops_}) {
        field->setKeyboardTracking(false);
        connect(field, &QSpinBox::valueChanged, this, [this] {
            budgetIsChosen_ = true;
            passBudget();
        });
    }
    connect(plot_, &PlanPlot::pointChosen, this, &OptimizePane::choose);
    connect(choices_, &QComboBox::activated, this, &OptimizePane::choose);
    connect(apply_, &QPushButton::clicked, this, [this] { choose(choices_->currentIndex()); });
    connect(&planner_, &Planner::changed, this, &OptimizePane::showPlans);
    connect(&document, &Document::evaluated, this, &OptimizePane::suggestBudget);
    connect(&document, &Document::evaluated, this, &OptimizePane::showPlans);
    connect(&document, &Document::wasReset, this, [this] {
        budgetIsChosen_ = false;
        measured_.clear();
    });
    showPlans();
}

QWidget* OptimizePane::makeSummary() {
    machines_->setAccessibleName(tr("Machines"));
    machines_->setToolTip(tr("The most nodes that a recipe may have"));
    machines_->setRange(1, limitOf(Limit::Nodes));
    machines_->setSuffix(tr(" machines"));
    hops_->setAccessibleName(tr("Added hops"));
    hops_->setToolTip(tr("How many more messages may lie on the way from a command to its reply"));
    hops_->setMinimum(anyHops);
    hops_->setValue(anyHops);
    hops_->setSpecialValueText(tr("Any added hops"));
    hops_->setSuffix(tr(" added hops"));
    progress_->setAccessibleName(tr("Progress"));
    progress_->setTextVisible(false);

    QBoxLayout* text = makeSheet();
    for (QWidget* part : std::initializer_list<QWidget*>{activity_, progress_, figure_, meaning_, caveats_})
        text->addWidget(part);
    text->addStretch();
    auto* summary = new QWidget;
    stack(summary, {makeScrollArea(text->parentWidget()), makeStrip({machines_, hops_, nullptr})});
    keepCharactersWide(summary, planWidthInCharacters);
    return summary;
}

QWidget* OptimizePane::makeDetails() {
    choices_->setAccessibleName(tr("Plan"));
    choices_->setSizeAdjustPolicy(QComboBox::AdjustToContents);
    apply_->setAccessibleName(tr("Apply the plan"));
    apply_->setProperty("role", "primary");
    run_->setAccessibleName(tr("Measure the plan"));
    run_->setProperty("role", "primary");
    QBoxLayout* text = makeSheet();
    text->addWidget(steps_);
    text->addStretch();
    auto* details = new QWidget;
    stack(details, {makeScrollArea(text->parentWidget()), makeStrip({choices_, nullptr, apply_, run_})});
    return details;
}

void OptimizePane::suggestBudget() {
    if (budgetIsChosen_ || !document_.snapshot()) return;
    const int suggested = usualMachinesForEachNode * document_.snapshot()->original.folded().nodeCount();
    if (suggested == machines_->value()) return;
    const QSignalBlocker quiet(machines_);
    machines_->setValue(suggested);
    passBudget();
}

void OptimizePane::passBudget() {
    planner_.setBudget({machines_->value(), hops_->value() == anyHops ? std::nullopt : std::optional(hops_->value())});
}

void OptimizePane::setRunProgress(const std::optional<BenchmarkProgress>& progress) {
    runProgress_ = progress;
    showState();
}

void OptimizePane::noteRun(const workspace::Run& run) {
    const std::vector<MeasuredRecipe> news = measuredRecipesOf(run);
    measured_.insert(measured_.end(), news.begin(), news.end());
    if (!news.empty()) showPlans();
}

void OptimizePane::choose(std::size_t plan) {
    if (planner_.plansAreCurrent()) document_.followRecipe(planner_.plans()->found.plans[plan].variant.steps());
}

std::optional<std::size_t> OptimizePane::appliedPlan() const {
    if (!planner_.plansAreCurrent()) return std::nullopt;
    const std::vector<optimize::Plan>& plans = planner_.plans()->found.plans;
    const auto same = std::ranges::find(plans, printRecipe(document_.snapshot()->current.steps()),
                                        [](const optimize::Plan& plan) { return printRecipe(plan.variant.steps()); });
    return same == plans.end() ? std::nullopt : std::optional<std::size_t>(same - plans.begin());
}

void OptimizePane::showPlans() {
    const Plans* plans = planner_.plans();
    const std::optional<std::size_t> applied = appliedPlan();
    choices_->clear();
    std::vector<PlanPoint> points;
    for (const optimize::Plan& plan :
         plans != nullptr ? std::span(plans->found.plans) : std::span<const optimize::Plan>()) {
        const MeasuredRecipe* measured = measurementOf(plan, *plans, measured_);
        choices_->addItem(titleOf(plan));
        points.push_back(
            {plan.prediction.nodes(), plan.prediction.speedup,
             measured != nullptr ? std::optional(measured->gain) : std::nullopt,
             withoutBackticks(
                 QStringList{titleOf(plan), summaryOf(plan, measured), toQString(plan.limit)}.join('\n'))});
    }
    // The original is always among the plans, and is no news.
    const std::size_t shown = applied.value_or(0) > 0 ? *applied : points.size() - 1;
    plot_->setPoints(std::move(points), plans != nullptr ? plans->budget.nodes : 0,
                     plans != nullptr ? std::optional(shown) : std::nullopt);
    choices_->setVisible(plans != nullptr);
    choices_->setEnabled(planner_.plansAreCurrent());
    apply_->setVisible(planner_.plansAreCurrent() && applied != shown);
    run_->setVisible(applied == shown && shown > 0);
    if (plans != nullptr) {
        choices_->setCurrentIndex(static_cast<int>(shown));
        showPlan(plans->found.plans[shown]);
    } else {
        for (QLabel* label : {figure_, caveats_, steps_}) setMarkup(label, {});
        setMarkup(meaning_, tr("Optimize simulates the program to learn what its rules and messages cost. It then "
                               "finds the best recipes, "
                               "up to the number of machines below, and simulates those too."));
    }
    showState();
}

void OptimizePane::showPlan(const optimize::Plan& plan) {
    const Plans& plans = *planner_.plans();
    const MeasuredRecipe* measured = measurementOf(plan, plans, measured_);
    const bool isBest = &plan == &plans.found.plans.back();
    setMarkup(figure_, plan.reasons.empty()
                           ? tr("No gain")
                           : tr("%1 predicted").arg(toQString(formatSpeedup(plan.prediction.speedup))));
    setMarkup(meaning_, summaryOf(plan, measured) + "\n\n" + toQString(isBest ? plans.found.verdict : plan.limit));
    QStringList doubts;
    for (const std::string& caveat : optimize::caveats(plan, plans.found, *plans.model)) doubts << toQString(caveat);
    for (const std::string& caveat : measured != nullptr ? measured->caveats : std::vector<std::string>())
        doubts << toQString(caveat);
    setMarkup(caveats_, doubts.join("\n\n"));
    steps_->setText(stepsMarkup(plan));
    steps_->show();
}

void OptimizePane::showState() {
    const bool working = planner_.phase() != Planner::Phase::Idle;
    optimize_->setText(working ? tr("Stop &optimizing") : tr("&Optimize"));
    optimize_->setIconText(working ? tr("Stop optimizing") : tr("Optimize"));
    optimize_->setIcon(working ? iconOf(Icon::Stop, &Colors::bad) : iconOf(Icon::Optimize, &Colors::accent));
    optimize_->setEnabled(working || (document_.snapshot() && !document_.stale() && !runProgress_));

    const QString phase = planner_.phase() == Planner::Phase::Profiling
                              ? tr("Profiling the program…")
                              : tr("Searching, and simulating the best recipes…");
    setMarkup(activity_, working ? phase : runProgress_ ? toQString(runProgress_->activity) : QString());
    progress_->setVisible(working || runProgress_);
    progress_->setRange(0, working ? 0 : searchProgressSteps);
    progress_->setValue(runProgress_ ? static_cast<int>(runProgress_->fraction * searchProgressSteps) : 0);

    const bool outdated = planner_.plans() != nullptr && !working && !planner_.plansAreCurrent();
    notice_->setMessage(!planner_.diagnostics().empty() ? reasonOf(planner_.diagnostics())
                        : outdated
                            ? tr("These plans are for another version of the source. Optimize again to apply one.")
                            : QString());
}

}  // namespace perdix::widgets
