// A partition that gets a batch from its coordinator freezes, and votes. When all have voted the coordinator commits,
// and that is the moment at which the batch counts as taken: no partition is then between keyed inputs that come before
// it and ones that come after.
//
// A frozen partition puts off its vote on any newer batch until it has thawed for a tick, in which it takes the keyed
// inputs that wait. So they are served however fast batches come. It does vote at once on an older batch that comes
// late, since it cannot apply the newer one, and thaw, without that.
#include <algorithm>

#include "core/language/renaming.h"
#include "core/rewrite/expand/batching.h"
#include "core/rewrite/expand/staging.h"
#include "core/rewrite/naming.h"

namespace perdix::rewrite {
namespace {

/// A log of the input keeps its name, and so has each fact from its arrival. `Arrivals` has seen to derived facts.
void deferInput(RelationId input, Batching& batching) {
    const CheckedProgram& program = batching.analyses.program();
    Component& partitions = batching.receiver;
    RuleWriter writer = batching.writer.within(input);
    writer.bindColumns(attributeNames(program.relations[input]));
    for (Rule& rule : partitions.rules) language::rename(rule, input, writer["taken"]);
    for (Declaration& one : partitions.declarations) {
        if (one.kind == DeclarationKind::AssumeForgettable &&
            program.findRelation(batching.receiverId, one.name) == input)
            one.name = writer["taken"];
    }
    writer.write(partitions, R"(
        # `${r}` waits while the partition is frozen.
        ${deferred}(${x}) :- ${r}(${x})
        ${deferred}(${x}) :+ ${deferred}(${x}), ${frozen}()
        ${taken}(${x}) :- ${deferred}(${x}), !${frozen}())");
}

void assemble(RelationId id, Batching& batching) {
    const Relation& relation = batching.analyses.program().relations[id];
    RuleWriter writer = batching.writer.within(id);
    bindSealed(writer, relation);
    for (Rule& rule : std::exchange(batching.receiver.rules, {})) {
        if (!language::refersTo(rule.head, id) || !batching.channel.gatheredSeals.contains(rule.uid)) {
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

/// What one partition sends after a batch may follow from a fact that only another has logged.
void awaitLogs(Batching& batching) {
    batching.writer.write(batching.receiver, R"(
        # Reports each batch a tick after applying it, when all that it adds to the logs is on disk.
        ${justApplied}(from, k) :+ ${applied}(from, k)
        ${logged}@from(me, k) :~ ${justApplied}(from, k), $physicalAddress(me))");
    batching.writer.write(batching.sender, R"(
        # Lets the partitions thaw once all of them have logged a batch.
        ${reports}(p, k) :- ${logged}(p, k)
        ${reports}(p, k) :+ ${reports}(p, k), ${unlogged}(k)
        ${unlogged}(k) :- ${reports}(p, k), $partitionsOf(p, q), !${reports}(q, k)
        ${thaw}@p(k) :~ ${reports}(p, k), !${unlogged}(k))");
}

}  // namespace

void coordinate(Batching& batching) {
    const CheckedProgram& program = batching.analyses.program();
    RuleWriter& writer = batching.writer;
    writer["frozen"];
    for (const RelationId id : program.relations.ids()) {
        const RelationUsage& usage = batching.analyses.usage(batching.receiverId)[id];
        if (usage.received() && !usage.stream && !usage.readers.empty()) deferInput(id, batching);
    }
    std::set<RelationId> shared;
    for (const Rule& rule : program.component(batching.receiverId).rules) {
        if (batching.channel.gatheredSeals.contains(rule.uid)) shared.insert(*rule.head.relation());
    }
    for (const RelationId id : shared) assemble(id, batching);
    writer.bind("over", batching.channel.awaitsLogs ? writer["thaw"] + "(k)" : writer["applied"] + "(from, k)");
    writer.write(batching.receiver, R"(
        # Votes on the batches that wait, and is frozen until they are over. Newer ones wait until it has thawed.
        ${voting}(from, k) :- ${waiting}(from, k, ${anySets}), !${frozen}()
        ${voting}(from, k) :- ${batch}(from, k, ${anySets}), ${voted}(from, j), k < j
        ${vote}@from(me, k) :~ ${voting}(from, k), $physicalAddress(me)
        ${voted}(from, k) :+ ${voting}(from, k)
        ${voted}(from, k) :+ ${voted}(from, k), !${over}
        ${frozen}() :- ${voted}(_, _)
        ${committed}(k) :- ${commit}(k)
        ${committed}(k) :+ ${committed}(k), !${applied}(_, k))");
    writer.write(batching.sender, R"(
        # Commits a batch once every partition has frozen for it.
        ${votes}(p, k) :- ${vote}(p, k)
        ${votes}(p, k) :+ ${votes}(p, k), ${undecided}(k)
        ${undecided}(k) :- ${votes}(p, k), $partitionsOf(p, q), !${votes}(q, k)
        ${commit}@p(k) :~ ${votes}(p, k), !${undecided}(k))");
    if (batching.channel.awaitsLogs) awaitLogs(batching);
}

}  // namespace perdix::rewrite
