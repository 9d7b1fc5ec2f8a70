#include "widgets/window/panes.h"

#include <QAction>
#include <QDir>
#include <QPushButton>
#include <QStackedWidget>
#include <utility>

#include "widgets/changes/changes_pane.h"
#include "widgets/common/parts.h"
#include "widgets/dependencies/dependencies_pane.h"
#include "widgets/document/document.h"
#include "widgets/document/playback.h"
#include "widgets/document/wording.h"
#include "widgets/document/workspace_link.h"
#include "widgets/graph/graph_pane.h"
#include "widgets/help/help_window.h"
#include "widgets/history/history_pane.h"
#include "widgets/optimize/gain_predictor.h"
#include "widgets/optimize/optimize_pane.h"
#include "widgets/performance/performance_pane.h"
#include "widgets/problems/problems_pane.h"
#include "widgets/proof/proof_pane.h"
#include "widgets/rewrites/rewrites_pane.h"
#include "widgets/serve/serve_pane.h"
#include "widgets/source/source_pane.h"
#include "widgets/steps/steps_pane.h"
#include "widgets/teaching/lesson_bar.h"
#include "widgets/teaching/start_page.h"
#include "widgets/trace/facts_pane.h"
#include "widgets/trace/trace_pane.h"
#include "widgets/verdict/verdict_pane.h"
#include "widgets/why/why_pane.h"
#include "widgets/window/desk.h"
#include "widgets/window/lesson_link.h"

