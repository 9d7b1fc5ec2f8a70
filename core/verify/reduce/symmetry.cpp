// Keeps one of the states that differ only in which peer is which.
//
//   before  `manager[0]` has voted and `manager[1]` has not; and the other way round
//   after   one of the two
//
// Renaming peers turns each run into a run, since no rule, static fact or input tells them apart (address_sorts.h).
// Nor does a property, so a state has a flaw ahead exactly if its renamed twin has. A history names no peer at all.
// A run calms down with its timers in the order of their nodes, though, so there the peers do differ.
//
// A rule like `grant(choose<c>) :- request(c)` tells peers apart only where there is a tie. If the peers are few, each
// tick of such a node is run in every order of them, and every result counts. That system is symmetric, and has all
// real runs. So what it cannot do is impossible. A flaw in it counts only once a real run is found that has it.
#include "core/verify/reduce/normal_form.h"

namespace perdix::verification {
namespace {

constexpr std::size_t mostOrdersOfTies = 24;
constexpr std::size_t mostStatesOnTrial = 2'000;

class Symmetry final : public Reduction {
public:
    Symmetry(const ReductionContext& context, Peers peers)
        : context_(context), memo_(context.question.memo), peers_(std::move(peers)) {}

    std::optional<Permutation> normalise(ReducedState& state) override {
        std::optional<Permutation> permutation = normalForm_.normalise(state);
        if (permutation) noteUse();
        return permutation;
    }

    void rename(ReducedStep& step, const Permutation& permutation) override {
        for (auto& [node, label] : step.movers) {
            node = permutation[node];
            label = renamer_.renamed(label, permutation);
        }
        step.label = renamer_.renamed(step.label, permutation);
    }

    void addOutcomes(LocalId local, std::span<const ParcelId> taken, std::vector<TickOutcome>& outcomes) override {
        const Address& address = context_.question.deployment()[memo_[local].node].address;
        if (keepsToRealRuns_ || !peers_.sorts().breaksTies(address.component)) return;
        const std::vector<TickOutcome>& all = remembered(outcomes_, *memo_.tick(local, taken, MemoAccess::Extend),
                                                         [&] { return inEveryOrder(local, taken); });
        for (const TickOutcome& outcome : all) {
            if (std::ranges::count(outcomes, outcome) > 0) continue;
            outcomes.push_back(outcome);
            noteUse();
            context_.used.noteAddedRuns();
        }
    }

    void keepToRealRuns() override { keepsToRealRuns_ = true; }

    void forget() override {
        renamer_.forget();
        normalForm_.forget();
    }

private:
    void noteUse() {
        if (std::exchange(isNoted_, true)) return;
        for (const Peers::Class& peers : peers_.classes()) context_.used.noteClass(peers_.describe(peers));
    }

    std::vector<TickOutcome> inEveryOrder(LocalId local, std::span<const ParcelId> taken) {
        // What a node does without input might depend on the order too.
        const auto requireRest = [this](LocalId id) {
            if (memo_[id].snapshot && (!memo_[id].quiet || !memo_[id].standing.empty()))
                throw Irreducible{AddedRuns::Barred};
        };
        std::vector<TickOutcome> outcomes;
        for (const Permutation& order : orders_) {
            const LocalId twin = renamer_.renamed(local, order);
            std::vector<ParcelId> parcels;
            for (const ParcelId parcel : taken) parcels.push_back(renamer_.renamed(parcel, order));
            std::sort(parcels.begin(), parcels.end());
            const TickResultId result = *memo_.tick(twin, parcels, MemoAccess::Extend);
            requireRest(twin);
            requireRest(memo_[result].next);
            const Permutation back = inverseOf(order);
            const TickOutcome outcome{renamer_.renamed(context_.nodes.labels().of(twin, result, false), back),
                                      renamer_.renamed(memo_[result].next, back)};
            if (std::ranges::count(outcomes, outcome) == 0) outcomes.push_back(outcome);
        }
        return outcomes;
    }

    ReductionContext context_;
    TickMemo& memo_;
    Peers peers_;
    Profiles profiles_{context_, peers_};
    Renamer renamer_{context_, peers_, profiles_};
    NormalForm normalForm_{context_, peers_, profiles_, renamer_};
    std::vector<Permutation> orders_ = peers_.allPermutations(mostOrdersOfTies);
    absl::flat_hash_map<TickResultId, std::vector<TickOutcome>> outcomes_;
    bool isNoted_ = false;
    bool keepsToRealRuns_ = false;
};

/// Searches the real runs as they are, and ends the search if they are many.
class Trial final : public Reduction {
public:
    void noteNew(const ReducedState& /*state*/, StateId id) override {
        if (id.index >= mostStatesOnTrial) throw Irreducible{AddedRuns::Allowed};
    }
};

/// Unset unless a rule breaks ties between peers, and the search may try every order of them.
std::optional<Peers> peersDespiteTies(const Question& question) {
    // Only ticks are run in every order, and none is taken to be repeatable.
    if (question.addedRuns == AddedRuns::Barred || question.purpose != Purpose::HeldFacts ||
        question.memo.faults().restarts > 0 || question.parcels.anyEndless())
        return std::nullopt;
    Peers peers(question, Ties::AnyWay);
    const auto breaksTies = [&](const Component& one) { return peers.sorts().breaksTies(one.name); };
    if (peers.classes().empty() || std::ranges::none_of(question.program().syntax.components, breaksTies) ||
        peers.allPermutations(mostOrdersOfTies).empty())
        return std::nullopt;
    return peers;
}

}  // namespace

std::unique_ptr<Reduction> makeSymmetry(const ReductionContext& context) {
    const Question& question = context.question;
    const auto hasSeveral = [](const Component& component) { return component.instances > 1; };
    if (std::ranges::none_of(question.program().syntax.components, hasSeveral)) return nullptr;
    if (question.purpose == Purpose::CalmStates && !question.parcels.timers().empty()) return nullptr;
    std::optional<Peers> peers = peersDespiteTies(question);
    if (peers && question.addedRuns == AddedRuns::NotYet) return std::make_unique<Trial>();
    if (!peers) peers.emplace(question, Ties::ByOrder);
    return peers->classes().empty() ? nullptr : std::make_unique<Symmetry>(context, std::move(*peers));
}

}  // namespace perdix::verification
