#include "widgets/window/panes.h"

#include <QAction>
#include <QDir>
#include <QPushButton>
#include <QSplitter>
#include <QStackedWidget>
#include <QTabBar>
#include <QTabWidget>
#include <algorithm>

#include "widgets/changes/changes_pane.h"
#include "widgets/common/parts.h"
#include "widgets/dependencies/dependencies_pane.h"
#include "widgets/document/document.h"
#include "widgets/document/playback.h"
#include "widgets/document/wording.h"
#include "widgets/document/workspace_link.h"
#include "widgets/graph/graph_pane.h"
#include "widgets/history/history_pane.h"
#include "widgets/optimize/optimize_pane.h"
#include "widgets/performance/performance_pane.h"
#include "widgets/problems/problems_pane.h"
#include "widgets/proof/proof_pane.h"
#include "widgets/rewrites/rewrites_pane.h"
#include "widgets/source/source_pane.h"
#include "widgets/steps/steps_pane.h"
#include "widgets/teaching/lesson_bar.h"
#include "widgets/teaching/start_page.h"
#include "widgets/trace/trace_pane.h"
#include "widgets/verdict/verdict_pane.h"
#include "widgets/why/why_pane.h"

namespace perdix::widgets {
namespace {

/// The part of the window's height that a lower pane gets when it is called up.
constexpr double lowerShare = 0.42;

}  // namespace

Panes::Panes(Document& document, DocumentFiles& files, WorkspaceLink& workspace, Selection& selection,
             Playback& playback, const QString& programFolder)
    : source_(new SourcePane(document, files, selection)),
      graph_(new GraphPane(document, selection, playback, QDir(programFolder).filePath("perdix-layout"))),
      steps_(new StepsPane(document, files)),
      trace_(new TracePane(document, playback)),
      verdict_(new VerdictPane(document)),
      performance_(new PerformancePane(document, selection, QDir(programFolder).filePath("perdix"))),
      optimize_(new OptimizePane(document, performance_->runAction())),
      lesson_(new LessonBar(document, selection, playback)),
      lower_(new QTabWidget) {
    auto* problems = new ProblemsPane(document);
    auto* proof = new ProofPane(document, selection, playback);
    lower_->setAccessibleName(tr("Lower panes"));
    addLowerPane(problems, tr("Problems"));
    addLowerPane(proof, tr("Proof tree"));
    addLowerPane(new DependenciesPane(document, selection), tr("Dependencies"));
    addLowerPane(trace_, tr("Trace"));
    addLowerPane(verdict_, tr("Verdict"));
    addLowerPane(new ChangesPane(document), tr("Changes"));
    addLowerPane(performance_, tr("Performance"));
    addOptimize();
    addHistory(workspace, playback);
    addLowerPane(new WhyPane(document, selection), tr("Why"));
    // The tallest of these panes must not decide how low the others can be.
    lower_->setMinimumHeight(3 * lower_->tabBar()->sizeHint().height());

    left_ = makeSplitter(Qt::Vertical, {{source_, 420}, {steps_, 150}});
    QSplitter* columns = makeSplitter(
        Qt::Horizontal, {{left_, 430}, {makeCentre(document), 626}, {new RewritesPane(document, selection), 310}});
    rows_ = makeSplitter(Qt::Vertical, {{columns, 600}, {lower_, 100}});
    stack(this, {makeWorkspaceNotice(workspace), lesson_, makeUnsafeNotice(document), rows_});
    static_cast<QBoxLayout*>(layout())->setStretchFactor(rows_, 1);

    for (const auto signal : {&Document::stepsChanged, &Document::wasReset})
        connect(&document, signal, this, &Panes::fitSteps);
    connect(performance_, &PerformancePane::loadsChosen, graph_, &GraphPane::setMeasuredLoads);
    connect(steps_, &StepsPane::recipeChosen, this, &Panes::fileChosen);
    connect(verdict_, &VerdictPane::concluded, lesson_, &LessonBar::noteVerdict);
    connect(&performance_->runner(), &Runner::measured, lesson_, &LessonBar::noteRun);
    connect(problems, &ProblemsPane::placeChosen, source_, &SourcePane::goTo);
    connect(problems, &ProblemsPane::countChanged, this, [this, problems](int count) {
        lower_->setTabText(lower_->indexOf(problems), count == 0 ? tr("Problems") : tr("Problems (%1)").arg(count));
    });
    connect(proof, &ProofPane::runNeeded, trace_, &TracePane::simulate);
    connect(trace_, &TracePane::factChosen, this, [this, proof](const Fact& fact, simulate::Place place) {
        proof->explain(fact, place);
        bringUp(proof);
    });
    connect(trace_->simulateAction(), &QAction::triggered, this,
            [this, proof] { bringUp(proof->isVisible() ? static_cast<QWidget*>(proof) : trace_); });
    connect(verdict_, &VerdictPane::started, this, [this] { bringUp(verdict_); });
    connect(verdict_, &VerdictPane::counterexampleChosen, &playback, &Playback::showCounterexample);
    connect(verdict_, &VerdictPane::counterexampleChosen, this, [this] { bringUp(trace_); });
    connect(performance_, &PerformancePane::started, this, [this] {
        bringUp(optimize_->isVisible() && optimize_->planner().plansAreCurrent() ? static_cast<QWidget*>(optimize_)
                                                                                 : performance_);
    });
    connect(lower_, &QTabWidget::tabBarClicked, this, [this, problems](int index) {
        if (index >= 0 && lower_->widget(index) != problems) bringUp(lower_->widget(index));
    });
}

QWidget* Panes::makeCentre(const Document& document) {
    auto* centre = new QStackedWidget;
    auto* start = new StartPage;
    centre->addWidget(start);
    centre->addWidget(graph_);
    start->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
    connect(start, &StartPage::chosen, this, &Panes::fileChosen);
    for (const auto signal : {&Document::wasReset, &Document::textChanged}) {
        connect(&document, signal, centre, [this, centre, start, &document] {
            const bool isBlank = document.text().isEmpty() && !document.snapshot();
            centre->setCurrentWidget(isBlank ? static_cast<QWidget*>(start) : graph_);
        });
    }
    return centre;
}

QWidget* Panes::makeUnsafeNotice(const Document& document) {
    auto* notice = new Banner(Banner::Tone::Danger);
    auto* find = new QPushButton(tr("Find the counterexample"));
    notice->addButton(find);
    connect(find, &QPushButton::clicked, verdict_, &VerdictPane::start);
    const auto refresh = [notice, find, &document] {
        const SnapshotPtr& snapshot = document.snapshot();
        notice->setMessage(snapshot ? warningAbout(snapshot->current) : QString());
        // Without a forced step of this document's there is no safe program to compare with.
        find->setVisible(snapshot && !rewrite::isUnsafe(snapshot->original));
        find->setEnabled(!document.stale());
    };
    connect(&document, &Document::evaluated, notice, refresh);
    connect(&document, &Document::wasReset, notice, refresh);
    return notice;
}

QWidget* Panes::makeWorkspaceNotice(const WorkspaceLink& workspace) {
    auto* notice = new Banner(Banner::Tone::Danger);
    connect(&workspace, &WorkspaceLink::changed, notice, [notice, &workspace] {
        const QString problem = workspace.problem();
        notice->setMessage(
            problem.isEmpty() ? problem : tr("Your latest work is not saved. %1 Perdix keeps trying.").arg(problem));
    });
    return notice;
}

void Panes::addOptimize() {
    addLowerPane(optimize_, tr("Optimize"));
    Runner* runner = &performance_->runner();
    const auto passLaunch = [this] { optimize_->setLaunch(performance_->settings().launch); };
    passLaunch();
    connect(performance_, &PerformancePane::settingsChanged, optimize_, passLaunch);
    connect(optimize_, &OptimizePane::started, this, [this] { bringUp(optimize_); });
    connect(runner, &Runner::measured, optimize_, &OptimizePane::noteRun);
    for (const auto signal : {&Runner::progressed, &Runner::changed}) {
        connect(runner, signal, optimize_, [this, runner] {
            optimize_->setRunProgress(runner->live() != nullptr ? runner->live()->progress : std::nullopt);
        });
    }
}

void Panes::addHistory(WorkspaceLink& workspace, Playback& playback) {
    auto* history = new HistoryPane(workspace);
    addLowerPane(history, tr("History"));
    Runner* runner = &performance_->runner();
    connect(runner, &Runner::started, &workspace, &WorkspaceLink::beginRun);
    connect(runner, &Runner::measured, &workspace, &WorkspaceLink::keepRun);
    connect(verdict_, &VerdictPane::concluded, &workspace, &WorkspaceLink::keepVerdict);
    connect(verdict_, &VerdictPane::counterexampleFound, &workspace, &WorkspaceLink::keepSchedule);
    connect(trace_, &TracePane::scheduleKept, &workspace, &WorkspaceLink::keepSchedule);
    connect(trace_, &TracePane::scheduleKept, this, [this, history] { bringUp(history); });

    connect(&workspace, &WorkspaceLink::runRecalled, runner, &Runner::show);
    connect(&workspace, &WorkspaceLink::verdictRecalled, verdict_, &VerdictPane::recall);
    connect(&workspace, &WorkspaceLink::scheduleRecalled, &playback, &Playback::replayStored);
    connect(history, &HistoryPane::recordChosen, this, [this, &workspace](const workspace::RecordId& id) {
        workspace.recall(id);
        if (std::holds_alternative<workspace::RunId>(id)) bringUp(performance_);
        if (std::holds_alternative<workspace::VerdictId>(id)) bringUp(verdict_);
        if (std::holds_alternative<workspace::ScheduleId>(id)) bringUp(trace_);
    });
}

void Panes::addLowerPane(QWidget* pane, const QString& title) {
    const int index = lower_->addTab(pane, title);
    addAction(title, Qt::ALT | static_cast<Qt::Key>(Qt::Key_1 + index), this, [this, pane] { bringUp(pane); });
}

void Panes::bringUp(QWidget* pane) {
    lower_->setCurrentWidget(pane);
    const auto wanted = static_cast<int>(lowerShare * rows_->height());
    if (lower_->height() >= wanted) return;
    rows_->setSizes({rows_->height() - wanted, wanted});
    fitSteps();
}

void Panes::fitSteps() {
    const int wanted = std::min(steps_->heightForAllSteps(), left_->height() / 2);
    if (steps_->height() < wanted) left_->setSizes({left_->height() - left_->handleWidth() - wanted, wanted});
}

}  // namespace perdix::widgets
