#include "widgets/document/snapshot.h"

#include <ranges>

#include "core/language/load.h"
#include "core/language/printer.h"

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

}  // namespace

QString textOf(const Variant& variant) {
    return toQString(printProgram(*variant.expanded(), variant.expanded()->syntax.notation));
}

const Variant& DocumentSnapshot::after(std::size_t stepsTaken) const {
    const Variant* last = &original;
    for (const Stage& stage : stages | std::views::take(stepsTaken)) {
        if (stage.variant) last = &*stage.variant;
    }
    return *last;
}

bool isUnsafe(const Variant& variant) {
    return forcedStepsOf(variant) > 0;
}

Outcome<SnapshotPtr> takeSnapshot(const SourcePtr& source, const ChosenSteps& steps) {
    return guarded([&]() -> Outcome<SnapshotPtr> {
        const Outcome<ProgramPtr> loaded = loadProgram(source);
        if (!loaded.value) return {std::nullopt, loaded.diagnostics};

        const Variant original(*loaded.value);
        DocumentSnapshot snapshot{.source = source, .original = original, .current = original};
        for (const ChosenStep& chosen : steps) {
            const Stage& stage = snapshot.stages.emplace_back(replay(snapshot.current, chosen));
            if (stage.variant) snapshot.current = *stage.variant;
        }
        snapshot.rewrites = survey(snapshot.current);
        snapshot.printed = prepare(snapshot.current);
        return {std::make_shared<const DocumentSnapshot>(std::move(snapshot)), loaded.diagnostics};
    });
}

Outcome<Preview> previewOfStep(const DocumentSnapshot& snapshot, const Step& step) {
    return guarded([&]() -> Outcome<Preview> {
        const Stage result = replay(snapshot.current, {step});
        if (!result.variant) return {std::nullopt, result.diagnostics};
        return {Preview{*result.variant, prepare(*result.variant), step, snapshot.stages.size()}, {}};
    });
}

Outcome<Preview> previewOfStage(const DocumentSnapshot& snapshot, std::size_t stepsTaken) {
    return guarded([&]() -> Outcome<Preview> {
        const Variant& variant = snapshot.after(stepsTaken);
        return {Preview{variant, prepare(variant), std::nullopt, stepsTaken}, {}};
    });
}

}  // namespace perdix
