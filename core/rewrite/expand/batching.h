// What the parts of the batching mechanism share. It is spelt out after routing, so every destination is a process.
#pragma once

#include "core/analysis/analyses.h"
#include "core/rewrite/rule_writer.h"

namespace perdix::rewrite {

/// One batched channel, while its mechanism is being written.
struct Batching {
    const Analyses& analyses;
    const language::Placement::Channel& channel;
    ComponentId senderId;
    ComponentId receiverId;
    Component& sender;
    Component& receiver;
    /// The sender has `${number}(to, k)` in the tick in which it sends batch `k`, and `${newest}(to, k)` from then on.
    /// The receiver has `${waiting}(from, k, …)` until, and `${applied}(from, k)` in, the tick in which it applies it.
    RuleWriter writer;
};

/// Makes each other message of the sender wait until the batches so far are acknowledged.
void holdMessages(Batching& batching);

/// Makes every partition stop taking keyed input before any applies a batch, and puts shares of seals together.
void coordinate(Batching& batching);

}  // namespace perdix::rewrite
