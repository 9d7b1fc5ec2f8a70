#include "core/measure/run_witness.h"

#include <algorithm>

#include "core/runtime/driver/fact_witness.h"

namespace perdix::measure {

bool RunWitness::take(const runtime::Frame& frame) {
    if (frame.kind != runtime::FrameKind::LogicalTime) return false;
    time_ = std::max(time_, runtime::control::read<runtime::control::LogicalTime>(frame).time);
    return true;
}

void RunWitness::stamp(NodeId receiver) {
    cluster_.outboxes().tell(receiver, runtime::control::LogicalTime{time_});
}

simulate::HeldFacts RunWitness::collect() {
    simulate::HeldFacts held;
    cluster_.tellAll(runtime::control::SightingsRequest{time_});
    for (std::size_t due = cluster_.nodes().size(); due > 0;) {
        cluster_.exchange(Instant::max());
        cluster_.deliver([&](NodeId from, const runtime::Frame& frame) {
            if (frame.kind == runtime::FrameKind::SightingsEnd) --due;
            if (frame.kind != runtime::FrameKind::Sighting) return;
            const auto sighting = runtime::control::read<runtime::control::Sighting>(frame);
            held.add(runtime::factOf(sighting), {sighting.time, from, sighting.tick});
        });
    }
    return held;
}

}  // namespace perdix::measure
