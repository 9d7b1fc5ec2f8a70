// Same-tick rules that only feed each other give nothing, so within a stratum every relation passes until shown not to.
// Next-tick rules that feed each other can go on for ever, so they count only on what has already been shown to pass.
#include "core/engine/compile/transience.h"

#include <algorithm>

#include "core/language/check/strata.h"
#include "core/language/terms.h"

namespace perdix::engine {
namespace {

bool needsOneOf(const Rule& rule, const std::set<RelationId>& relations) {
    return std::ranges::any_of(atomsOf(rule.body), [&](const Atom* atom) {
        return !atom->negated && atom->relation() && relations.contains(*atom->relation());
    });
}

}  // namespace

std::set<RelationId> transientRelations(const CheckedProgram& program, ComponentId component,
                                        const ComponentUsage& usage) {
    const auto allNeed = [&](RelationId id, RuleKind kind, const std::set<RelationId>& relations) {
        return std::ranges::all_of(usage[id].derivers, [&](RuleRef ref) {
            return program.rule(ref).kind != kind || needsOneOf(program.rule(ref), relations);
        });
    };
    const std::vector<language::Stratum> strata = language::stratify(program.component(component));
    std::set<RelationId> shown;
    while (true) {
        std::set<RelationId> transient;
        for (const RelationId id : program.relations.ids()) {
            if (program.relations[id].scope != Scope::Static && allNeed(id, RuleKind::NextTick, shown))
                transient.insert(id);
        }
        const auto dropIfLasting = [&](RelationId id) {
            return !allNeed(id, RuleKind::SameTick, transient) && transient.erase(id) > 0;
        };
        for (const language::Stratum& stratum : strata) {
            while (std::ranges::any_of(stratum.relations, dropIfLasting)) {
            }
        }
        if (transient.size() == shown.size()) return transient;
        shown = std::move(transient);
    }
}

}  // namespace perdix::engine
