#pragma once

#include <chrono>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/engine/deployment.h"

namespace perdix::engine {
struct ComponentPlan;
}  // namespace perdix::engine

namespace perdix {

/// One shape of message.
struct Channel {
    RelationId relation;
    std::string name;
    /// For a bundle: the columns of the `…Sealed` relation, and last the sealed facts as one set of tuples.
    std::vector<TypeKind> columns;
    /// The message is what a `seal` sends, and the receiving Node unpacks it.
    bool bundle = false;
};

struct Timer {
    RelationId relation;
    std::string name;
    /// The shortest, if it draws each one from a range.
    std::chrono::microseconds period{};
    std::chrono::microseconds longestPeriod = period;
};

struct CompileOptions {
    /// The load generators, or the scenario's clients.
    int clientCount = 1;
    /// The run's cryptographic keys are made from it.
    std::string keySeed;
    /// Whether `Node::facts` must be complete. If not, some relations that only one rule reads are never stored.
    bool showsEveryFact = true;
    /// The program is served, so every connection is a further client.
    bool hasOutsideClients = false;
};

/// A program compiled for one run. It never changes, and compiling one program twice gives the same ids.
class Executable {
public:
    Executable(ProgramPtr program, CompileOptions options);
    Executable(const Executable&) = delete;
    Executable& operator=(const Executable&) = delete;
    ~Executable();

    const CheckedProgram& program() const { return *program_; }
    const ProgramPtr& programPtr() const { return program_; }
    const CompileOptions& options() const { return options_; }
    const Deployment& deployment() const { return deployment_; }
    const IdVector<ChannelId, Channel>& channels() const { return channels_; }
    /// The channel for single facts of a sent relation, such as the `message` or `output` of a ClientInput.
    ChannelId channelOf(RelationId relation) const;
    /// What a message gives its receiver: one fact, or a bundle's facts and last its `…Sealed` fact.
    std::vector<Fact> factsOf(ChannelId channel, const std::vector<Value>& message) const;
    const IdVector<TimerId, Timer>& timers(ComponentId component) const;
    const engine::ComponentPlan& plan(ComponentId component) const;

private:
    ProgramPtr program_;
    CompileOptions options_;
    Deployment deployment_;
    IdVector<ChannelId, Channel> channels_;
    std::vector<engine::ComponentPlan> plans_;
};

using ExecutablePtr = std::shared_ptr<const Executable>;

}  // namespace perdix
