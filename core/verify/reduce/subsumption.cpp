// Drops a state if another is the same but for having more in flight.
//
//   kept     the server is idle, and `ping` is in flight
//   dropped  the server is idle, having taken `ping` and done nothing
//
// No run is forced to take a message or to fire a timer. So the state with more of them can make every move that the
// other can, and then again has more. It reaches all the facts that the other does, which is why coverability searches
// keep only the maximal states. That is not so for how a run ends, since it must then take everything.
#include <absl/container/flat_hash_map.h>

#include <bitset>

#include "core/verify/reduce/regions.h"

namespace perdix::verification {
namespace {

class Subsumption final : public Reduction {
public:
    explicit Subsumption(const ReductionContext& context) : context_(context) {}

    bool covers(const Configuration& larger, const Configuration& smaller) override {
        if (larger.local != smaller.local || larger.inbox.size() < smaller.inbox.size()) return false;
        auto theirs = larger.inbox.begin();
        for (const Stock& stock : smaller.inbox) {
            while (theirs != larger.inbox.end() && theirs->parcel < stock.parcel) ++theirs;
            if (theirs == larger.inbox.end() || theirs->parcel != stock.parcel || theirs->copies < stock.copies)
                return false;
        }
        context_.used.note(ReductionKind::Subsumption);
        return true;
    }

    std::optional<StateId> coverOf(const ReducedState& state) override {
        const Sketch sketch = sketchOf(state);
        const auto rivals = rivals_.find(sketch.key);
        if (rivals == rivals_.end()) return std::nullopt;
        // The latest are the likeliest to have been found by the same moves in another order.
        for (const Rival& rival : std::views::reverse(rivals->second)) {
            if ((sketch.parcels & ~rival.parcels).none() && covers(regionsOf(rival.id), state.regions)) return rival.id;
        }
        return std::nullopt;
    }

    void noteNew(const ReducedState& state, StateId id) override {
        Sketch sketch = sketchOf(state);
        width_ = state.regions.size();
        regions_.insert(regions_.end(), state.regions.begin(), state.regions.end());
        covered_.push_back(false);
        std::vector<Rival>& rivals = rivals_[std::move(sketch.key)];
        std::erase_if(rivals, [&](const Rival& rival) {
            if ((rival.parcels & ~sketch.parcels).any() || !covers(state.regions, regionsOf(rival.id))) return false;
            covered_[rival.id] = true;
            return true;
        });
        rivals.push_back({sketch.parcels, id});
    }

    bool isCovered(StateId id) const override { return covered_[id]; }

private:
    /// A Bloom filter, which refutes most inclusions at once.
    using ParcelBits = std::bitset<192>;
    using LocalsId = Id<struct LocalsTag>;

    struct RegionSketch {
        LocalsId locals;
        ParcelBits parcels;
    };

    struct Sketch {
        /// Only states that agree on this are compared: the roots' local states, and all that belongs to no node.
        std::vector<std::uint32_t> key;
        ParcelBits parcels;
    };

    struct Rival {
        ParcelBits parcels;
        StateId id;
    };

    std::span<const RegionId> regionsOf(StateId id) const {
        return std::span(regions_).subspan(id.index * width_, width_);
    }

    const RegionSketch& sketchOf(RegionId region) {
        if (sketches_.size() <= region.index) sketches_.resize(region.index + 1);
        if (sketches_[region]) return *sketches_[region];
        std::set<LocalId> locals;
        ParcelBits parcels;
        for (const ConfigurationId root : context_.regions.rootsOf(region)) {
            locals.insert(context_.nodes[root].local);
            for (const Stock& stock : context_.nodes[root].inbox) {
                parcels.set(stock.parcel.index % parcels.size());
                if (stock.copies > 1) parcels.set((stock.parcel.index + (parcels.size() / 2)) % parcels.size());
            }
        }
        return sketches_[region].emplace(RegionSketch{locals_.intern({locals.begin(), locals.end()}), parcels});
    }

    Sketch sketchOf(const ReducedState& state) {
        Sketch sketch;
        sketch.key.reserve(state.shared.words().size() + state.regions.size());
        sketch.key.assign(state.shared.words().begin(), state.shared.words().end());
        for (const NodeId node : context_.question.moves.nodes()) {
            const RegionSketch& part = sketchOf(state.regions[node]);
            sketch.key.push_back(part.locals.index);
            sketch.parcels |= part.parcels;
        }
        return sketch;
    }

    bool covers(RegionId larger, RegionId smaller) {
        return larger == smaller || std::ranges::all_of(context_.regions.rootsOf(smaller), [&](ConfigurationId root) {
                   return std::ranges::any_of(context_.regions.rootsOf(larger), [&](ConfigurationId other) {
                       return covers(context_.nodes[other], context_.nodes[root]);
                   });
               });
    }

    bool covers(std::span<const RegionId> larger, std::span<const RegionId> smaller) {
        return std::ranges::equal(larger, smaller, [this](RegionId one, RegionId other) { return covers(one, other); });
    }

    ReductionContext context_;
    Interner<LocalsId, std::vector<LocalId>> locals_;
    IdVector<RegionId, std::optional<RegionSketch>> sketches_;
    /// The states that no other covers.
    absl::flat_hash_map<std::vector<std::uint32_t>, std::vector<Rival>> rivals_;
    /// Those of each state, one state after the other.
    std::vector<RegionId> regions_;
    std::size_t width_ = 0;
    IdVector<StateId, bool> covered_;
};

}  // namespace

std::unique_ptr<Reduction> makeSubsumption(const ReductionContext& context) {
    return context.question.needsEveryMessage() ? nullptr : std::make_unique<Subsumption>(context);
}

}  // namespace perdix::verification
