// Finds the channels whose messages can each be handled on the spot, as a tick of their own. All the rules that such a
// message can reach are linear: each reads one fact that came of the message, and otherwise only facts that last.
//
//   p2b@p(me, b, s, highest) :~ p2a(p, b, s, _), promise(highest), self(me)       is linear in `p2a`
//
// Such a tick changes nothing that the node derives, so the node is as settled after it as before. It may add to a
// persisted relation, if only the ticks of other input read that.
#pragma once

#include <map>
#include <set>

#include "core/analysis/usage.h"
#include "core/engine/plan.h"

namespace perdix::generate {

struct LinearHandler {
    ChannelId channel;
    engine::TableId input;
    /// Each comes after those that give it facts.
    std::vector<const engine::RulePlan*> rules{};
    /// The tables to which one message may give the same row twice, which must count only once.
    std::set<engine::TableId> withDuplicates{};
};

/// No handler takes, derives or sends a fact of a watched relation, since only the engine can show those.
std::vector<LinearHandler> findLinearHandlers(const Executable& executable, ComponentId component,
                                              const ComponentUsage& usage, const Names& watched);

}  // namespace perdix::generate
