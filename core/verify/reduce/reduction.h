// A reduction lets the search leave out moves or states that others stand for. Each is one file of this folder, which
// opens with the argument that it changes no verdict, and overrides the few hooks below that it needs.
#pragma once

#include <memory>

#include "core/verify/reduce/configuration.h"
#include "core/verify/reduce/question.h"
#include "core/verify/state_graph.h"
#include "core/verify/used_reductions.h"

namespace perdix::verification {

class Effects;
class Forecasts;
class NodeGraph;
class Regions;

/// Some of the parcels that a node may take, as bits for their positions.
using OfferSet = std::uint64_t;
/// With more, trying the subsets of an inbox takes too long.
inline constexpr std::size_t mostBatches = 1U << 16U;

/// Steps of one node that are enough to try from a state, provided that none leads back to an expanded state.
struct AmpleSet {
    NodeId node;
    std::span<const Exit> exits;
};

class Reduction {
public:
    virtual ~Reduction() = default;

    /// Makes it a simpler configuration that behaves alike.
    virtual void simplify(Configuration& /*configuration*/) {}
    /// The subsets of the offers that are worth taking in one tick. Unset for all.
    virtual std::optional<std::vector<OfferSet>> batchesOf(const Configuration& /*configuration*/,
                                                           std::span<const ParcelId> /*offers*/) {
        return std::nullopt;
    }
    /// Adds what else the search must take to come of a tick, besides its real outcome.
    virtual void addOutcomes(LocalId /*local*/, std::span<const ParcelId> /*taken*/,
                             std::vector<TickOutcome>& /*outcomes*/) {}
    /// Whether the node's silent moves stay within its region.
    virtual bool postponesSilentMoves() { return false; }
    /// Whether the first can do all that the second can.
    virtual bool covers(const Configuration& /*larger*/, const Configuration& /*smaller*/) { return false; }

    /// Gives the nodes other names, and says which.
    virtual std::optional<Permutation> normalise(ReducedState& /*state*/) { return std::nullopt; }
    virtual void rename(ReducedStep& /*step*/, const Permutation& /*permutation*/) {}
    /// The best first. They are valid until the next call.
    virtual std::vector<AmpleSet> ampleSetsOf(const ReducedState& /*state*/) { return {}; }
    /// A step that a node may as well make at once, whatever the others are doing. A series of them must end.
    virtual std::optional<Exit> immediateExitOf(RegionId /*region*/) { return std::nullopt; }
    /// A known state that can do all that this one can.
    virtual std::optional<StateId> coverOf(const ReducedState& /*state*/) { return std::nullopt; }
    virtual void noteNew(const ReducedState& /*state*/, StateId /*id*/) {}
    /// Whether a state that was found later can do all that this one can.
    virtual bool isCovered(StateId /*id*/) const { return false; }

    /// From now on, a node's moves and parcels must be those of a real run.
    virtual void keepToRealRuns() {}
    /// More things are now known to have no effect, so it drops what it has worked out from that knowledge.
    virtual void forget() {}
};

/// What the reductions of one search work on.
struct ReductionContext {
    const Question& question;
    NodeGraph& nodes;
    Regions& regions;
    Forecasts& forecasts;
    Effects& effects;
    /// A reduction adds itself once it has left something out.
    UsedReductions& used;
};

/// Each gives null if its argument does not hold for the question.
std::unique_ptr<Reduction> makeSymmetry(const ReductionContext& context);
std::unique_ptr<Reduction> makeOneByOne(const ReductionContext& context);
std::unique_ptr<Reduction> makeNoEffect(const ReductionContext& context);
std::unique_ptr<Reduction> makeAlikeMessages(const ReductionContext& context);
std::unique_ptr<Reduction> makeSubsumption(const ReductionContext& context);
std::unique_ptr<Reduction> makePartialOrder(const ReductionContext& context);
std::unique_ptr<Reduction> makePostponing(const ReductionContext& context);

}  // namespace perdix::verification
