// Turns the steps of a reduced search into the moves of one run.
//
// A step says what a node has shown, and not which parcels it took. So each node is followed through the steps again,
// in all configurations that it may be in, each with the moves that led to it. Any one from each node gives a run.
#pragma once

#include "core/verify/reduce/closure.h"

namespace perdix::verification {

class Witness {
public:
    /// Throws Irreducible if no run has these steps.
    Witness(NodeGraph& nodes, const std::vector<ReducedStep>& steps);

    std::vector<Move> anyRun() const;
    /// One that goes on silently until it is at rest, in a state for which this holds. Throws Irreducible if none does.
    std::vector<Move> runToRest(const std::function<bool(const State&)>& isWanted);

private:
    using TrailId = Id<struct TrailTag>;
    /// A node's possible configurations, with the last move on the way to each.
    using Trails = std::map<ConfigurationId, std::optional<TrailId>>;

    struct TimedMove {
        /// The silent moves that come before a step have an even time, and its own an odd one.
        std::size_t time = 0;
        Move move;
        std::optional<TrailId> before;
    };

    bool follow(const std::vector<ReducedStep>& steps);
    void moveSilently(NodeId node);
    bool show(NodeId node, LabelId label);
    void deliver(const ReducedStep& step);
    std::vector<Move> movesOf(const std::vector<std::optional<TrailId>>& ends) const;

    NodeGraph& nodes_;
    const Question& question_;
    IdVector<NodeId, Trails> trails_;
    IdVector<TrailId, TimedMove> moves_;
    /// The client's, where it sends in moves of its own.
    std::optional<TrailId> lastSend_;
    State shared_{0};
    std::size_t time_ = 0;
};

}  // namespace perdix::verification
