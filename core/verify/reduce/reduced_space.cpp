// A state is expanded in four phases, of which the first that applies may be the only one:
//   1. If the client may send an input and nothing can tell when it does, it sends it.
//   2. If some steps are an ample set, and none of them leads to an expanded state, they are taken. Every cycle has a
//      state that was expanded last, and so one at which all steps were tried. Ample steps may also go on for ever
//      without a cycle, so only so many are taken in a row.
//   3. Otherwise every exit of every region is taken,
//   4. and every input is sent, and every fault is tried.
// Each step is followed by those that can be made at once. The successor is renamed into its normal form, and is
// dropped if a known state covers it.
#include "core/verify/reduce/reduced_space.h"

#include "core/engine/interruption.h"
#include "core/verify/reduce/peers.h"
#include "core/verify/reduce/witness.h"

namespace perdix::verification {
namespace {

constexpr std::uint8_t mostAmpleStepsInARow = 128;

}  // namespace

ReducedSpace::ReducedSpace(const Question& question, const std::set<ReductionKind>& without, Budget& budget,
                           UsedReductions& used)
    : StateGraph(question.moves, budget),
      question_(question),
      used_(used),
      nodes_(question, reductions_, budget),
      regions_(nodes_, used),
      forecasts_(question) {
    reductions_.addAll({question, nodes_, regions_, forecasts_, effects_, used}, without);
    const State start = moves().start();
    // No node has ticked, so even a silent move would let the properties be judged for the first time.
    if (question.memo.watch() && start.held() == HeldId()) throw Irreducible();
    ReducedState first{IdVector<NodeId, RegionId>(moves().nodeCount()), nodes_.labels().sharedPartOf(start)};
    for (const NodeId node : moves().nodes()) first.regions[node] = regions_.intern({nodes_.partOf(start, node)});
    add(first);
}

ReducedState ReducedSpace::state(StateId id) const {
    const State::Words words = wordsOf(id);
    ReducedState state{{}, State(0, words.subspan(moves().nodeCount()))};
    state.regions.reserve(moves().nodeCount());
    for (const std::uint32_t word : words.first(moves().nodeCount())) state.regions.emplace_back(word);
    return state;
}

State ReducedSpace::sampleOf(StateId id) const {
    const ReducedState reduced = state(id);
    State sample = reduced.shared.withNodes(moves().nodeCount());
    for (const NodeId node : moves().nodes())
        sample.setLocal(node, nodes_[regions_.rootsOf(reduced.regions[node]).front()].local);
    return sample;
}

bool ReducedSpace::hasFailed(StateId id) const {
    return question_.memo.anyFailure() && moves().failedNode(sampleOf(id));
}

const std::vector<std::uint32_t>& ReducedSpace::wordsFor(const ReducedState& state) {
    words_.clear();
    for (const RegionId region : state.regions) words_.push_back(region.index);
    words_.insert(words_.end(), state.shared.words().begin(), state.shared.words().end());
    return words_;
}

StateId ReducedSpace::add(const ReducedState& state) {
    if (const std::optional<StateId> known = find(wordsFor(state))) return *known;
    if (const std::optional<StateId> cover = reductions_.coverOf(state)) return *cover;
    const StateId id = store(words_, state.shared);
    origins_.emplace_back();
    streaks_.emplace_back();
    reductions_.noteNew(state, id);
    return id;
}

std::vector<ReducedStep> ReducedSpace::deliver(const ReducedStep& step, ReducedState& to) {
    std::vector<NodeId> relays;
    const auto apply = [&](const ReducedStep& one) {
        for (const Labels::Delivery& delivery : nodes_.labels().deliveriesOf(one.label)) {
            RegionId& region = to.regions[delivery.to];
            region = regions_.receive(region, delivery.arrivals, one.moves(delivery.to));
            if (delivery.mayPassThrough) relays.push_back(delivery.to);
        }
        nodes_.labels().apply(one.label, to.shared);
    };
    apply(step);
    std::vector<ReducedStep> further;
    for (engine::Poller poller; !relays.empty(); poller.step()) {
        const NodeId node = relays.back();
        const std::optional<Exit> exit = reductions_.immediateExitOf(to.regions[node]);
        if (!exit) {
            relays.pop_back();
            continue;
        }
        to.regions[node] = exit->target;
        apply(further.emplace_back(ReducedStep{{{node, exit->label}}, exit->label}));
    }
    return further;
}

StateId ReducedSpace::finish(Expansion& expansion, const ReducedStep& step, ReducedState to) {
    const std::vector<ReducedStep> further = deliver(step, to);
    const std::optional<Permutation> renaming = reductions_.normalise(to);
    const auto link = [&] {
        std::vector<ReducedStep> all{step};
        all.insert(all.end(), further.begin(), further.end());
        return Link{steps_.intern(std::move(all)),
                    renaming ? std::optional(permutations_.intern(*renaming)) : std::nullopt};
    };
    const std::size_t known = size();
    const StateId id = add(to);
    if (size() > known) origins_[id] = {expansion.id, link()};
    if (question_.needsEveryMessage()) expansion.targets.push_back(id);
    if (question_.purpose == Purpose::Histories) expansion.links.push_back(link());
    return id;
}

StateId ReducedSpace::leave(Expansion& expansion, NodeId node, const Exit& exit) {
    ReducedState to = expansion.from;
    to.regions[node] = exit.target;
    return finish(expansion, {{{node, exit.label}}, exit.label}, std::move(to));
}

StateId ReducedSpace::send(Expansion& expansion, ParcelId input) {
    return finish(expansion, {{}, nodes_.labels().intern({.sent = {input}})}, expansion.from);
}

bool ReducedSpace::sendAtOnce(Expansion& expansion, const std::vector<ParcelId>& inputs) {
    if (question_.purpose == Purpose::Histories || moves().bounds().sendsApart) return false;
    const auto fixed = std::ranges::find_if(inputs, [this](ParcelId way) {
        return question_.parcels.inputs()[question_.parcels[way].unsent.index].isFixed();
    });
    if (fixed != inputs.end()) send(expansion, *fixed);
    return fixed != inputs.end();
}

bool ReducedSpace::tryAmpleSets(Expansion& expansion) {
    return std::ranges::any_of(reductions_.ampleSetsOf(expansion.from), [&](const AmpleSet& set) {
        return std::ranges::all_of(set.exits, [&](const Exit& exit) {
            const StateId target = leave(expansion, set.node, exit);
            return target != expansion.id && !isExpanded(target);
        });
    });
}

/// The members of a fault domain each go one of their ways.
void ReducedSpace::strike(Expansion& expansion, FaultKind fault, std::span<const NodeId> rest, ReducedStep step,
                          ReducedState to) {
    if (rest.empty()) {
        step.label = nodes_.labels().merged(step.movers);
        finish(expansion, step, std::move(to));
        return;
    }
    step.movers.emplace_back(rest.front(), LabelId());
    for (const Exit& exit : regions_.exitsOf(expansion.from.regions[rest.front()], fault)) {
        step.movers.back().second = exit.label;
        to.regions[rest.front()] = exit.target;
        strike(expansion, fault, rest.subspan(1), step, to);
    }
}

void ReducedSpace::tryFaults(Expansion& expansion) {
    const ReducedState& from = expansion.from;
    const auto runs = [&](NodeId node) { return regions_.someLocalOf(from.regions[node]).snapshot.has_value(); };
    for (const FaultKind fault : {FaultKind::Drop, FaultKind::Crash, FaultKind::Restart}) {
        if (from.shared.copiesOf(question_.parcels.faultOf(fault)) == 0) continue;
        for (const NodeId node : moves().nodes()) {
            if (fault != FaultKind::Drop && question_.deployment()[node].self != node) continue;
            const std::vector<NodeId> struck =
                fault == FaultKind::Drop ? std::vector{node} : question_.deployment().domainOf(node);
            if (std::ranges::all_of(struck, runs)) strike(expansion, fault, struck, {}, from);
        }
    }
}

void ReducedSpace::expand(StateId id) {
    if (isExpanded(id)) return;
    if (reductions_.isCovered(id)) return setSuccessors(id, {});
    if (effects_.hasLearnt()) {
        reductions_.forget();
        regions_.forget();
        nodes_.forget();
    }
    Expansion expansion{id, state(id)};
    const std::vector<ParcelId> inputs = moves().sendableInputs(expansion.from.shared, MemoAccess::Extend);
    if (!sendAtOnce(expansion, inputs)) {
        const std::size_t known = size();
        if (streaks_[id] < mostAmpleStepsInARow && tryAmpleSets(expansion)) {
            std::fill(streaks_.begin() + static_cast<std::ptrdiff_t>(known), streaks_.end(), streaks_[id] + 1);
            used_.note(ReductionKind::PartialOrder);
        } else {
            for (const NodeId node : moves().nodes()) {
                for (const Exit& exit : regions_.exitsOf(expansion.from.regions[node])) leave(expansion, node, exit);
            }
            for (const ParcelId input : inputs) send(expansion, input);
            tryFaults(expansion);
        }
    }
    setSuccessors(id, expansion.targets);
    links_.insert(links_.end(), expansion.links.begin(), expansion.links.end());
}

void ReducedSpace::expand(const std::vector<StateId>& ids) {
    for (const StateId id : ids) {
        if (!isExpanded(id)) budget().check();
        expand(id);
    }
}

std::optional<StateId> ReducedSpace::findState(const std::function<bool(StateId)>& isWanted) {
    for (;; ++nextToExpand_.index) {
        for (; nextToJudge_.index < size(); ++nextToJudge_.index) {
            if (isWanted(nextToJudge_)) return nextToJudge_;
        }
        if (nextToExpand_.index == size()) return std::nullopt;
        budget().check();
        expand(nextToExpand_);
    }
}

/// Each step is spelt in the names of the state that it leaves, so the renamings on the way are undone.
std::vector<ReducedStep> ReducedSpace::stepsOf(const std::vector<Link>& links) {
    Permutation real = identityOn(question_.deployment());
    std::vector<ReducedStep> steps;
    for (const Link& link : links) {
        for (const ReducedStep& step : steps_[link.step]) reductions_.rename(steps.emplace_back(step), real);
        if (!link.renaming) continue;
        const Permutation before = real;
        for (const NodeId node : before.ids()) real[permutations_[*link.renaming][node.index]] = before[node];
    }
    return steps;
}

std::vector<ReducedStep> ReducedSpace::stepsTo(StateId id) {
    std::vector<Link> links;
    for (; id != StateId(); id = origins_[id].first) links.push_back(origins_[id].second);
    std::ranges::reverse(links);
    return stepsOf(links);
}

std::vector<Move> ReducedSpace::movesTo(StateId id) {
    return Witness(nodes_, stepsTo(id)).anyRun();
}

std::vector<Move> ReducedSpace::movesAlong(const std::vector<StateId>& path) {
    std::vector<Link> links;
    for (std::size_t at = 1; at < path.size(); ++at) {
        const std::span<const StateId> targets = successors(path[at - 1]);
        const auto edge = static_cast<std::size_t>(std::ranges::find(targets, path[at]) - targets.begin());
        links.push_back(links_.at(firstEdgeOf(path[at - 1]) + edge));
    }
    return Witness(nodes_, stepsOf(links)).anyRun();
}

}  // namespace perdix::verification
