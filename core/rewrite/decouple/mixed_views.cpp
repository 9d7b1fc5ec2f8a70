#include "core/rewrite/decouple/mixed_views.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/analysis/induction/idle_proofs.h"
#include "core/rewrite/decouple/failing.h"
#include "core/rewrite/naming.h"

namespace perdix::rewrite {
namespace {

/// These relations, and all that the rules derive from them.
template <class Follows>
std::set<RelationId> downstreamOf(const Cut& cut, std::set<RelationId> relations, Follows follows) {
    std::vector<RelationId> waiting(relations.begin(), relations.end());
    for (std::size_t next = 0; next < waiting.size(); ++next) {
        for (const RuleRef ref : cut.usage(waiting[next]).readers) {
            const Rule& rule = cut.program().rule(ref);
            if (rule.kind == RuleKind::SameTick && follows(ref) && relations.insert(*rule.head.relation()).second)
                waiting.push_back(*rule.head.relation());
        }
    }
    return relations;
}

std::set<RelationId> changedInNextTick(const CheckedProgram& program, const std::vector<RuleRef>& rules) {
    std::set<RelationId> changed;
    for (const RuleRef ref : rules) {
        const Rule& rule = program.rule(ref);
        if (rule.kind == RuleKind::NextTick && !isPersistence(rule)) changed.insert(*rule.head.relation());
    }
    return changed;
}

/// State of the moving half also changes when an input has gone, as with `calm() :- !put(_)`.
std::set<RelationId> changedAfterInput(const Cut& cut, const analysis::Idleness& moving) {
    std::set<RelationId> changed = changedInNextTick(cut.program(), cut.moving());
    for (const RuleRef ref : cut.moving()) {
        const Rule& rule = cut.program().rule(ref);
        if (rule.kind != RuleKind::SameTick) continue;
        const RelationId id = *rule.head.relation();
        if (!moving.needsInput(id) && !moving.staysWhenIdle(id)) changed.insert(id);
    }
    return changed;
}

}  // namespace

bool logsOrMayFail(const Cut& cut, const Rule& rule) {
    return (rule.kind != RuleKind::Message && cut.usage(*rule.head.relation()).logged) || mayFail(rule);
}

Objections harmOfMixedViews(const Cut& cut, const analysis::Idleness& staying, const analysis::Idleness& moving,
                            const std::set<RelationId>& copied) {
    const CheckedProgram& program = cut.program();
    const auto isView = [&](RuleRef ref) { return cut.moves(ref) && !moving.triggerOf(program.rule(ref)); };
    std::set<RelationId> late =
        downstreamOf(cut, changedInNextTick(program, cut.staying()), [&](RuleRef ref) { return !cut.moves(ref); });
    std::erase_if(late, [&](RelationId id) { return !copied.contains(id); });
    std::ranges::copy_if(copied, std::inserter(late, late.end()),
                         [&](RelationId id) { return !staying.staysWhenIdle(id); });
    const bool mayLose = std::ranges::any_of(late, [&](RelationId id) { return !cut.lifetimes().of(id).lasting; });
    late = downstreamOf(cut, std::move(late), isView);
    const std::set<RelationId> early = downstreamOf(cut, changedAfterInput(cut, moving), isView);

    // A join of facts that last is only late. Anything else can have facts that the original never had.
    std::set<RuleRef> inventing;
    std::set<RelationId> invented;
    for (const RuleRef ref : cut.moving()) {
        const std::vector<const Atom*> atoms = program.dynamicAtoms(program.rule(ref));
        const auto readsFrom = [&](const std::set<RelationId>& relations) {
            return std::ranges::any_of(atoms, [&](const Atom* atom) { return relations.contains(*atom->relation()); });
        };
        const auto mayGo = [&](const Atom* atom) {
            return atom->negated || !cut.lifetimes().of(*atom->relation()).lasting;
        };
        if (!isView(ref) || !readsFrom(late) || !readsFrom(early)) continue;
        if (!mayLose && !findAggregate(program.rule(ref)) && std::ranges::none_of(atoms, mayGo)) continue;
        inventing.insert(ref);
        if (program.rule(ref).kind == RuleKind::SameTick) invented.insert(*program.rule(ref).head.relation());
    }
    for (const RelationId id : downstreamOf(cut, std::move(invented), isView))
        std::ranges::copy_if(cut.usage(id).readers, std::inserter(inventing, inventing.end()), isView);

    Objections objections;
    for (const RuleRef ref : inventing) {
        const Rule& rule = program.rule(ref);
        const bool logs = rule.kind == RuleKind::SameTick && cut.usage(*rule.head.relation()).logged;
        if ((!logs && !mayFail(rule)) || analysis::IdleProofs(moving).needsInput(rule)) continue;
        objections.push_back(
            {fmt::format("{} could {} between two batches, when it sees new state of its own half "
                         "beside old state of the other",
                         mention(program, ref), logs ? "log a wrong fact" : "overflow or divide by zero"),
             {ref},
             "move all the state that it reads, or let an input trigger it"});
    }
    return objections;
}

}  // namespace perdix::rewrite
