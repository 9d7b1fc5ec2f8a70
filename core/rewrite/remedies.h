// Small changes after which a refused step holds. Each has been tried, so none is offered that would not help.
#pragma once

#include "core/rewrite/judgement.h"
#include "core/rewrite/seal_edit.h"
#include "core/rewrite/variant.h"

namespace perdix::rewrite {

struct Remedy {
    /// What to do and why that helps, as a clause with names in backticks.
    std::string advice;
    /// They take the place of the refused step.
    Recipe steps;
    /// Set if they need a new `.assume` line. Only the user can know whether its claim is true.
    std::optional<Declaration> claim{};
    /// The `.component` line below which the claim belongs. Its file is the one that a claim or a seal changes.
    SourceRange component{};
    /// Set if they need a seal in place of a count.
    std::optional<SealEdit> seal{};

    bool editsSource() const { return claim || seal; }
};

/// Those without a claim come first. Empty if the step holds, or is in error.
std::vector<Remedy> remediesFor(const Variant& variant, const Step& step);

/// The text of the file that has the remedy's component, with the claim or the seal in it.
std::string editedText(const Remedy& remedy);

}  // namespace perdix::rewrite
