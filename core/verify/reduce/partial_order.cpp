// Tries only one node's moves on some of its parcels, where everything else can as well happen after them.
//
//   before  a store has `put(1)` waiting, and three other nodes are busy: the put is tried at every point of their work
//   after   it is taken first, provided that nothing else that concerns key 1 is waiting or can come
//
// A group is a set of one node's parcels that conflicts connect. Its moves are an ample set if no parcel outside it, on
// any node, can lead to a message whose footprint overlaps the group's. Then no run changes what the group can do
// before the group itself moves, and its first move commutes with all that comes before it. A parcel that only passes
// through is a group by itself, and nothing can disturb it. So it is taken as soon as it arrives.
//
// A run in which the group never moves is matched by one in which it does. That only adds messages and facts, and makes
// outputs come sooner. It would show in the present facts, to a property with a negation, and to a fault that could
// have prevented it, so the reduction is off there. Where runs must come to rest, the group must be unable to do so
// silently. The search adds the cycle proviso, so that no node is put off for ever.
#include <bitset>

#include "core/language/stable_order.h"
#include "core/verify/reduce/forecasts.h"
#include "core/verify/reduce/regions.h"

namespace perdix::verification {
namespace {

/// Each bit stands for some of the ports. Ports that share one only make fewer sets ample.
using PortBits = std::bitset<256>;

class PartialOrder final : public Reduction {
public:
    explicit PartialOrder(const ReductionContext& context)
        : context_(context), parcels_(context.question.parcels), regions_(context.regions) {
        const Analyses& analyses = parcels_.influence().analyses();
        for (const ComponentId component : analyses.program().syntax.components.ids()) {
            for (const RelationId relation : analyses.program().relations.ids()) {
                if (!analyses.usage(component)[relation].senders.empty())
                    bits_.emplace(InputPort{component, relation}, bits_.size() % PortBits().size());
            }
        }
    }

    std::vector<AmpleSet> ampleSetsOf(const ReducedState& state) override {
        const std::vector<NodeId>& nodes = context_.question.moves.nodes();
        // The ports that the parcels of one node may lead to, and those of two or more.
        PortBits byOne;
        PortBits bySeveral;
        std::vector<Survey*> surveys;
        for (const NodeId node : nodes) {
            const RegionId region = state.regions[node];
            Survey& survey = remembered(surveys_, region, [&] { return surveyOf(region); });
            if (survey.isRestless) return {};
            bySeveral |= byOne & survey.caused;
            byOne |= survey.caused;
            surveys.push_back(&survey);
        }
        std::vector<AmpleSet> sets;
        for (std::size_t at = 0; at < nodes.size(); ++at) {
            const PortBits byOthers = bySeveral | (byOne & ~surveys[at]->caused);
            for (Group& group : surveys[at]->groups) {
                if ((group.disturbers & byOthers).any()) continue;
                if (!group.exits) group.exits = exitsOf(state.regions[nodes[at]], group.parcels);
                if (!group.exits->empty()) sets.push_back({nodes[at], *group.exits});
            }
        }
        language::sortStably(sets, {}, [](const AmpleSet& set) { return set.exits.size(); });
        return sets;
    }

    std::optional<Exit> immediateExitOf(RegionId region) override {
        return remembered(immediateExits_, region, [&]() -> std::optional<Exit> {
            for (const Stock& stock : context_.nodes[regions_.rootsOf(region).front()].inbox) {
                if (!passesThrough(stock.parcel) || stock.copies == omega) continue;
                const std::vector<Exit> exits = exitsOf(region, {stock.parcel});
                if (exits.size() != 1) continue;
                context_.used.note(ReductionKind::PartialOrder);
                return exits.front();
            }
            return std::nullopt;
        });
    }

    void forget() override {
        surveys_.clear();
        immediateExits_.clear();
    }

private:
    struct Group {
        /// Sorted.
        std::vector<ParcelId> parcels;
        /// The node's ports at which a message may conflict with it.
        PortBits disturbers;
        /// Empty if they are no ample set.
        std::optional<std::vector<Exit>> exits;
    };

    struct Survey {
        /// The ports that the region's parcels may lead to.
        PortBits caused;
        /// Those that nothing on the node itself may disturb.
        std::vector<Group> groups;
        /// The node may send without taking anything.
        bool isRestless = false;
    };

    PortBits causedBy(const std::vector<ParcelId>& parcels) {
        PortBits all;
        for (const ParcelId parcel : parcels) {
            all |= remembered(caused_, parcels_[parcel].traits, [&] {
                PortBits bits;
                for (const InputPort port : parcels_.influence().portsAfter(parcels_.portsOf(parcel)))
                    bits.set(bits_.at(port));
                return bits;
            });
        }
        return all;
    }

    bool passesThrough(ParcelId parcel) const {
        return parcels_[parcel].kind != ParcelKind::Unsent && parcels_[parcel].traits->passesThrough;
    }

    PortBits disturbersOf(SituationId situation, ParcelId parcel) {
        return remembered(disturbers_, std::pair(situation, parcel), [&] {
            PortBits found;
            const ComponentId component = parcels_.portsOf(parcel).front().component;
            for (const auto& [port, bit] : bits_) {
                if (port.component == component &&
                    overlap(context_.forecasts.footprintOf(situation, parcel), footprintOf(situation, port.relation)))
                    found.set(bit);
            }
            return found;
        });
    }

