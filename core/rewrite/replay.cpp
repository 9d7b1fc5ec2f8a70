#include "core/rewrite/replay.h"

#include <algorithm>
#include <map>
#include <span>

namespace perdix::rewrite {
namespace {

std::size_t forcedStepsOf(const Variant& variant) {
    return variant.folded().syntax.forcedSteps.size();
}

const Variant& variantAfter(const Variant& original, std::span<const Stage> stages) {
    const Variant* last = &original;
    for (const Stage& stage : stages) {
        if (stage.variant) last = &*stage.variant;
    }
    return *last;
}

/// As far as `known` has the same steps, they are not applied again.
std::vector<Stage> replayPath(const Variant& original, const ChosenSteps& steps, const std::vector<Stage>& known,
                              const std::stop_token& stop = {}) {
    std::vector<Stage> stages(known.begin(), std::ranges::mismatch(known, steps, {}, &Stage::chosen).in1);
    while (stages.size() < steps.size() && !stop.stop_requested())
        stages.push_back(replayStep(variantAfter(original, stages), steps[stages.size()]));
    return stages;
}

std::map<StepId, const Stage*> knownStagesOf(const Replay& replay) {
    std::map<StepId, const Stage*> known;
    const auto addPath = [&](StepId end, const std::vector<Stage>& stages) {
        const std::vector<StepId> path = replay.tree.pathTo(end);
        for (std::size_t index = 0; index < stages.size(); ++index) known[path[index]] = &stages[index];
    };
    addPath(replay.tree.current, replay.stages);
    addPath(replay.tree.baseline, replay.baselineStages);
    return known;
}

}  // namespace

Stage replayStep(const Variant& before, const ChosenStep& chosen) {
    StepResult result = applyStep(before, chosen.step, chosen.force);
    // The first line of a failure only repeats the step, which the stage has anyway.
    if (!result.variant && result.diagnostics.size() > 1) result.diagnostics.erase(result.diagnostics.begin());
    const bool forced = result.variant && forcedStepsOf(*result.variant) > forcedStepsOf(before);
    return {chosen, std::move(result.variant), result.refused || forced, std::move(result.diagnostics)};
}

const Variant& Replay::after(std::size_t stepsTaken) const {
    return variantAfter(original, std::span(stages).first(stepsTaken));
}

const Variant& Replay::baseline() const {
    return variantAfter(original, baselineStages);
}

Variant Replay::variantAt(StepId place) const {
    return variantAfter(original,
                        replayPath(original, tree.stepsTo(place), place == tree.baseline ? baselineStages : stages));
}

Replay replayTree(const Variant& original, const StepTree& tree, const std::stop_token& stop) {
    Replay replay{.tree = tree, .original = original, .current = original};
    replay.stages = replayPath(original, tree.stepsTo(tree.current), {}, stop);
    replay.baselineStages = replayPath(original, tree.stepsTo(tree.baseline), replay.stages, stop);
    replay.current = variantAfter(original, replay.stages);
    return replay;
}

std::optional<IdVector<StepId, Stage>> replayAllBranches(const Replay& replay, const std::stop_token& stop) {
    const StepTree& tree = replay.tree;
    const std::map<StepId, const Stage*> known = knownStagesOf(replay);
    IdVector<StepId, Stage> stages(1);
    IdVector<StepId, Variant> variants(1, replay.original);
    for (StepId id(1); id.index < tree.size(); ++id.index) {
        if (stop.stop_requested()) return std::nullopt;
        const Variant before = variants[tree[id].parent];
        stages.add(known.contains(id) ? *known.at(id) : replayStep(before, tree[id].chosen));
        variants.add(stages[id].variant.value_or(before));
    }
    return stages;
}

}  // namespace perdix::rewrite
