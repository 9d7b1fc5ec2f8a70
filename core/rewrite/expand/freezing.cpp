// A partition that gets a batch from its coordinator freezes, and votes. When all have voted the coordinator commits,
// and that is the moment at which the batch counts as taken: no partition is then between keyed inputs that come before
// it and ones that come after.
#include <algorithm>

#include "core/rewrite/expand/batching.h"
#include "core/rewrite/expand/staging.h"
#include "core/rewrite/naming.h"

namespace perdix::rewrite {
namespace {

void deferInput(RuleWriter writer, const Relation& input, Component& partitions) {
    writer.bind("r", input.name).bindColumns(attributeNames(input));
    for (Rule& rule : partitions.rules) renameRelation(rule, input.name, writer["taken"]);
    renameDeclarations(partitions, input.name, writer["taken"]);
    writer.write(partitions, R"(
        # `${r}` waits while the partition is frozen.
        ${deferred}(${x}) :- ${r}(${x})
        ${deferred}(${x}) :+ ${deferred}(${x}), ${frozen}()
        ${taken}(${x}) :- ${deferred}(${x}), !${frozen}())");
}

void assemble(RuleWriter writer, const Relation& relation, Batching& batching) {
    bindSealed(writer, relation);
    for (Rule& rule : std::exchange(batching.receiver.rules, {})) {
        if (rule.head.name != relation.name || !batching.channel.gatheredSeals.contains(rule.uid)) {
            batching.receiver.rules.push_back(std::move(rule));
            continue;
        }
        std::ranges::move(stagedSeal(rule, writer["heads"], writer["rows"]),
                          std::back_inserter(batching.receiver.rules));
    }
    writer.write(batching.receiver, R"(
        # Sends this partition's share of each bundle of `${r}` to the coordinator, even if it is empty.
        ${headSet}(cert<(to, ${x})>) :- ${heads}(${x} to)
        ${rowSet}(cert<(to, ${y} ${x})>) :- ${rows}(${y} ${x} to)
        ${rowSet}({}) :- ${headSet}(_), !${rows}(${y} ${x} to)
        ${share}@from(me, k, heads, rows) :~ ${applied}(from, k), ${headSet}(heads), ${rowSet}(rows), $physicalAddress(me))");
    writer.write(batching.sender, R"(
        # Puts the bundles of `${r}` together, once every partition has sent its share.
        ${shares}(p, k, heads, rows) :- ${share}(p, k, heads, rows)
        ${shares}(p, k, heads, rows) :+ ${shares}(p, k, heads, rows), ${partial}(k)
        ${partial}(k) :- ${shares}(p, k, _, _), $partitionsOf(p, q), !${shares}(q, k, _, _)
        ${freeHeads}(${x} to) :- ${shares}(_, k, heads, _), !${partial}(k), $element(heads, (to, ${x}))
        ${freeRows}(${y} ${x} to) :- ${shares}(_, k, _, rows), !${partial}(k), $element(rows, (to, ${y} ${x})))");
    writeSealing(writer, relation, batching.sender);
}

}  // namespace

void coordinate(Batching& batching) {
    const CheckedProgram& program = batching.analyses.program();
    RuleWriter& writer = batching.writer;
    writer["frozen"];
    for (const RelationId id : program.relations.ids()) {
        const RelationUsage& usage = batching.analyses.usage(batching.receiverId)[id];
        if (usage.received() && !usage.stream && !usage.readers.empty())
            deferInput(writer.within(program.relations[id]), program.relations[id], batching.receiver);
    }
    std::set<RelationId> shared;
    for (const Rule& rule : program.component(batching.receiverId).rules) {
        if (batching.channel.gatheredSeals.contains(rule.uid)) shared.insert(*rule.head.relation());
    }
    for (const RelationId id : shared) assemble(writer.within(program.relations[id]), program.relations[id], batching);
    writer.write(batching.receiver, R"(
        # Freezes and votes on each batch, and thaws when all that it has are committed and applied.
        ${frozen}() :- ${waiting}(_, _, ${anySets})
        ${vote}@from(me, k) :~ ${batch}(from, k, ${anySets}), $physicalAddress(me)
        ${committed}(k) :- ${commit}(k)
        ${committed}(k) :+ ${committed}(k), !${applied}(_, k))");
    writer.write(batching.sender, R"(
        # Commits a batch once every partition has frozen for it.
        ${votes}(p, k) :- ${vote}(p, k)
        ${votes}(p, k) :+ ${votes}(p, k), ${undecided}(k)
        ${undecided}(k) :- ${votes}(p, k), $partitionsOf(p, q), !${votes}(q, k)
        ${commit}@p(k) :~ ${votes}(p, k), !${undecided}(k))");
}

}  // namespace perdix::rewrite
