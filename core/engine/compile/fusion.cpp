#include "core/engine/compile/fusion.h"

#include <algorithm>

#include "core/language/terms.h"

namespace perdix::engine {
namespace {

bool isOnlyAnAggregate(const CheckedProgram& program, RelationId id, const RelationUsage& usage) {
    if (program.relations[id].scope == Scope::Sent || usage.isInput() || usage.logged || usage.derivers.size() != 1)
        return false;
    const Rule& rule = program.rule(usage.derivers.front());
    return rule.kind == RuleKind::SameTick && findAggregate(rule);
}

/// Its answer for a fact must never change, and it must not fail.
bool onlyTests(const CheckedProgram& program, const Rule& rule) {
    if (rule.kind != RuleKind::SameTick || findAggregate(rule) || hasArithmetic(rule)) return false;
    std::vector<const Atom*> changing = atomsOf(rule.body);
    std::erase_if(changing, [&](const Atom* atom) {
        return atom->relation() && program.relations[*atom->relation()].scope == Scope::Static;
    });
    return changing.size() == 1 && !changing.front()->negated;
}

}  // namespace

std::map<std::size_t, std::size_t> fusedAggregates(const CheckedProgram& program, const ComponentUsage& usage) {
    std::map<std::size_t, std::size_t> fused;
    for (const RelationId id : program.relations.ids()) {
        const std::vector<RuleRef>& readers = usage[id].readers;
        if (readers.size() == 1 && isOnlyAnAggregate(program, id, usage[id]) &&
            onlyTests(program, program.rule(readers.front())))
            fused[readers.front().index] = usage[id].derivers.front().index;
    }
    return fused;
}

}  // namespace perdix::engine
