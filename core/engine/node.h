#pragma once

#include <cstdint>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "core/engine/compiled/search_function.h"
#include "core/engine/executable.h"
#include "core/engine/heap.h"
#include "core/engine/rule_failure.h"
#include "core/engine/rule_meter.h"
#include "core/engine/snapshot.h"
#include "core/engine/tick_sink.h"

namespace perdix::engine {

struct Store;

LimitFailure tooMuchToTrace(const Relation& culprit, const Limits& limits);

/// What held in one tick, short of what the tick before implies.
struct TickFacts {
    /// Of relations that are not persisted.
    std::vector<Fact> transient;
    /// Of persisted relations, those that hold for the first time.
    std::vector<Fact> lasting;
};

/// A node that has not settled after this many ticks takes input anyway.
inline constexpr int settlingLimit = 1000;

struct NodeOptions {
    bool timesRules = false;
    /// No message is lost, so one that stays true is sent only once where no client could tell.
    bool linksAreReliable = false;
    /// Those of which that is not true after all.
    std::vector<ChannelId> lossyChannels;
    /// The sink keeps a log that `recover` is given the facts of. It is then told what the node carries, and is not
    /// told again of the facts that were recovered.
    bool feedsWriteAheadLog = false;
    /// A match that overflows or divides by zero gives no fact, and the node goes on. Static rules still throw.
    bool skipsFailedMatches = false;
    /// The compiled form of its component's rules, if it has one.
    compiled::SearchFunctions searches{};
};

/// One node's state and ticks. The simulator and real processes both run this.
class Node {
public:
    /// Evaluates the static rules, so it may throw RuleFailure.
    Node(ExecutablePtr executable, NodeId id, const NodeOptions& options = {});
    Node(Node&&) noexcept;
    Node& operator=(Node&&) noexcept;
    ~Node();

    /// For the words of received rows. An unreceived handle lasts until the next tick ends.
    Heap& heap();
    /// These give input to the next tick. Facts that the component never reads are dropped. `cells` has `count` rows,
    /// at least one.
    void receive(ChannelId channel, Row cells, std::size_t count = 1);
    void fire(TimerId timer);

    /// These serve compiled handlers, which take some messages in place of a tick. They read the tables of a settled
    /// node, and pass on the facts that they add to persisted ones.
    Store& store();
    void addFacts(TableId table, Row cells, std::size_t count);
    /// A tick without input does this by itself. No input may be waiting.
    void collectGarbage();

    /// Runs one tick. Throws RuleFailure.
    void tick(TickSink& sink);
    /// Runs one tick, and then ticks without input until the node has settled or `settlingLimit` is reached.
    /// A new node must advance once before it takes input.
    void advance(TickSink& sink);

    /// One for each rule of which a match has been skipped since the last call.
    Diagnostics takeSkippedMatches();
    /// A node that is restored or recovers derives in one tick what it once derived in many. The limits on a tick's
    /// facts and steps can be lifted for that.
    void liftLimits(bool isLifted);
    /// About how many rows it has looked at.
    std::int64_t steps() const;

    /// The last tick had no input, and left the carried state as it was.
    bool settled() const;
    /// The node is settled, but a receiver could tell if it never ticked again: a message stays true, or the tick
    /// number is read. Then `advance` must be called now and then, though there is no input.
    bool needsIdleTicks() const;
    /// Grows with each tick that changes the carried state.
    std::uint64_t stateChanges() const;
    std::uint64_t ticks() const;
    /// Since the node began, for each of its component's rules in their order.
    const std::vector<RuleCounters>& ruleCounters() const;
    /// The facts that held in the last tick, sorted, static ones aside.
    std::vector<Fact> facts() const;
    /// Those of them that have one of these names, in no order, and perhaps more than once.
    std::vector<Fact> factsNamed(const std::set<std::string>& names) const;
    TickFacts tickFacts() const;
    /// What the rules above the first component give.
    std::vector<Fact> staticFacts() const;

    /// Between ticks only: what the next tick starts with, of the relations whose `Durability` is `Carried`.
    std::vector<Fact> carriedLogFacts() const;
    /// For a new node that takes the place of one that has stopped. Its first tick gets `restarted()`, and these facts
    /// of its logged relations.
    void recover(const std::vector<Fact>& logged);

    /// Between ticks only. A restored node is unsettled, and has forgotten which messages it has sent.
    Snapshot save() const;
    void restore(const Snapshot& snapshot);

private:
    class State;
    std::unique_ptr<State> state_;
};

}  // namespace perdix::engine
