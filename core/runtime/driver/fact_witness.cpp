#include "core/runtime/driver/fact_witness.h"

#include <algorithm>
#include <utility>

#include "core/engine/encoding.h"
#include "core/runtime/wire/rows.h"

namespace perdix::runtime {

FactWitness::FactWitness(const Executable& executable, Names watched, Outboxes& outboxes)
    : executable_(executable),
      watched_(std::move(watched)),
      outboxes_(outboxes),
      stamps_(executable.deployment().nodes().size()) {}

bool FactWitness::isWatched(ChannelId channel) const {
    const Channel& shape = executable_.channels()[channel];
    const auto& relations = executable_.program().relations;
    return watched_.contains(shape.name) ||
           (shape.bundle && watched_.contains(relations[relations[shape.relation].sealing->marker].name));
}

void FactWitness::note(std::vector<Fact> facts) {
    for (Fact& fact : facts) {
        if (watched_.contains(fact.relation)) sightings_.try_emplace(std::move(fact), FirstTime{time_, tick_});
    }
}

void FactWitness::received(const Frame& frame) {
    if (isWatched(frame.channel)) std::ranges::move(readFacts(frame, executable_), std::back_inserter(inputs_));
}

void FactWitness::sending(NodeId to, ChannelId channel, Row row, const engine::Heap& heap) {
    stamp(to);
    const Deployment& deployment = executable_.deployment();
    if (!deployment[to].isClient() || !isWatched(channel)) return;
    note(
        executable_.factsOf(channel, engine::toValues(row, executable_.channels()[channel].columns, deployment, heap)));
}

void FactWitness::tickEnded(const engine::Node& node) {
    engine::TickFacts facts = node.tickFacts();
    note(std::exchange(inputs_, {}));
    note(std::move(facts.transient));
    note(std::move(facts.lasting));
    ++tick_;
}

void FactWitness::advanced() {
    ++time_;
    tick_ = 0;
}

void FactWitness::stamp(NodeId peer) {
    if (std::exchange(stamps_[peer], time_) != time_) outboxes_.tell(peer, control::LogicalTime{time_});
}

// Later turns come after `until`, so no fact that another node reports can follow from one that is left out here.
void FactWitness::testify(NodeId controller, std::uint64_t until) {
    heard(until);
    for (const auto& [fact, first] : sightings_) {
        if (first.time > until) continue;
        outboxes_.tell(controller, control::Sighting{first.time, first.tick, fact.relation,
                                                     engine::encodeValue({Tuple{fact.values}})});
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
