#include "core/teaching/lesson/task_state.h"

#include <fmt/format.h>

#include "core/language/parse/lexer.h"
#include "core/rewrite/cautions.h"
#include "core/teaching/lesson/step_effects.h"

namespace perdix::teaching {
namespace {

using Effects = std::vector<StepEffect>;

/// How many of the first effects are among the others, each as often.
std::size_t countAmong(const Effects& effects, Effects others) {
    std::size_t count = 0;
    for (const StepEffect& effect : effects) {
        const auto found = std::ranges::find(others, effect);
        if (found == others.end()) break;
        others.erase(found);
        ++count;
    }
    return count;
}

/// A clause on how the step differs from the one among the wanted that it comes nearest to.
std::string differenceOf(const StepEffect& stray, const Effects& wanted) {
    for (const StepEffect& one : wanted) {
        if (one.rules != stray.rules || (one.partitions > 1) != (stray.partitions > 1)) continue;
        if (one.kind != stray.kind)
            return fmt::format("is of the kind `{}`, and the task asks for `{}`", nameOf(stray.kind), nameOf(one.kind));
        if (one.partitions != stray.partitions)
            return fmt::format("makes {} partitions, and the task asks for {}", stray.partitions, one.partitions);
        if (one.keys != stray.keys) return "partitions by another key than the task asks for";
    }
    if (stray.isForced && std::ranges::any_of(wanted, &StepEffect::isForced))
        return "was forced, but it is another step than the one that this task asks you to force";
    return stray.isForced ? "was refused and then forced, which this task does not ask for"
                          : "is safe, but it is not one that this task asks for";
}

class TaskJudge {
public:
    TaskJudge(const Lesson& lesson, std::size_t task, const Checkpoint& atStart, const std::string& source)
        : lesson_(lesson), task_(lesson.tasks[task]), atStart_(atStart), source_(source) {}

    std::optional<WrongTurn> strayEdit() const {
        if (!lesson_.isGuided() || !task_.edits.empty() || !task_.checks.empty() || !task_.asksForWork() ||
            language::tokenTextsOf(source_) == language::tokenTextsOf(atStart_.source))
            return std::nullopt;
        return WrongTurn{"The source has changed, and this task needs it as it was.", atStart_};
    }

    std::optional<WrongTurn> foreseenMistake(const StudentWork& work) const {
        for (const Mistake& mistake : task_.mistakes) {
            if (!judge(mistake.sign, work).met()) continue;
            const bool isUntouched = source_ == atStart_.source && work.variant.steps().size() == atStart_.steps.size();
            return WrongTurn{mistake.text, isUntouched ? std::nullopt : std::optional(atStart_)};
        }
        return std::nullopt;
    }

    std::optional<WrongTurn> strayStep(const StudentWork& work) const {
        if (!task_.asksForWork()) return std::nullopt;
        return task_.hasExactSteps ? strayFromExactSteps(work) : strayFromKinds(work);
    }

private:
    /// A step that holds is the same whether it is forced or not.
    static rewrite::ChosenSteps stepsOf(const StudentWork& work, std::size_t count) {
        Recipe steps = work.variant.steps();
        steps.resize(count);
        return rewrite::choose(steps, rewrite::isUnsafe(work.variant) ? Force::Yes : Force::No);
    }

    std::optional<WrongTurn> strayFromExactSteps(const StudentWork& work) const {
        const Effects theirs = effectsOf(work.original, stepsOf(work, work.variant.steps().size()));
        const Effects wanted = effectsOf(work.original, task_.steps);
        Effects earlier = effectsOf(work.original, atStart_.steps);
        if (wanted.size() < task_.steps.size())
            return task_.edits.empty() ? std::optional(WrongTurn{"The task's steps do not hold for this source. Skip "
                                                                 "puts the lesson's own source in its place."})
                                       : std::nullopt;
        const std::size_t right = countAmong(theirs, wanted);
        const std::size_t old = countAmong(theirs, earlier);
        if (task_.startsFromOriginal && old == theirs.size()) return std::nullopt;
        if (task_.startsFromOriginal && old > right)
            return WrongTurn{"This task starts from the original program, and the earlier steps are still applied.",
                             Checkpoint{source_, {}}};
        // The student may have left the right steps before the task began.
        earlier.resize(countAmong(earlier, wanted));
        if (!task_.startsFromOriginal && countAmong(earlier, theirs) < earlier.size())
            return WrongTurn{"This task goes on from the earlier steps, and some of them are no longer applied.",
                             Checkpoint{source_, atStart_.steps}};
        if (right == theirs.size()) return std::nullopt;
        return WrongTurn{fmt::format("Step {} {}.", right + 1, differenceOf(theirs[right], wanted)),
                         Checkpoint{source_, stepsOf(work, right)}};
    }

    /// For a task that names only kinds of step: a new step of another kind, or on another component.
    std::optional<WrongTurn> strayFromKinds(const StudentWork& work) const {
        const Recipe& steps = work.variant.steps();
        const auto isFree = [](const LessonGoal& one) {
            return one.isOneOf<goal::Nodes, goal::Speedup, goal::Forced>();
        };
        if (steps.empty() || std::ranges::none_of(task_.goals, &LessonGoal::isOneOf<goal::Steps>) ||
            std::ranges::any_of(task_.goals, isFree))
            return std::nullopt;
        const auto isOld = [&](const rewrite::ChosenStep& one) { return toString(one.step) == toString(steps.back()); };
        const auto asksForIt = [&](const LessonGoal& one) {
            const auto* wanted = one.as<goal::Steps>();
            return wanted && wanted->kind == kindUsedBy(steps.back()) &&
                   wanted->component == componentOf(steps.back()).text;
        };
        if (std::ranges::any_of(atStart_.steps, isOld) || std::ranges::any_of(task_.goals, asksForIt))
            return std::nullopt;
        return WrongTurn{fmt::format("Step {} is not of a kind that this task asks for.", steps.size()),
                         Checkpoint{source_, stepsOf(work, steps.size() - 1)}};
    }

    const Lesson& lesson_;
    const LessonTask& task_;
    const Checkpoint& atStart_;
    const std::string& source_;
};

}  // namespace

TaskState judgeTask(const Lesson& lesson, std::size_t task, const Checkpoint& atStart, const std::string& source,
                    const std::optional<StudentWork>& work) {
    const TaskJudge taskJudge(lesson, task, atStart, source);
    TaskState state{.wrongTurn = taskJudge.strayEdit()};
    if (state.wrongTurn) return state;
    if (!work) return {.shortfall = "The source has an error. The Problems pane says where."};

    std::size_t unmet = 0;
    std::size_t unknownSpeedups = 0;
    for (const LessonGoal& wanted : lesson.tasks[task].goals) {
        GoalState found = judge(wanted, *work);
        unmet += found.met() ? 0 : 1;
        unknownSpeedups += !found.isMet && wanted.as<goal::Speedup>() ? 1 : 0;
        if (state.shortfall.empty()) state.shortfall = std::move(found.shortfall);
    }
    if (unmet > 0 || lesson.tasks[task].goals.empty()) state.wrongTurn = taskJudge.foreseenMistake(*work);
    if (!state.wrongTurn && (unmet > 0 || lesson.tasks[task].hasExactSteps))
        state.wrongTurn = taskJudge.strayStep(*work);
    state.goalsAreMet = unmet == 0 && !state.wrongTurn;
    state.lacksOnlySpeedup = unmet > 0 && unmet == unknownSpeedups && !state.wrongTurn;
    return state;
}

}  // namespace perdix::teaching
