#include "widgets/window/lesson_link.h"

#include <QAction>

#include "widgets/graph/graph_pane.h"
#include "widgets/optimize/optimize_pane.h"
#include "widgets/performance/performance_pane.h"
#include "widgets/proof/proof_pane.h"
#include "widgets/steps/steps_pane.h"
#include "widgets/teaching/lesson_player.h"
#include "widgets/verdict/verdict_pane.h"
#include "widgets/window/desk.h"
#include "widgets/window/panes.h"

namespace perdix::widgets {
namespace {

void reportWork(TaskWatch* watch, const Panes& panes) {
    QObject::connect(&panes.verdict(), &VerdictPane::checked, watch, &TaskWatch::noteVerdict);
    QObject::connect(&panes.performance().runner(), &Runner::measured, watch, &TaskWatch::noteRun);
    QObject::connect(&panes.proof(), &ProofPane::asked, watch, &TaskWatch::noteExplained);
    const DockArea* docks = &panes.desk().docks();
    QObject::connect(docks, &DockArea::changed, watch, [watch, docks] {
        Names open;
        for (const Pane pane : allPanes()) {
            if (docks->isOpen(pane)) open.insert(keyOf(pane).toStdString());
        }
        watch->noteOpenPanes(open);
    });
}

/// A sample may be far too large to be read unfolded. That must be borne only if a task is to click a relation.
bool needsWholeGraph(const teaching::Lesson& lesson) {
    const auto selects = [](const teaching::LessonTask& task) {
        return std::ranges::any_of(task.goals, &teaching::LessonGoal::isOneOf<teaching::goal::Selected>);
    };
    return lesson.origin != teaching::Lesson::Origin::Samples || std::ranges::any_of(lesson.tasks, selects);
}

void offerAids(const LessonPlayer& player, const Panes& panes) {
    panes.steps().setOffersRecipes(!player.hides(teaching::Aid::Recipe));
    panes.optimize().optimizeAction()->setVisible(!player.hides(teaching::Aid::Optimize));
    panes.graph().setOffersRewrites(!player.hides(teaching::Aid::Rewrites));
    if (!player.playing()) return;
    if (needsWholeGraph(player.lesson())) panes.graph().keepUnfolded();
    panes.verdict().resetOptions();
}

void showPanesOfTask(const LessonPlayer& player, Desk& desk) {
    const std::optional<Names> names = player.panes();
    if (!names) return;
    std::set<Pane> wanted;
    for (const Pane pane : allPanes()) {
        if (names->contains(keyOf(pane).toStdString())) wanted.insert(pane);
    }
    desk.lendTo(wanted);
}

}  // namespace

void linkLessonToPanes(LessonPlayer& player, Panes& panes) {
    reportWork(&player.watch(), panes);
    QObject::connect(&player, &LessonPlayer::lessonChanged, &panes, [&] {
        panes.desk().takeBack();
        offerAids(player, panes);
    });
    QObject::connect(&player, &LessonPlayer::taskEntered, &panes, [&](bool hasOtherPanes) {
        if (hasOtherPanes) showPanesOfTask(player, panes.desk());
    });
}

}  // namespace perdix::widgets
