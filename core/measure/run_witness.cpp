#include "core/measure/run_witness.h"

#include <algorithm>

#include "core/runtime/driver/fact_witness.h"

namespace perdix::measure {

bool RunWitness::take(const runtime::Frame& frame) {
    if (frame.kind != runtime::FrameKind::LogicalTime) return false;
    time_ = std::max(time_, runtime::control::read<runtime::control::LogicalTime>(frame).time);
    return true;
}

void RunWitness::sending(const SendEvent& input) {
    cluster_.outboxes().tell(input.to, runtime::control::LogicalTime{time_});
    // It may answer any turn of this time, so it comes after those of all nodes.
    const NodeId afterAll(deployment_.nodes().size() + testimony_.size());
    testimony_.push_back({{time_, afterAll}, runtime::control::Sight::FirstSent, input.to, input.fact});
}

Testimony RunWitness::collect() {
    cluster_.tellAll(runtime::control::SightingsRequest{time_});
    for (std::size_t due = cluster_.nodes().size(); due > 0;) {
        cluster_.exchange(Instant::max());
        cluster_.deliver([&](NodeId from, const runtime::Frame& frame) {
            if (frame.kind == runtime::FrameKind::SightingsEnd) --due;
            if (frame.kind != runtime::FrameKind::Sighting) return;
            const auto sighting = runtime::control::read<runtime::control::Sighting>(frame);
            if (sighting.at >= deployment_.nodes().size()) throw runtime::WireError("a sighting is of another run");
            testimony_.push_back(
                {{sighting.time, from, sighting.tick}, sighting.sight, NodeId(sighting.at), runtime::factOf(sighting)});
        });
    }
    std::ranges::sort(testimony_, {}, &WitnessedFact::time);
    return std::move(testimony_);
}

}  // namespace perdix::measure
