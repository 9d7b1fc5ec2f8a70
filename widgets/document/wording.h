// What the window calls steps and rewrites, so that every pane says the same. Names are in backticks, for `markup`.
#pragma once

#include <QString>

#include "core/optimize/step_gain.h"
#include "core/rewrite/candidates.h"

namespace perdix::teaching {
struct Figure;
}  // namespace perdix::teaching

namespace perdix::widgets {

struct DocumentSnapshot;

/// A rewrite on offer, within its component: "Decouple `ask`", "Decouple 5 rules", "Partition by `id`".
QString titleOf(const Candidate& candidate);
/// Its kind, and what it concerns: "Monotonic. Moves `votes` and `tally`."
QString detailOf(const Candidate& candidate, const CheckedProgram& program);
/// A step on its own: "Decouple `collector` from `leader`". Whether a partial partitioning calculates its key shows
/// only in its judgement, or in a variant that has the step. Without those, its key is left out.
QString titleOf(const Step& step, const std::optional<Variant>& after = {});
QString titleOf(const Step& step, const std::optional<Judgement>& judgement);

/// "Monotonic decoupling", "Partial partitioning".
QString nameOfRewrite(RewriteKind kind);
/// "The proof of `decided`".
QString titleOf(const teaching::Figure& figure);

/// Why it holds, or why not, in one sentence.
QString summaryOf(const Judgement& judgement);
/// Those that the program has something to say about.
std::vector<Condition> relevantConditions(const Judgement& judgement);

/// "Predicted: 1.62× the throughput, for 1 more node. …", and "1.62× for +1".
QString noteOn(const optimize::StepGain& gain);
QString shortNoteOn(const optimize::StepGain& gain);

/// The user's name for the variant, or else "Original", "Rewritten" or "Baseline".
QString currentName(const DocumentSnapshot& snapshot);
QString baselineName(const DocumentSnapshot& snapshot);

/// What the step assumes, and what it does not keep. Empty if there is nothing to say.
QString noteOn(const Judgement& judgement);
/// The same for one step of the variant, for the step that made it, and for all its steps.
QString noteOnStep(const Variant& variant, std::size_t index);
QString noteOnLastStep(const Variant& variant);
QString noteOnAllSteps(const Variant& variant);
/// Names the forced steps; empty if there are none.
QString warningAbout(const Variant& variant);
/// Adds "(unsafe)" to what stands for a program with a forced step.
QString markedIfUnsafe(const QString& name, const Variant& variant);

/// The first of the gravest, as a sentence.
QString reasonOf(const Diagnostics& diagnostics);
/// For places that cannot show markup.
QString withoutBackticks(QString text);

}  // namespace perdix::widgets
