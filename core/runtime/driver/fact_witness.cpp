#include "core/runtime/driver/fact_witness.h"

#include <algorithm>
#include <utility>

#include "core/engine/encoding.h"
#include "core/runtime/wire/rows.h"

namespace perdix::runtime {
namespace {

using control::Sight;

bool hasPropertyOfStates(const Program& program) {
    return std::ranges::any_of(program.properties, [](const SafetyProperty& property) {
        return property.kind == PropertyKind::NeverNow || property.kind == PropertyKind::NeverFinally;
    });
}

}  // namespace

FactWitness::FactWitness(const Executable& executable, NodeId self, Names watched, Outboxes& outboxes)
    : executable_(executable),
      self_(self),
      watched_(std::move(watched)),
      outboxes_(outboxes),
      stamps_(executable.deployment().nodes().size()),
      followsPresent_(hasPropertyOfStates(executable.program().syntax)) {}

bool FactWitness::isWatched(ChannelId channel) const {
    const Channel& shape = executable_.channels()[channel];
    const auto& relations = executable_.program().relations;
    return watched_.contains(shape.name) ||
           (shape.bundle && watched_.contains(relations[relations[shape.relation].sealing->marker].name));
}

void FactWitness::note(Sight sight, NodeId at, const Fact& fact) {
    sightings_.push_back({time_, tick_, sight, at.index, fact.relation, engine::encodeValue({Tuple{fact.values}})});
}

void FactWitness::noteFirst(Sight sight, NodeId at, const std::vector<Fact>& facts) {
    for (const Fact& fact : facts) {
        if (watched_.contains(fact.relation) && seen_.emplace(at, fact).second) note(sight, at, fact);
    }
}

// A node that has settled has just had a tick without input, so the facts of that tick are its present ones.
void FactWitness::notePresentFacts(const engine::Node& node) {
    if (std::exchange(isSettled_, node.settled()) != node.settled())
        note(isSettled_ ? Sight::Settled : Sight::Unsettled, self_, {});
    if (!isSettled_) return;
    const std::vector<Fact> facts = node.factsNamed(watched_);
    const std::set<Fact> before = std::exchange(present_, {facts.begin(), facts.end()});
    for (const Fact& fact : before) {
        if (!present_.contains(fact)) note(Sight::Vanished, self_, fact);
    }
    for (const Fact& fact : present_) {
        if (!before.contains(fact)) note(Sight::Appeared, self_, fact);
    }
}

void FactWitness::received(const Frame& frame) {
    if (isWatched(frame.channel)) std::ranges::move(readFacts(frame, executable_), std::back_inserter(inputs_));
}

void FactWitness::sending(NodeId to, ChannelId channel, Row row, const engine::Heap& heap) {
    const Deployment& deployment = executable_.deployment();
    if (!deployment[to].isClient() || !isWatched(channel)) return;
    noteFirst(
        Sight::FirstSent, to,
        executable_.factsOf(channel, engine::toValues(row, executable_.channels()[channel].columns, deployment, heap)));
}

void FactWitness::tickEnded(const engine::Node& node) {
    const engine::TickFacts facts = node.tickFacts();
    noteFirst(Sight::FirstHeld, self_, std::exchange(inputs_, {}));
    noteFirst(Sight::FirstHeld, self_, facts.transient);
    noteFirst(Sight::FirstHeld, self_, facts.lasting);
    ++tick_;
}

void FactWitness::advanced(const engine::Node& node) {
    if (followsPresent_) notePresentFacts(node);
    ++time_;
    tick_ = 0;
}

void FactWitness::stamp(NodeId peer) {
    if (std::exchange(stamps_[peer], time_) != time_) outboxes_.tell(peer, control::LogicalTime{time_});
}

// Later turns come after `until`, so no fact that another node reports can follow from one that is left out here.
void FactWitness::testify(NodeId controller, std::uint64_t until) {
    heard(until);
    for (const control::Sighting& sighting : sightings_) {
        if (sighting.time <= until) outboxes_.tell(controller, sighting);
    }
    outboxes_.tell(controller, control::SightingsEnd{});
}

Fact factOf(const control::Sighting& sighting) {
    std::optional<Value> values = engine::decodeValue(sighting.values);
    Tuple* tuple = values ? std::get_if<Tuple>(&values->data) : nullptr;
    if (!tuple) throw WireError("a node reports a fact that is malformed");
    return {sighting.relation, std::move(tuple->items)};
}

}  // namespace perdix::runtime
