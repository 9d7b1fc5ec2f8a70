#include "widgets/document/snapshot.h"

#include <span>

#include "core/language/load.h"
#include "core/language/printer.h"
#include "core/optimize/cost_model.h"
#include "widgets/common/guarded.h"
#include "widgets/common/text.h"

namespace perdix {
namespace {

/// Does here, off the GUI thread, what showing the variant will need. Returns its text.
QString prepare(const Variant& variant) {
    variant.analyses().dataflow();
    return textOf(variant);
}

std::size_t forcedStepsOf(const Variant& variant) {
    return variant.folded().syntax.forcedSteps.size();
}

Stage replay(const Variant& before, const ChosenStep& chosen) {
    StepResult result = applyStep(before, chosen.step, chosen.force);
    // The first line of a failure only repeats the step, which panes show anyway.
    if (!result.variant && result.diagnostics.size() > 1) result.diagnostics.erase(result.diagnostics.begin());
    const bool forced = result.variant && forcedStepsOf(*result.variant) > forcedStepsOf(before);
    return {chosen, std::move(result.variant), result.refused || forced, std::move(result.diagnostics)};
}

const Variant& lastOf(const Variant& original, std::span<const Stage> stages) {
    const Variant* last = &original;
    for (const Stage& stage : stages) {
        if (stage.variant) last = &*stage.variant;
    }
    return *last;
}

/// As far as `known` has the same steps, they are not replayed.
std::vector<Stage> replayAll(const Variant& original, const ChosenSteps& steps, const std::vector<Stage>& known,
                             const std::stop_token& stop = {}) {
    std::vector<Stage> stages(known.begin(), std::ranges::mismatch(known, steps, {}, &Stage::chosen).in1);
    while (stages.size() < steps.size() && !stop.stop_requested())
        stages.push_back(replay(lastOf(original, stages), steps[stages.size()]));
    return stages;
}

}  // namespace

QString textOf(const Variant& variant) {
    return toQString(printProgram(*variant.expanded(), variant.expanded()->syntax.notation));
}

const Variant& DocumentSnapshot::after(std::size_t stepsTaken) const {
    return lastOf(original, std::span(stages).first(stepsTaken));
}

const Variant& DocumentSnapshot::baseline() const {
    return lastOf(original, baselineStages);
}

Variant DocumentSnapshot::variantAt(StepId place) const {
    return lastOf(original, replayAll(original, tree.stepsTo(place), place == tree.baseline ? baselineStages : stages));
}

Outcome<SnapshotPtr> takeSnapshot(const SourcePtr& source, const StepTree& tree,
                                  const std::shared_ptr<const CostModel>& model, const std::stop_token& stop) {
    return guarded([&]() -> Outcome<SnapshotPtr> {
        const Outcome<ProgramPtr> loaded = loadProgram(source);
        if (!loaded.value) return {std::nullopt, loaded.diagnostics};

        const Variant original(*loaded.value);
        DocumentSnapshot snapshot{.source = source, .tree = tree, .original = original, .current = original};
        snapshot.mentions = findMentions(original.folded());
        snapshot.stages = replayAll(original, tree.stepsTo(tree.current), {}, stop);
        snapshot.baselineStages = replayAll(original, tree.stepsTo(tree.baseline), snapshot.stages, stop);
        snapshot.current = lastOf(original, snapshot.stages);
        snapshot.rewrites = survey(snapshot.current, stop);
        if (model && model->isOf(original.folded())) {
            snapshot.model = model;
            snapshot.gains = rankCandidates(*model, snapshot.current, snapshot.rewrites.candidates, stop);
        }
        if (stop.stop_requested()) return {};
        snapshot.printed = prepare(snapshot.current);
        return {std::make_shared<const DocumentSnapshot>(std::move(snapshot)), loaded.diagnostics};
    });
}

Outcome<Preview> previewOfStep(const DocumentSnapshot& snapshot, const Step& step) {
    return guarded([&]() -> Outcome<Preview> {
        const Stage result = replay(snapshot.current, {step});
        if (!result.variant) return {std::nullopt, result.diagnostics};
        return {Preview{*result.variant, prepare(*result.variant), step}, {}};
    });
}

std::optional<JudgedTree> judgeTree(const SnapshotPtr& snapshot, const std::stop_token& stop) {
    const auto judge = [&]() -> Outcome<JudgedTree> {
        const StepTree& tree = snapshot->tree;
        const std::vector<StepId> path = tree.pathTo(tree.current);
        JudgedTree judged{snapshot, IdVector<StepId, Stage>(1)};
        IdVector<StepId, Variant> variants(1, snapshot->original);
        for (StepId id(1); id.index < tree.size(); ++id.index) {
            if (stop.stop_requested()) return {};
            const auto known = std::ranges::find(path, id);
            const Variant before = variants[tree[id].parent];
            judged.stages.add(known == path.end() ? replay(before, tree[id].chosen)
                                                  : snapshot->stages[known - path.begin()]);
            variants.add(judged.stages[id].variant.value_or(before));
        }
        return {std::move(judged), {}};
    };
    return guarded(judge).value;
}

}  // namespace perdix
