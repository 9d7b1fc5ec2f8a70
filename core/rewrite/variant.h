#pragma once

#include <memory>

#include "core/analysis/analyses.h"
#include "core/rewrite/judgement.h"
#include "core/rewrite/recipe.h"

namespace perdix::rewrite {
class SourceMap;
struct Expansion;
}  // namespace perdix::rewrite

namespace perdix {

/// A program after some steps. It never changes, is cheap to copy, and may be shared between threads.
class Variant {
public:
    /// The program as written.
    explicit Variant(const ProgramPtr& program);
    /// The variant that one more step makes of another.
    Variant(const Variant& before, const Step& step, const std::vector<Assumption>& assumptions, ProgramPtr folded,
            ProgramPtr expanded);
    Variant(const Variant& before, Step step, const Judgement& judgement, ProgramPtr folded,
            rewrite::Expansion expansion);

    /// The user's rules in the components where they now run, with their placement not yet spelt out. Steps are judged
    /// on it, the graph shows it, and every RuleRef, RelationId and ComponentId of this folder refers to it.
    const CheckedProgram& folded() const { return analyses_->program(); }
    const Analyses& analyses() const { return *analyses_; }
    /// Plain Dedalus with every mechanism spelt out: what is printed, simulated and run.
    const ProgramPtr& expanded() const { return expanded_; }
    /// The steps so far, each with the kind that was used.
    const Recipe& steps() const { return steps_; }
    /// What each step rests on.
    const std::vector<std::vector<Assumption>>& assumptions() const { return assumptions_; }
    /// What each step does not keep.
    const std::vector<std::vector<Caution>>& cautions() const { return cautions_; }

    /// Where a part of the expanded program is in the folded one. A rule that only the expansion has is nowhere.
    ComponentId foldedComponent(ComponentId expanded) const;
    std::optional<RuleRef> foldedRule(RuleRef expanded) const;
    const rewrite::SourceMap& sourceMap() const { return *sourceMap_; }

private:
    std::shared_ptr<const Analyses> analyses_;
    ProgramPtr expanded_;
    Recipe steps_;
    std::vector<std::vector<Assumption>> assumptions_;
    std::vector<std::vector<Caution>> cautions_;
    std::shared_ptr<const rewrite::SourceMap> sourceMap_;
};

}  // namespace perdix
