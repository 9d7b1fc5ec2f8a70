// A batch is one message, with a number and a set for each relation. The receiver applies one a tick, in order, and
// then forgets it; each side keeps one number for each peer.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "core/analysis/induction/idle_proofs.h"
#include "core/language/renaming.h"
#include "core/rewrite/expand/batching.h"
#include "core/rewrite/expand/expansion.h"
#include "core/rewrite/expand/staging.h"
#include "core/rewrite/naming.h"

namespace perdix::rewrite {
namespace {

/// The sets of a batch, as arguments: the one at `only` as `set` and the others as `_`, or else all by name.
std::string setArguments(std::size_t count, std::optional<std::size_t> only) {
    std::vector<std::string> names;
    names.reserve(count);
    for (std::size_t i = 0; i < count; ++i)
        names.push_back(!only ? fmt::format("set{}", i + 1) : i == *only ? "set" : "_");
    return fmt::format("{}", fmt::join(names, ", "));
}

void writeRelation(Batching& batching, RelationId id, std::size_t position, std::size_t count, std::string& sets) {
    RuleWriter writer = batching.writer.within(id);
    writer.bindColumns(attributeNames(batching.analyses.program().relations[id]))
        .bind("itsSet", setArguments(count, position));
    for (Rule& rule : batching.sender.rules) {
        if (batching.channel.rules.contains(rule.uid) && language::refersTo(rule.head, id))
            rule = stagedAs(rule, writer["out"]);
    }
    writer.write(batching.sender, R"(
        # Packs `${r}` into a set for each receiver.
        ${due}(to) :- ${out}(${x} to)
        ${set}(to, cert<${item}>) :- ${out}(${x} to))");
    if (count > 1) writer.write(batching.sender, "${set}(to, {}) :- ${due}(to), !${out}(${x} to)");
    sets += fmt::format(", {}(to, set{})", writer["set"], position + 1);
    writer.write(batching.receiver, R"(
        # Unpacks `${r}`.
        ${r}(${x}) :- ${applied}(from, k), ${waiting}(from, k, ${itsSet}), $element(set, ${item}))");
}

void writeSender(Batching& batching) {
    batching.writer.write(batching.sender, R"(
        # Numbers the batches for each node of `${receiver}`, and sends each once.
        ${number}(to, 1) :- ${due}(to), !${last}(to, _)
        ${number}(to, k + 1) :- ${due}(to), ${last}(to, k)
        ${newest}(to, k) :- ${number}(to, k)
        ${newest}(to, k) :- ${last}(to, k), !${due}(to)
        ${last}(to, k) :+ ${newest}(to, k)
        ${batch}@to(me, k, ${sets}) :~ ${number}(to, k), $physicalAddress(me) ${packed})");
}

void writeReceiver(Batching& batching) {
    batching.writer.write(batching.receiver, R"(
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
void writeNudge(Batching& batching) {
    batching.writer.write(batching.receiver, R"(
        # A batch is applied only when a message arrives, so that the node has settled after the one before.
        ${arrival}() :- ${batch}(_, _, ${anySets})
        ${arrival}() :- ${nudge}()
        ${justApplied}() :+ ${applied}(_, _)
        ${nudge}@me() :~ ${justApplied}(), ${ready}(_, _), !${arrival}(), $physicalAddress(me))");
}

/// The original took a tick without input between two inputs, and may have logged in that tick alone:
///
///     journal(k) :- kept(k), !get(_)
bool logsBetweenInputs(const Analyses& analyses, ComponentId id, const analysis::Idleness& idleness) {
    const CheckedProgram& program = analyses.program();
    std::vector<RelationId> upstream = program.relations.ids();
    std::erase_if(upstream,
                  [&](RelationId one) { return !analyses.usage(id)[one].logged || !idleness.gainsWhenIdle(one); });
    for (std::size_t next = 0; next < upstream.size(); ++next) {
        for (const RuleRef ref : idleness.deriversOf(upstream[next])) {
            const Rule& rule = program.rule(ref);
            if (carriesForward(rule)) continue;
            if (findAggregate(rule)) return true;
            for (const Atom* atom : program.dynamicAtoms(rule)) {
                if (atom->negated) return true;
                if (std::ranges::count(upstream, *atom->relation()) == 0) upstream.push_back(*atom->relation());
            }
        }
    }
    return false;
}

void writePause(Batching& batching) {
    batching.writer.write(batching.receiver, R"(
        # Leaves a tick between two batches, in which the rules may write to a log.
        ${paused}() :+ ${applied}(_, _))");
}

std::set<RelationId> relationsIn(const Batching& batching) {
    std::set<RelationId> relations;
    for (const Rule& rule : batching.analyses.program().component(batching.senderId).rules) {
        if (batching.channel.rules.contains(rule.uid)) relations.insert(*rule.head.relation());
    }
    return relations;
}

void spellOut(Batching& batching) {
    const std::set<RelationId> relations = relationsIn(batching);
    RuleWriter& writer = batching.writer;
    const bool coordinated = batching.channel.ordering == language::Ordering::Total;
    const Analyses& analyses = batching.analyses;
    const ComponentId receiver = batching.receiverId;
    const analysis::Idleness idleness(analyses, receiver, analyses.program().rulesOf(receiver),
                                      analysis::ownInputs(analyses, receiver));
    const bool nudges =
        !coordinated && !analysis::IdleProofs(idleness).nonQuiescentRules(analysis::Asking::UntilOneFails).empty();
    const bool pauses = !nudges && logsBetweenInputs(analyses, receiver, idleness);
    writer.bind("sender", batching.sender.name).bind("receiver", batching.receiver.name);
    writer.bind("sets", setArguments(relations.size(), std::nullopt))
        .bind("anySets", setArguments(relations.size(), relations.size()));
    writer.bind("permit", coordinated ? fmt::format(", {}(k)", writer["committed"])
                          : nudges    ? fmt::format(", {}()", writer["arrival"])
                                      : "");
    if (pauses) writer.bind("permit", fmt::format("{}, !{}()", writer["permit"], writer["paused"]));
    for (const char* shared : {"due", "applied", "waiting", "batch"}) writer[shared];
    if (coordinated) coordinate(batching);
    std::string packed;
    std::size_t position = 0;
    for (const RelationId id : relations) writeRelation(batching, id, position++, relations.size(), packed);
    writer.bind("packed", packed);
    if (batching.channel.acknowledgement == language::Acknowledgement::Awaited) holdMessages(batching);
    writeSender(batching);
    writeReceiver(batching);
    if (nudges) writeNudge(batching);
    if (pauses) writePause(batching);
}

/// A sender that awaits acknowledgements holds all its other messages back, and the batches and acknowledgements of
/// other channels are such messages. So those channels must be spelt out first.
bool comesLater(const language::Placement::Channel& channel, const language::Placement& placement) {
    const auto isAwaited = [](const auto& one) { return one.acknowledgement == language::Acknowledgement::Awaited; };
    return isAwaited(channel) && std::ranges::any_of(placement.channels(), [&](const auto& other) {
               return (isAwaited(other) ? other.to : other.from) == channel.from;
           });
}

}  // namespace

std::optional<language::Revision> spellOutBatches(const Analyses& analyses) {
    const CheckedProgram& program = analyses.program();
    // The order of the program decides the order of the generated rules, whatever the order of the steps was.
    std::map<std::tuple<ComponentId, ComponentId, language::Ordering, language::Acknowledgement>,
             const language::Placement::Channel*>
        channels;
    for (const language::Placement::Channel& channel : language::placementOf(program).channels()) {
        channels[{*language::componentWith(program, channel.from), *language::componentWith(program, channel.to),
                  channel.ordering, channel.acknowledgement}] = &channel;
    }
    if (channels.empty()) return std::nullopt;

    language::Revision result(program);
    result.placement = {};
    for (const auto& [place, channel] : channels) {
        if (comesLater(*channel, language::placementOf(program))) {
            result.placement.connect(*channel);
            continue;
        }
        const auto& [sender, receiver, ordering, acknowledgement] = place;
        // The generated relations are named after the component that the step added.
        const bool senderIsNewer =
            ordering == language::Ordering::Total || acknowledgement == language::Acknowledgement::Awaited;
        const std::string& prefix = program.component(senderIsNewer ? sender : receiver).name;
        Batching batching{analyses,
                          *channel,
                          sender,
                          receiver,
                          result.syntax.components[sender],
                          result.syntax.components[receiver],
                          RuleWriter(result, {language::RuleRole::Mechanism, *channel->rules.begin()}, prefix)};
        spellOut(batching);
    }
    return result;
}

}  // namespace perdix::rewrite
