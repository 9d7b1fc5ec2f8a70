#include "core/rewrite/decouple/cut.h"
#include "core/language/placement.h"
#include "core/language/provenance.h"

#include <algorithm>

namespace perdix::rewrite {

Cut::Cut(const Analyses& analyses, ComponentId component, const std::vector<RuleRef>& chosen)
    : analyses_(analyses), component_(component), moves_(analyses.program().component(component).rules.size()) {
    for (const RuleRef ref : chosen) moves_[ref.index] = !language::isGenerated(program(), ref);
    for (const RuleRef ref : program().rulesOf(component)) {
        if (language::isGenerated(program(), ref)) moves_[ref.index] = follows(ref);
    }
    for (const RuleRef ref : moving()) {
        for (const Atom* atom : program().dynamicAtoms(program().rule(ref))) needed_.insert(*atom->relation());
    }
}

// A forwarder serves the relation that it reads, and any other the one that it derives, or those that follow from that.
// What sends batches stays, and with it what only feeds them.
bool Cut::follows(RuleRef generated) const {
    const Rule& rule = program().rule(generated);
    if (language::isBatched(program(), rule)) return false;
    const Atom& served = rule.kind == RuleKind::Message ? *program().dynamicAtoms(rule).front() : rule.head;
    std::vector<RuleRef> users;
    std::set<RelationId> seen{*served.relation()};
    for (std::vector waiting{*served.relation()}; !waiting.empty();) {
        const RelationUsage& relation = usage(waiting.back());
        waiting.pop_back();
        std::ranges::copy_if(relation.derivers, std::back_inserter(users),
                             [this](RuleRef ref) { return !language::isGenerated(program(), ref); });
        for (const RuleRef ref : relation.readers) {
            const Rule& reader = program().rule(ref);
            if (language::isBatched(program(), reader)) return false;
            if (!language::isGenerated(program(), reader)) users.push_back(ref);
            if (language::isGenerated(program(), reader) && reader.kind != RuleKind::Message &&
                seen.insert(*reader.head.relation()).second)
                waiting.push_back(*reader.head.relation());
        }
    }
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
    const auto isReadByStaying = [&](RelationId id) { return std::ranges::any_of(usage(id).readers, stays); };
    const RelationUsage& used = usage(relation);
    if (!needed_.contains(relation)) return false;
    // A batch goes to one node.
    if (used.stream)
        return std::ranges::any_of(arrivingWith(program(), analyses_.usage(component_), relation), isReadByStaying);
    return std::ranges::any_of(used.derivers, stays) || (used.isInput() && isReadByStaying(relation));
}

std::set<RelationId> Cut::neededInputs() const {
    std::set<RelationId> inputs;
    for (const RelationId id : needed_) {
        if (usage(id).isInput()) inputs.merge(arrivingWith(program(), analyses_.usage(component_), id));
    }
    return inputs;
}

std::set<RelationId> Cut::takenInputs() const {
    std::set<RelationId> taken;
    for (const RelationId id : needed_) {
        if (usage(id).isInput() && !isForwarded(id))
            taken.merge(arrivingWith(program(), analyses_.usage(component_), id));
    }
    return taken;
}

bool Cut::flowsBack(RelationId relation) const {
    return !moving(usage(relation).derivers).empty() && !staying(usage(relation).readers).empty();
}

}  // namespace perdix::rewrite