    /// Of any message of the relation, with the other part of its bundle.
    const Footprint& footprintOf(SituationId situation, RelationId id) {
        return remembered(ofPorts_, std::pair(situation, id), [&] {
            const Relation& relation = context_.question.program().relations[id];
            const auto anyOf = [&](RelationId one) {
                return Shape{one,
                             std::vector<std::optional<Value>>(context_.question.program().relations[one].arity())};
            };
            std::vector causes{anyOf(id)};
            if (relation.sealing) causes.push_back(anyOf(relation.sealing->marker));
            if (relation.marks) causes.push_back(anyOf(*relation.marks));
            return context_.forecasts.footprintOf(situation, causes);
        });
    }

    /// Moves the first of the parcels, and all that conflicts connect with it, into a group.
    Group takeGroup(std::vector<ParcelId>& rest, const std::set<SituationId>& situations) {
        Group group{{rest.front()}};
        rest.erase(rest.begin());
        for (std::size_t at = 0; at < group.parcels.size() && !passesThrough(group.parcels.front()); ++at) {
            const ParcelId member = group.parcels[at];
            for (const SituationId situation : situations) {
                group.disturbers |= disturbersOf(situation, member);
                std::erase_if(rest, [&](ParcelId other) {
                    if (passesThrough(other) || !context_.forecasts.conflict(situation, member, other)) return false;
                    group.parcels.push_back(other);
                    return true;
                });
            }
        }
        std::sort(group.parcels.begin(), group.parcels.end());
        return group;
    }

    Survey surveyOf(RegionId region) {
        Survey survey;
        if (!regions_.someLocalOf(region).snapshot) return survey;
        std::set<ParcelId> distinct;
        std::set<SituationId> situations;
        for (const ConfigurationId root : regions_.rootsOf(region)) {
            if (!context_.nodes.localOf(root).quiet) return {.isRestless = true};
            for (const Stock& stock : context_.nodes[root].inbox) distinct.insert(stock.parcel);
            situations.insert(context_.forecasts.intern(context_.forecasts.situationOf(context_.nodes[root])));
        }
        const std::vector<ParcelId> all(distinct.begin(), distinct.end());
        survey.caused = causedBy(all);
        for (std::vector<ParcelId> rest = all; !rest.empty();) {
            Group group = takeGroup(rest, situations);
            std::vector<ParcelId> others;
            std::ranges::set_difference(all, group.parcels, std::back_inserter(others));
            const auto isUnsent = [this](ParcelId parcel) { return parcels_[parcel].kind == ParcelKind::Unsent; };
            if (std::ranges::none_of(group.parcels, isUnsent) && (group.disturbers & causedBy(others)).none())
                survey.groups.push_back(std::move(group));
        }
        return survey;
    }

    /// Whether making it sooner can take nothing away: it does not stop the node, keep it ticking, or send a message
    /// that the bound on copies might drop.
    bool isHarmless(const Exit& exit) const {
        const auto isQuiet = [this](ConfigurationId root) { return context_.nodes.localOf(root).quiet; };
        return std::ranges::all_of(regions_.rootsOf(exit.target), isQuiet) &&
               std::ranges::none_of(context_.nodes.labels()[exit.label].sent,
                                    [this](ParcelId parcel) { return parcels_.hasBoundOnCopies(parcel); });
    }

    /// The exits must serve whichever root the node is in, so each root must have a move of the group.
    std::vector<Exit> exitsOf(RegionId region, const std::vector<ParcelId>& group) {
        const Question& question = context_.question;
        const auto mustMove = [&](ConfigurationId member) {
            const auto isDue = [&](ParcelId parcel) {
                return context_.nodes[member].copiesOf(parcel) > 0 && question.keepsRunGoing(parcel);
            };
            return context_.nodes.localOf(member).quiet &&
                   (!question.needsEveryMessage() || std::ranges::any_of(group, isDue));
        };
        const auto canMove = [&](ConfigurationId root) {
            return !regions_.exitsWithin(regions_.intern({root}), group).empty();
        };
        if (!std::ranges::all_of(regions_.membersOf(region, &group), mustMove)) return {};
        std::vector<Exit> exits = regions_.exitsWithin(region, group);
        const bool isAmple = std::ranges::all_of(exits, [this](const Exit& exit) { return isHarmless(exit); }) &&
                             std::ranges::all_of(regions_.rootsOf(region), canMove);
        return isAmple ? exits : std::vector<Exit>();
    }

    ReductionContext context_;
    const Parcels& parcels_;
    Regions& regions_;
    std::map<InputPort, std::size_t> bits_;
    absl::flat_hash_map<const PortTraits*, PortBits> caused_;
    absl::node_hash_map<std::pair<SituationId, RelationId>, Footprint> ofPorts_;
    absl::flat_hash_map<std::pair<SituationId, ParcelId>, PortBits> disturbers_;
    absl::node_hash_map<RegionId, Survey> surveys_;
    absl::flat_hash_map<RegionId, std::optional<Exit>> immediateExits_;
};

}  // namespace

std::unique_ptr<Reduction> makePartialOrder(const ReductionContext& context) {
    const Question& question = context.question;
    const bool holds = question.purpose != Purpose::PresentFacts && !question.seesOrderOfFacts() &&
                       !question.memo.faults().any() && question.memo.options().pacing == Pacing::Settling;
    return holds ? std::make_unique<PartialOrder>(context) : nullptr;
}

}  // namespace perdix::verification
