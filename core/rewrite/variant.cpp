#include "core/rewrite/variant.h"

#include "core/rewrite/source_map.h"

namespace perdix {

Variant::Variant(const ProgramPtr& program)
    : analyses_(std::make_shared<const Analyses>(program)),
      expanded_(program),
      sourceMap_(std::make_shared<const rewrite::SourceMap>(*program, *program)) {}

// The released signature takes the programs by value.
// NOLINTBEGIN(performance-unnecessary-value-param)
Variant::Variant(const Variant& before, const Step& step, const std::vector<Assumption>& assumptions, ProgramPtr folded,
                 ProgramPtr expanded)
    : Variant(before, step, Judgement{.assumptions = assumptions}, folded,
              rewrite::Expansion{expanded, rewrite::SourceMap(*folded, *expanded)}) {}
// NOLINTEND(performance-unnecessary-value-param)

Variant::Variant(const Variant& before, Step step, const Judgement& judgement, ProgramPtr folded,
                 rewrite::Expansion expansion)
    : analyses_(std::make_shared<const Analyses>(std::move(folded))),
      expanded_(std::move(expansion.program)),
      steps_(before.steps_),
      assumptions_(before.assumptions_),
      cautions_(before.cautions_),
      sourceMap_(std::make_shared<const rewrite::SourceMap>(std::move(expansion.sourceMap))) {
    steps_.push_back(std::move(step));
    assumptions_.push_back(judgement.assumptions);
    cautions_.push_back(judgement.cautions);
}

ComponentId Variant::foldedComponent(ComponentId expanded) const {
    return sourceMap_->foldedComponent(expanded);
}

std::optional<RuleRef> Variant::foldedRule(RuleRef expanded) const {
    return sourceMap_->foldedRule(expanded);
}

}  // namespace perdix
