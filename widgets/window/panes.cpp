#include "widgets/window/panes.h"

#include <QAction>
#include <QDir>
#include <QPushButton>
#include <QSplitter>
#include <QTabBar>
#include <QTabWidget>
#include <algorithm>

#include "widgets/changes/changes_pane.h"
#include "widgets/common/parts.h"
#include "widgets/dependencies/dependencies_pane.h"
#include "widgets/document/document.h"
#include "widgets/document/playback.h"
#include "widgets/document/wording.h"
#include "widgets/graph/graph_pane.h"
#include "widgets/performance/performance_pane.h"
#include "widgets/problems/problems_pane.h"
#include "widgets/proof/proof_pane.h"
#include "widgets/rewrites/rewrites_pane.h"
#include "widgets/source/source_pane.h"
#include "widgets/steps/steps_pane.h"
#include "widgets/trace/trace_pane.h"
#include "widgets/verdict/verdict_pane.h"

namespace perdix {
namespace {

/// The part of the window's height that a lower pane gets when it is called up.
constexpr double lowerShare = 0.42;

}  // namespace

Panes::Panes(Document& document, const DocumentFiles& files, Selection& selection, Playback& playback,
             const QString& programFolder)
    : graph_(new GraphPane(document, selection, QDir(programFolder).filePath("perdix-layout"))),
      steps_(new StepsPane(document, files)),
      trace_(new TracePane(document, playback)),
      verdict_(new VerdictPane(document)),
      performance_(new PerformancePane(document, selection, QDir(programFolder).filePath("perdix"))),
      lower_(new QTabWidget) {
    auto* source = new SourcePane(document, selection);
    auto* problems = new ProblemsPane(document);
    auto* proof = new ProofPane(document, selection, playback);
    addLowerPane(problems, tr("Problems"));
    addLowerPane(proof, tr("Proof tree"));
    addLowerPane(new DependenciesPane(document, selection), tr("Dependencies"));
    addLowerPane(trace_, tr("Trace"));
    addLowerPane(verdict_, tr("Verdict"));
    addLowerPane(new ChangesPane(document), tr("Changes"));
    addLowerPane(performance_, tr("Performance"));
    // The tallest of these panes must not decide how low the others can be.
    lower_->setMinimumHeight(3 * lower_->tabBar()->sizeHint().height());

    left_ = makeSplitter(Qt::Vertical, {{source, 420}, {steps_, 150}});
    QSplitter* columns =
        makeSplitter(Qt::Horizontal, {{left_, 430}, {graph_, 626}, {new RewritesPane(document, selection), 310}});
    rows_ = makeSplitter(Qt::Vertical, {{columns, 600}, {lower_, 100}});
    stack(this, {makeUnsafeNotice(document), rows_});

    connect(&document, &Document::stepsChanged, this, &Panes::fitSteps);
    connect(performance_, &PerformancePane::loadsChosen, graph_, &GraphPane::setMeasuredLoads);
    connect(steps_, &StepsPane::recipeChosen, this, &Panes::recipeChosen);
    connect(problems, &ProblemsPane::placeChosen, source, &SourcePane::goTo);
    connect(problems, &ProblemsPane::countChanged, this, [this, problems](int count) {
        lower_->setTabText(lower_->indexOf(problems), count == 0 ? tr("Problems") : tr("Problems (%1)").arg(count));
    });
    connect(proof, &ProofPane::runNeeded, trace_, &TracePane::simulate);
    connect(trace_, &TracePane::factChosen, this, [this, proof](const Fact& fact, Place place) {
        proof->explain(fact, place);
        bringUp(proof);
    });
    connect(trace_->simulateAction(), &QAction::triggered, this,
            [this, proof] { bringUp(proof->isVisible() ? static_cast<QWidget*>(proof) : trace_); });
    connect(verdict_, &VerdictPane::started, this, [this] { bringUp(verdict_); });
    connect(verdict_, &VerdictPane::counterexampleChosen, &playback, &Playback::showCounterexample);
    connect(verdict_, &VerdictPane::counterexampleChosen, this, [this] { bringUp(trace_); });
    connect(performance_, &PerformancePane::started, this, [this] { bringUp(performance_); });
    connect(lower_, &QTabWidget::tabBarClicked, this, [this, problems](int index) {
        if (index >= 0 && lower_->widget(index) != problems) bringUp(lower_->widget(index));
    });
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
        find->setVisible(snapshot && !isUnsafe(snapshot->original));
        find->setEnabled(!document.stale());
    };
    connect(&document, &Document::evaluated, notice, refresh);
    connect(&document, &Document::wasReset, notice, refresh);
    return notice;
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

}  // namespace perdix
