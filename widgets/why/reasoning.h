// All that is said of one step, in the Why pane and in the report. Every function here is too slow for the GUI thread.
#pragma once

#include <optional>
#include <stop_token>

#include "core/rewrite/remedies.h"
#include "core/teaching/refutation.h"
#include "core/teaching/step_figures.h"
#include "widgets/document/snapshot.h"

namespace perdix::widgets {

struct Reasoning {
    SnapshotPtr snapshot;
    /// Its place among the snapshot's stages. Unset for a step that is only on offer.
    std::optional<std::size_t> stage;
    /// It names its kind, if it has a judgement.
    Step step;
    /// Of the kind that the step names, or else of the first that holds, or else of the one that comes nearest.
    std::optional<Judgement> judgement;
    /// Why the step cannot be judged, or cannot be applied though it holds.
    Diagnostics errors;
    /// If it is refused: what would make it hold.
    std::vector<rewrite::Remedy> remedies{};

    /// The judgement's ids refer to its folded program.
    const Variant& before() const { return stage ? snapshot->after(*stage) : snapshot->current; }
    bool holds() const { return judgement && judgement->holds() && errors.empty(); }
    bool isRefused() const { return judgement && !judgement->holds(); }
    bool isApplied() const { return stage && snapshot->stages[*stage].variant; }
    /// What has become of the judgement's rules in the snapshot's current variant.
    std::vector<RuleRef> rulesNow(const std::vector<RuleRef>& rules) const;
};

Reasoning reasonAboutOffer(const SnapshotPtr& snapshot, const Step& step);
Reasoning reasonAboutStage(const SnapshotPtr& snapshot, std::size_t stage);

/// The step must hold.
Outcome<std::vector<teaching::Figure>> figuresOf(const Reasoning& reasoning, const std::stop_token& stop = {});
/// The step must be refused. The checker gets two seconds.
teaching::Refutation refutationOf(const Reasoning& reasoning, const std::stop_token& stop);

}  // namespace perdix::widgets
