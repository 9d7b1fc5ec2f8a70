#include "core/rewrite/cut.h"

#include <algorithm>

namespace perdix {

Cut::Cut(const Analyses& analyses, ComponentId component, const std::vector<RuleRef>& chosen)
    : analyses_(analyses), component_(component), moves_(analyses.program().component(component).rules.size()) {
    for (const RuleRef ref : chosen) moves_[ref.index] = !program().rule(ref).generated();
    for (const RuleRef ref : program().rulesOf(component)) {
        if (program().rule(ref).generated()) moves_[ref.index] = follows(ref);
    }
    for (const RuleRef ref : moving()) {
        for (const Atom* atom : program().dynamicAtoms(program().rule(ref))) needed_.insert(*atom->relation());
    }
}

// A forwarder serves the relation that it reads, and an alias the one that it derives.
bool Cut::follows(RuleRef generated) const {
    const Rule& rule = program().rule(generated);
    const Atom& served = rule.origin == RuleOrigin::Alias ? rule.head : *program().dynamicAtoms(rule).front();
    const RelationUsage& relation = usage(*served.relation());
    std::vector<RuleRef> users = relation.derivers;
    users.insert(users.end(), relation.readers.begin(), relation.readers.end());
    std::erase_if(users, [this](RuleRef ref) { return program().rule(ref).generated(); });
    return !users.empty() && staying(users).empty();
}

std::vector<RuleRef> Cut::moving(std::vector<RuleRef> rules) const {
    std::erase_if(rules, [this](RuleRef ref) { return !moves(ref); });
    return rules;
}

std::vector<RuleRef> Cut::staying(std::vector<RuleRef> rules) const {
    std::erase_if(rules, [this](RuleRef ref) { return moves(ref); });
    return rules;
}

bool Cut::isForwarded(RelationId relation) const {
    const auto stays = [this](RuleRef ref) { return !moves(ref); };
    const RelationUsage& used = usage(relation);
    return needed_.contains(relation) &&
           (std::ranges::any_of(used.derivers, stays) || (used.isInput() && std::ranges::any_of(used.readers, stays)));
}

}  // namespace perdix
