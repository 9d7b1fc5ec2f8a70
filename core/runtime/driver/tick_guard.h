// Keeps a served node going when a rule fails, as `share(100 / n) :- put(n)` does on `put(0)`.
//
// - If a client's input makes a tick fail, the tick is taken back. The node goes on as if the input had been lost.
// - If anything else makes a calculation fail, the value is in the protocol already. To drop each message that touches
//   it could stall the protocol, so only that match is skipped.
// - If anything else passes a limit, the tick cannot be finished, so its message or timer is dropped.
//
// The engine cannot undo a tick. So the guard keeps a checkpoint of the node, and a journal of its input since. To take
// a tick back, it plays the journal to a new node. It then gives the failed tick's input one message at a time. A new
// checkpoint is taken when the journal is as costly to play as the last one is, so that adds a constant to each input.
#pragma once

#include <set>
#include <variant>

#include "core/engine/node.h"
#include "core/runtime/wire/outboxes.h"

namespace perdix::runtime {

/// All that a node takes from one turn into the next.
struct NodeState {
    engine::Snapshot engine;
    std::string handlers;

    std::size_t size() const { return engine.bytes.size() + handlers.size(); }
};

/// What the guard needs of the driver.
class GuardedNode : public engine::TickSink {
public:
    virtual engine::Node& node() = 0;
    /// These give input to the node's next tick. The first returns the number of rows that went to the engine.
    virtual std::size_t feed(ChannelId channel, std::string_view rows) = 0;
    virtual void fire(TimerId timer) = 0;
    /// These tick until the node has settled. The second is for input whose results have left already.
    virtual void workOffInput() = 0;
    virtual void workOffInputUnheard() = 0;
    virtual NodeState saveState() const = 0;
    /// Puts a new node with that state in its place. The limits on its ticks are lifted.
    virtual void renewFrom(const NodeState& state) = 0;
    /// The second takes back all that the sink has been given since the first.
    virtual void markResults() = 0;
    virtual void discardResults() = 0;
};

class TickGuard {
public:
    /// It tells the controller of each failure. All the arguments must outlive it.
    TickGuard(GuardedNode& host, const Executable& executable, NodeId self, NodeId controller, Outboxes& outboxes);

    /// These note what the node has been given for its next tick.
    void received(ChannelId channel, std::string_view rows);
    void fired(TimerId timer) { journal_.push_back({timer}); }

    /// Takes the place of `Node::advance`. Throws RuleFailure if the node passes a limit without any input.
    void advance();

private:
    struct EndOfTick {};
    using Source = std::variant<ChannelId, TimerId, EndOfTick>;
    struct Entry {
        Source source;
        /// Where its rows are in `rows_`.
        std::size_t begin = 0;
        std::size_t size = 0;
    };
    /// One message, or one firing.
    struct Single {
        Source source;
        std::string row;
    };
    struct Mishaps {
        /// The tick was finished without these matches.
        Diagnostics skipped;
        /// It was not finished.
        std::optional<Diagnostic> pastLimit;
        bool isOutOfMemory = false;
    };

    Mishaps attempt();
    /// Throws if the tick was not finished.
    void commit(const Mishaps& mishaps);
    /// The reason to drop such an input of that tick, if there is one.
    const Diagnostic* chargeAgainst(const Source& source, const Mishaps& mishaps) const;
    void findCulprits(const Mishaps& mishaps);
    std::vector<Single> singlesOfOpenTick() const;
    /// Plays the journal to a new node, and returns the matches that it skips.
    Diagnostics rebuild();
    void give(const Source& source, std::string_view rows);
    void drop(const Single& input, const Diagnostic& cause);
    bool isClientInput(const Source& source) const;
    void checkpoint();
    void warn(const Diagnostic& cause, std::string_view consequence);
    std::string_view rowsOf(const Entry& entry) const {
        return std::string_view(rows_).substr(entry.begin, entry.size);
    }

    GuardedNode& host_;
    const Executable& executable_;
    NodeId controller_;
    Outboxes& outboxes_;
    /// Clients send these to the node, or to its relay.
    std::set<ChannelId> clientInputs_;
    /// Unset until the node has had its first tick.
    std::optional<NodeState> checkpoint_;
    std::int64_t stepsAtCheckpoint_ = 0;
    std::vector<Entry> journal_;
    std::string rows_;
    /// The entries from this one on are for the next tick.
    std::size_t committed_ = 0;
    /// The places of the rules that fail on what the node has stored. Any input may bring that to light again, even one
    /// that deletes it, so none is blamed for these.
    std::set<std::size_t> spoiltRules_;
    std::set<std::string> warnings_;
};

}  // namespace perdix::runtime