namespace perdix::widgets {
namespace {

bool isBlank(const Document& document) {
    return document.text().isEmpty() && !document.snapshot();
}

}  // namespace

Panes::Panes(Document& document, DocumentFiles& files, WorkspaceLink& workspace, Selection& selection,
             Playback& playback, LessonPlayer& player, const QString& programFolder)
    : source_(new SourcePane(document, files, selection)),
      graph_(new GraphPane(document, selection, playback, QDir(programFolder).filePath("perdix-layout"))),
      steps_(new StepsPane(document, files)),
      trace_(new TracePane(document, playback)),
      verdict_(new VerdictPane(document)),
      performance_(new PerformancePane(document, selection, QDir(programFolder).filePath("perdix"))),
      optimize_(new OptimizePane(document, performance_->runAction())),
      serve_(new ServePane(document)),
      lesson_(new LessonBar(player, document, selection)),
      why_(new WhyPane(document, selection)),
      desk_(new Desk(makeCentre(document, workspace), graph_->findChild<PaneHeader*>({}, Qt::FindDirectChildrenOnly))) {
    desk_->add(Pane::Source, source_);
    desk_->add(Pane::Steps, steps_);
    desk_->add(Pane::Rewrites, new RewritesPane(document, selection));
    desk_->add(Pane::Why, why_, Qt::ALT | Qt::Key_0);
    addProblems(document);
    addExplanations(document, selection, playback);
    addVerdict(playback);
    desk_->add(Pane::Changes, new ChangesPane(document), Qt::ALT | Qt::Key_6);
    addPerformance();
    addOptimize(document);
    addConsole(document);
    addHistory(workspace, playback);
    desk_->finish();
    stack(this, {makeWorkspaceNotice(workspace), lesson_, makeUnsafeNotice(document), desk_});
    static_cast<QBoxLayout*>(layout())->setStretchFactor(desk_, 1);

    DockArea* docks = &desk_->docks();
    docks->setNeededHeight(Pane::Steps, [this] { return steps_->heightForAllSteps(); });
    for (const auto signal : {&Document::stepsChanged, &Document::wasReset})
        connect(&document, signal, docks, &DockArea::fit);
    for (const auto signal : {&Document::wasReset, &Document::textChanged}) {
        connect(&document, signal, docks, [docks, &document] {
            for (const Pane pane : {Pane::Steps, Pane::Rewrites, Pane::Why}) docks->setEmpty(pane, isBlank(document));
        });
    }
    connect(desk_, &Desk::activityChosen, this, [this, &playback](Activity activity) { begin(activity, playback); });
    connect(source_, &SourcePane::needed, this, [this] { desk_->bringUp(Pane::Source); });
    connect(steps_, &StepsPane::recipeChosen, this, &Panes::fileChosen);
    connect(steps_, &StepsPane::topicRaised, &selection, &Selection::raiseTopic);
    connect(steps_, &StepsPane::topicLeft, &selection, &Selection::leaveTopic);
    connect(why_, &WhyPane::wanted, this, [this] { desk_->bringUp(Pane::Why); });
    connect(why_, &WhyPane::counterexampleChosen, &playback, &Playback::showCounterexample);
    connect(why_, &WhyPane::counterexampleChosen, this, [this] { desk_->bringUp(Pane::Trace); });
    connect(lesson_, &LessonBar::replayChosen, &playback, &Playback::replayCheck);
    connect(lesson_, &LessonBar::replayChosen, this, [this] { desk_->bringUp(Pane::Trace); });
    connect(lesson_, &LessonBar::lessonChosen, this, &Panes::fileChosen);
    linkLessonToPanes(player, *this);
}

void Panes::begin(Activity activity, const Playback& playback) {
    if (activity == Activity::Measuring && !desk_->docks().isOpen(Pane::Optimize)) desk_->bringUp(Pane::Performance);
    if (activity == Activity::Debugging && !playback.recording()) trace_->simulateAction()->trigger();
}

void Panes::addProblems(Document& document) {
    auto* problems = new ProblemsPane(document);
    desk_->add(Pane::Problems, problems, Qt::ALT | Qt::Key_1);
    desk_->docks().setEmpty(Pane::Problems, true);
    connect(problems, &ProblemsPane::placeChosen, source_, &SourcePane::goTo);
    connect(problems, &ProblemsPane::countChanged, this, [this, before = 0](int count) mutable {
        desk_->setCount(Pane::Problems, count);
        desk_->docks().setEmpty(Pane::Problems, count == 0);
        if (count > std::exchange(before, count)) desk_->docks().want(Pane::Problems);
    });
}

void Panes::addExplanations(Document& document, Selection& selection, Playback& playback) {
    proof_ = new ProofPane(document, selection, playback);
    auto* facts = new FactsPane(playback);
    auto* dependencies = new DependenciesPane(document, selection);
    explanationExports_ = why_->exportActions() + proof_->exportActions() + dependencies->exportActions();
    desk_->add(Pane::Proof, proof_, Qt::ALT | Qt::Key_2);
    desk_->add(Pane::Dependencies, dependencies, Qt::ALT | Qt::Key_3);
    desk_->add(Pane::Trace, trace_, Qt::ALT | Qt::Key_4);
    desk_->add(Pane::Facts, facts);
    desk_->docks().pair(Pane::Trace, Pane::Facts);
    const auto noteRun = [this, &playback] {
        for (const Pane pane : {Pane::Trace, Pane::Facts}) desk_->docks().setEmpty(pane, !playback.recording());
    };
    noteRun();
    connect(&playback, &Playback::changed, this, noteRun);
    connect(proof_, &ProofPane::runNeeded, trace_, &TracePane::simulate);
    connect(facts, &FactsPane::factChosen, this, [this](const Fact& fact, simulate::Place place) {
        proof_->explain(fact, place);
        desk_->bringUp(Pane::Proof);
    });
    connect(trace_->simulateAction(), &QAction::triggered, this, [this] {
        // These show the run themselves.
        const bool presentsGraph = desk_->presenting() && graph_->isVisible();
        const bool showsOnlyFacts = desk_->isLentTo(Pane::Facts) && !desk_->isLentTo(Pane::Trace);
        if (showsOnlyFacts) return desk_->bringUp(Pane::Facts);
        if (!proof_->isVisible() && !presentsGraph) desk_->bringUp(Pane::Trace);
    });
}

void Panes::addVerdict(Playback& playback) {
    desk_->add(Pane::Verdict, verdict_, Qt::ALT | Qt::Key_5);
    desk_->docks().setEmpty(Pane::Verdict, true);
    connect(verdict_, &VerdictPane::changed, this,
            [this] { desk_->docks().setEmpty(Pane::Verdict, verdict_->isEmpty()); });
    connect(verdict_, &VerdictPane::started, this, [this] { desk_->bringUp(Pane::Verdict); });
    connect(verdict_, &VerdictPane::counterexampleChosen, &playback, &Playback::showCounterexample);
    connect(verdict_, &VerdictPane::counterexampleChosen, this, [this] { desk_->bringUp(Pane::Trace); });
}

void Panes::addPerformance() {
    desk_->add(Pane::Performance, performance_, Qt::ALT | Qt::Key_7);
    desk_->docks().setEmpty(Pane::Performance, true);
    const Runner* runner = &performance_->runner();
    connect(runner, &Runner::changed, this, [this, runner] {
        desk_->docks().setEmpty(Pane::Performance, runner->records().empty() && !runner->running());
    });
    connect(performance_, &PerformancePane::loadsChosen, graph_, &GraphPane::setMeasuredLoads);
    connect(performance_, &PerformancePane::started, this, [this] {
        if (!optimize_->isVisible() || !optimize_->planner().plansAreCurrent()) desk_->bringUp(Pane::Performance);
    });
}

QWidget* Panes::makeCentre(const Document& document, WorkspaceLink& workspace) {
    auto* centre = new QStackedWidget;
    auto* start = new StartPage(workspace);
    setHelpPage(start, "guide/lessons.md");
    setHelpPage(graph_, "guide/graph.md");
    centre->addWidget(start);
    centre->addWidget(graph_);
    start->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
    connect(start, &StartPage::chosen, this, &Panes::fileChosen);
    for (const auto signal : {&Document::wasReset, &Document::textChanged}) {
        connect(&document, signal, centre, [this, centre, start, &document] {
            centre->setCurrentWidget(isBlank(document) ? static_cast<QWidget*>(start) : graph_);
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

void Panes::addOptimize(Document& document) {
    desk_->add(Pane::Optimize, optimize_, Qt::ALT | Qt::Key_8);
    desk_->docks().setEmpty(Pane::Optimize, true);
    connect(&document, &Document::wasReset, this, [this] { desk_->docks().setEmpty(Pane::Optimize, true); });
    Runner* runner = &performance_->runner();
    auto* predictor = new GainPredictor(document, this);
    const auto passLaunch = [this, predictor] {
        optimize_->setLaunch(performance_->settings().launch);
        predictor->setLaunch(performance_->settings().launch);
    };
    passLaunch();
    const auto passPredicting = [this, predictor] { predictor->setEnabled(performance_->predicts()); };
    passPredicting();
    connect(performance_, &PerformancePane::predictingChanged, predictor, passPredicting);
    connect(performance_, &PerformancePane::settingsChanged, optimize_, passLaunch);
    connect(optimize_, &OptimizePane::started, this, [this] {
        desk_->docks().setEmpty(Pane::Optimize, false);
        desk_->bringUp(Pane::Optimize);
    });
    connect(runner, &Runner::measured, optimize_, &OptimizePane::noteRun);
    for (const auto signal : {&Runner::progressed, &Runner::changed}) {
        connect(runner, signal, optimize_, [this, runner] {
            optimize_->setRunProgress(runner->live() != nullptr ? runner->live()->progress : std::nullopt);
        });
    }
}

void Panes::addConsole(const Document& document) {
    desk_->add(Pane::Console, serve_);
    desk_->docks().setEmpty(Pane::Console, true);
    connect(&document, &Document::wasReset, this, [this] { desk_->docks().setEmpty(Pane::Console, true); });
    const auto passLaunch = [this] { serve_->setLaunch(performance_->settings().launch); };
    passLaunch();
    connect(performance_, &PerformancePane::settingsChanged, serve_, passLaunch);
    connect(serve_, &ServePane::started, this, [this] {
        desk_->docks().setEmpty(Pane::Console, false);
        desk_->bringUp(Pane::Console);
    });
    connect(&serve_->server(), &Server::changed, graph_, [this] { graph_->setLiveLoad(serve_->server().liveLoad()); });
}

void Panes::addHistory(WorkspaceLink& workspace, Playback& playback) {
    auto* history = new HistoryPane(workspace);
    desk_->add(Pane::History, history, Qt::ALT | Qt::Key_9);
    Runner* runner = &performance_->runner();
    connect(runner, &Runner::started, &workspace, &WorkspaceLink::beginRun);
    connect(runner, &Runner::measured, &workspace, &WorkspaceLink::keepRun);
    connect(verdict_, &VerdictPane::concluded, &workspace, &WorkspaceLink::keepVerdict);
    connect(verdict_, &VerdictPane::counterexampleFound, &workspace, &WorkspaceLink::keepSchedule);
    connect(trace_, &TracePane::scheduleKept, &workspace, &WorkspaceLink::keepSchedule);
    connect(trace_, &TracePane::scheduleKept, this, [this] { desk_->bringUp(Pane::History); });

    connect(&workspace, &WorkspaceLink::runRecalled, runner, &Runner::show);
    connect(&workspace, &WorkspaceLink::verdictRecalled, verdict_, &VerdictPane::recall);
    connect(&workspace, &WorkspaceLink::scheduleRecalled, &playback, &Playback::replayStored);
    connect(history, &HistoryPane::recordChosen, this, [this, &workspace](const workspace::RecordId& id) {
        workspace.recall(id);
        if (std::holds_alternative<workspace::RunId>(id)) desk_->bringUp(Pane::Performance);
        if (std::holds_alternative<workspace::VerdictId>(id)) desk_->bringUp(Pane::Verdict);
        if (std::holds_alternative<workspace::ScheduleId>(id)) desk_->bringUp(Pane::Trace);
    });
}

}  // namespace perdix::widgets
