#pragma once

#include <cstddef>
#include <set>
#include <vector>

#include "core/engine/executable.h"

namespace perdix::simulate {

/// One fact that the client sends to one node.
struct ScenarioInput {
    NodeId to;
    ChannelId channel;
    Fact fact;
    /// The `.send` line that it comes from.
    const ClientInput* line = nullptr;
};

/// The scenario's inputs. A `.send` with no instance gives one for each.
std::vector<ScenarioInput> scenarioInputs(const Executable& executable);

/// The pattern is made of values and `_`.
bool matches(const Atom& pattern, const Fact& fact);

/// Whether the client may send the input, once it has received these outputs.
bool isEnabled(const ScenarioInput& input, const std::set<Fact>& outputs);

}  // namespace perdix::simulate
