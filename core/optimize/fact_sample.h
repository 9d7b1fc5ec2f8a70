// What a workload's facts look like. A profile counts facts, but cannot say how their values spread, or how large one
// is that never travels.
#pragma once

#include <map>
#include <stop_token>
#include <string>
#include <vector>

#include "core/engine/word.h"
#include "core/language/checked_program.h"

namespace perdix::optimize {

using FactRows = std::vector<std::vector<Value>>;
using CommandShares = std::map<std::string, std::map<NodeId, double>>;

struct SampledRelation {
    /// Of the node that had most, each as often as the ticks with input in which it held or came to last.
    FactRows rows;
    /// How many of those differ.
    std::size_t distinct = 0;
};

class FactSample {
public:
    /// Plays a thousand commands of the `.workload` in this process, or fewer where they are slow. It ends early, with
    /// what it has, if a rule fails.
    explicit FactSample(const ProgramPtr& program, const std::stop_token& stop = {});

    /// Unset if no command was answered, since the sample then shows only a part of the protocol.
    std::optional<double> perCommand(std::size_t rows) const;
    /// Empty if the component had no such fact.
    const SampledRelation& of(ComponentId component, const std::string& relation) const;
    const FactRows& staticFacts(const std::string& relation) const;
    /// For each relation that clients send and each node, the part of all commands that it gets in that way.
    const CommandShares& commandShares() const { return commandShares_; }

private:
    CommandShares commandShares_;
    std::size_t commands_ = 0;
    bool answered_ = false;
    std::map<std::pair<ComponentId, std::string>, SampledRelation> relations_;
    std::map<std::string, FactRows> statics_;
};

}  // namespace perdix::optimize
