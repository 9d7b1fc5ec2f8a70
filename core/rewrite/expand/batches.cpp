// A batch is one message, with a number and a set for each relation. The receiver applies one a tick, in order, and
// then forgets it; each side keeps one number for each peer.
#include <fmt/format.h>

#include <algorithm>

#include "core/analysis/idleness.h"
#include "core/language/revision.h"
#include "core/rewrite/expand/expansion.h"
#include "core/rewrite/expand/staging.h"
#include "core/rewrite/expand/stream.h"
#include "core/rewrite/naming.h"

namespace perdix {
namespace {

/// The sets of a batch, as arguments: the one at `only` as `set` and the others as `_`, or else all by name.
std::string setArguments(std::size_t count, std::optional<std::size_t> only) {
    std::vector<std::string> names;
    names.reserve(count);
    for (std::size_t i = 0; i < count; ++i)
        names.push_back(!only ? fmt::format("set{}", i + 1) : i == *only ? "set" : "_");
    return fmt::format("{}", fmt::join(names, ", "));
}

void writeRelation(Stream& stream, const Relation& relation, std::size_t position, std::size_t count,
                   std::string& sets) {
    RuleWriter writer = stream.writer.within(relation.name);
    writer.bind("r", relation.name).bindColumns(attributeNames(relation)).bind("itsSet", setArguments(count, position));
    for (Rule& rule : stream.sender.rules) {
        if (rule.batches() && rule.head.name == relation.name) rule = stagedAs(rule, writer["out"]);
    }
    writer.write(stream.sender, R"(
        # Packs `${r}` into a set for each receiver.
        ${due}(to) :- ${out}(${x} to)
        ${set}(to, cert<${item}>) :- ${out}(${x} to))");
    if (count > 1) writer.write(stream.sender, "${set}(to, {}) :- ${due}(to), !${out}(${x} to)");
    sets += fmt::format(", {}(to, set{})", writer["set"], position + 1);
    writer.write(stream.receiver, R"(
        # Unpacks `${r}`.
        ${r}(${x}) :- ${applied}(from, k), ${waiting}(from, k, ${itsSet}), $element(set, ${item}))");
}

void writeSender(Stream& stream) {
    stream.writer.write(stream.sender, R"(
        # Numbers the batches for each node of `${receiver}`, and sends each once.
        ${number}(to, 1) :- ${due}(to), !${last}(to, _)
        ${number}(to, k + 1) :- ${due}(to), ${last}(to, k)
        ${newest}(to, k) :- ${number}(to, k)
        ${newest}(to, k) :- ${last}(to, k), !${due}(to)
        ${last}(to, k) :+ ${newest}(to, k)
        ${batch}@to(me, k, ${sets}) :~ ${number}(to, k), $physicalAddress(me) ${packed})");
}

void writeReceiver(Stream& stream) {
    stream.writer.write(stream.receiver, R"(
        # Applies the batches of `${sender}` in order, one a tick, and forgets them.
        ${waiting}(from, k, ${sets}) :- ${batch}(from, k, ${sets})
        ${waiting}(from, k, ${sets}) :+ ${waiting}(from, k, ${sets}), !${applied}(from, k)
        ${ready}(from, 1) :- ${waiting}(from, 1, ${anySets})
        ${ready}(from, k + 1) :- ${done}(from, k), ${waiting}(from, k + 1, ${anySets})
        ${applied}(choose<from>, choose<k>) :- ${ready}(from, k) ${permit}
        ${done}(from, k) :+ ${applied}(from, k)
        ${done}(from, k) :+ ${done}(from, k), !${applied}(from, _))");
}

/// Only a message tells a node that it has settled, since it takes none before.
void writeNudge(Stream& stream) {
    stream.writer.write(stream.receiver, R"(
        # A batch is applied only when a message arrives, so that the node has settled after the one before.
        ${arrival}() :- ${batch}(_, _, ${anySets})
        ${arrival}() :- ${nudge}()
        ${justApplied}() :+ ${applied}(_, _)
        ${nudge}@me() :~ ${justApplied}(), ${ready}(_, _), !${arrival}(), $physicalAddress(me))");
}

bool settlesAtOnce(const Analyses& analyses, ComponentId id) {
    const Idleness idleness(analyses, id, analyses.program().rulesOf(id), ownInputs(analyses, id));
    return idleness.nonQuiescentRules().empty();
}

void spellOut(Stream& stream, const std::set<RelationId>& relations) {
    RuleWriter& writer = stream.writer;
    const bool coordinated = stream.origin == RuleOrigin::CoordinatedBatch;
    const bool nudges = !coordinated && !settlesAtOnce(stream.analyses, stream.receiverId);
    writer.bind("sender", stream.sender.name).bind("receiver", stream.receiver.name);
    writer.bind("sets", setArguments(relations.size(), std::nullopt))
        .bind("anySets", setArguments(relations.size(), relations.size()));
    writer.bind("permit", coordinated ? fmt::format(", {}(k)", writer["committed"])
                          : nudges    ? fmt::format(", {}()", writer["arrival"])
                                      : "");
    for (const char* shared : {"due", "applied", "waiting", "batch"}) writer[shared];
    if (coordinated) coordinate(stream);
    std::string packed;
    std::size_t position = 0;
    for (const RelationId id : relations)
        writeRelation(stream, stream.analyses.program().relations[id], position++, relations.size(), packed);
    writer.bind("packed", packed);
    if (stream.origin == RuleOrigin::AcknowledgedBatch) holdMessages(stream);
    writeSender(stream);
    writeReceiver(stream);
    if (nudges) writeNudge(stream);
}

}  // namespace

std::optional<Program> spellOutBatches(const Analyses& analyses) {
    const CheckedProgram& program = analyses.program();
    std::map<std::tuple<ComponentId, ComponentId, RuleOrigin>, std::set<RelationId>> streams;
    for (const ComponentId receiver : program.syntax.components.ids()) {
        for (const RelationId id : program.relations.ids()) {
            const RelationUsage& usage = analyses.usage(receiver)[id];
            if (usage.stream) streams[{*usage.stream, receiver, program.rule(usage.senders.front()).origin}].insert(id);
        }
    }
    if (streams.empty()) return std::nullopt;
    Program result = program.syntax;
    Names taken = takenNames(program);
    for (const auto& [ends, relations] : streams) {
        const auto& [sender, receiver, origin] = ends;
        const std::string& owner = program.component(origin == RuleOrigin::Batch ? receiver : sender).name;
        Stream stream{analyses,
                      origin,
                      sender,
                      receiver,
                      result.components[sender],
                      result.components[receiver],
                      RuleWriter(RuleOrigin::Mechanism, owner, taken)};
        spellOut(stream, relations);
    }
    return result;
}

}  // namespace perdix
