#include "core/rewrite/variant.h"

namespace perdix {

Variant::Variant(const ProgramPtr& program)
    : analyses_(std::make_shared<const Analyses>(program)), expanded_(program) {}

Variant::Variant(const Variant& before, const Step& step, const std::vector<Assumption>& assumptions, ProgramPtr folded,
                 ProgramPtr expanded)
    : analyses_(std::make_shared<const Analyses>(std::move(folded))),
      expanded_(std::move(expanded)),
      steps_(before.steps_),
      assumptions_(before.assumptions_) {
    steps_.push_back(step);
    assumptions_.push_back(assumptions);
}

ComponentId Variant::foldedComponent(ComponentId expanded) const {
    // The components that expansion adds follow the one that they serve.
    for (std::size_t index = expanded.index; index > 0; --index) {
        if (const auto found = folded().syntax.findComponent(expanded_->component(ComponentId(index)).name))
            return *found;
    }
    return {};
}

std::optional<RuleRef> Variant::foldedRule(RuleRef expanded) const {
    const Rule& rule = expanded_->rule(expanded);
    for (const RuleRef ref : folded().rulesOf(foldedComponent(expanded.component))) {
        const Rule& other = folded().rule(ref);
        const bool samePlace = other.range.file == rule.range.file && other.range.begin == rule.range.begin;
        if (samePlace && other.origin == rule.origin && (rule.range.known() || other.head.name == rule.head.name))
            return ref;
    }
    return std::nullopt;
}

}  // namespace perdix
