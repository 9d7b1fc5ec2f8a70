// The one way in which every rewrite is judged and applied.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/rewrite/judgement.h"
#include "core/rewrite/variant.h"

namespace perdix {

/// Judges the kind that the step names, or else every kind in turn. Errors mean that the step names something that
/// is not there, or takes a name that is.
Outcome<std::vector<Judgement>> judgeStep(const Variant& variant, const Step& step);

namespace rewrite {

/// The same, without summaries, blockers and most evidence. For a search, which shows few of the steps that it judges.
Outcome<std::vector<Judgement>> judgeTersely(const Variant& variant, const Step& step);

}  // namespace rewrite

enum class Force : std::uint8_t { No, Yes };

struct StepResult {
    /// Unset if the step was refused or is in error.
    std::optional<Variant> variant;
    /// Whether a precondition failed, as opposed to the step being in error.
    bool refused = false;
    /// Why there is no variant, or the warnings of a step that is forced or rests on an assumption.
    Diagnostics diagnostics;
    /// For a refusal: every objection to every kind that was tried. `diagnostics` has only the most telling.
    Diagnostics allReasons{};
};

/// `Force::Yes` applies a step that names its kind though the precondition fails, and marks the result.
StepResult applyStep(const Variant& variant, const Step& step, Force force = Force::No);
/// Stops at the first step that gives no variant.
StepResult applyRecipe(const Variant& variant, const Recipe& recipe, Force force = Force::No);

}  // namespace perdix
