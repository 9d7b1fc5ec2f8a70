#pragma once

#include <optional>
#include <set>
#include <vector>

#include "core/engine/executable.h"
#include "core/language/fact_pattern.h"
#include "core/simulate/trace.h"

namespace perdix::simulate {

/// One input, which a client sends once.
struct ScenarioInput {
    /// Unset if the outputs that it waits for choose the node.
    std::optional<NodeId> to;
    ChannelId channel;
    /// With the node, and with the values that no output has a say in.
    language::FactPattern pattern;
    /// The `.send` line that it comes from.
    const ClientInput* line = nullptr;

    /// Whether there is just one way to send it, whatever the outputs are.
    bool isFixed() const { return to && pattern.fact(); }
};

/// The scenario's inputs. A `.send` with no instance gives one for each.
std::vector<ScenarioInput> scenarioInputs(const Executable& executable);

/// The ways to send it that these outputs allow, in the order of their nodes and facts. The client may choose any one.
/// A match for which a calculation fails, or which names no instance, is no way.
std::vector<SendEvent> waysToSend(const ScenarioInput& input, const Deployment& deployment,
                                  const std::set<Fact>& outputs);

/// The first client that the input names, or else `client[0]`.
NodeId senderOf(const Fact& input, const Deployment& deployment);

}  // namespace perdix::simulate
