#include "widgets/document/snapshot.h"

#include "core/editing/pitfalls.h"
#include "core/language/printer.h"
#include "widgets/common/guarded.h"
#include "widgets/common/text.h"

namespace perdix::widgets {
namespace {

/// Does here, off the GUI thread, what showing the variant will need. Returns its text.
QString prepare(const Variant& variant) {
    variant.analyses().dataflow();
    return textOf(variant);
}

}  // namespace

QString textOf(const Variant& variant) {
    return toQString(printProgram(*variant.expanded(), variant.expanded()->syntax.notation));
}

Outcome<SnapshotPtr> takeSnapshot(const SourcePtr& source, const rewrite::StepTree& tree, const std::stop_token& stop) {
    return guarded([&]() -> Outcome<SnapshotPtr> {
        language::IncludedFiles included;
        Outcome<ProgramPtr> loaded = language::loadWithIncludes(source, included);
        if (!loaded.value) return {std::nullopt, loaded.diagnostics};

        const Variant original(*loaded.value);
        editing::warnOfPitfalls(original.analyses(), loaded.diagnostics);
        DocumentSnapshot snapshot{rewrite::replayTree(original, tree, stop), source,
                                  editing::findMentions(original.folded())};
        snapshot.included = std::move(included);
        snapshot.rewrites = survey(snapshot.current, stop);
        if (stop.stop_requested()) return {};
        snapshot.printed = prepare(snapshot.current);
        if (snapshot.compares()) snapshot.printedBaseline = textOf(snapshot.baseline());
        return {std::make_shared<const DocumentSnapshot>(std::move(snapshot)), loaded.diagnostics};
    });
}

Outcome<Preview> previewOfStep(const DocumentSnapshot& snapshot, const Step& step) {
    return guarded([&]() -> Outcome<Preview> {
        const rewrite::Stage result = rewrite::replayStep(snapshot.current, {step});
        if (!result.variant) return {std::nullopt, result.diagnostics};
        return {Preview{*result.variant, prepare(*result.variant), step}, {}};
    });
}

std::optional<JudgedTree> judgeTree(const SnapshotPtr& snapshot, const std::stop_token& stop) {
    const auto judge = [&]() -> Outcome<JudgedTree> {
        std::optional<IdVector<rewrite::StepId, rewrite::Stage>> stages = rewrite::replayAllBranches(*snapshot, stop);
        if (!stages) return {};
        return {JudgedTree{snapshot, std::move(*stages)}, {}};
    };
    return guarded(judge).value;
}

}  // namespace perdix::widgets
