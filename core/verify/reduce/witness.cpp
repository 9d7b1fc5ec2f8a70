#include "core/verify/reduce/witness.h"

#include "core/verify/reduce/rests.h"

namespace perdix::verification {
namespace {

MoveKind moveKindOf(std::optional<FaultKind> fault) {
    if (!fault) return MoveKind::Tick;
    return fault == FaultKind::Drop ? MoveKind::Drop : fault == FaultKind::Crash ? MoveKind::Crash : MoveKind::Restart;
}

}  // namespace

Witness::Witness(NodeGraph& nodes, const std::vector<ReducedStep>& steps) : nodes_(nodes), question_(nodes.question()) {
    nodes_.reductions().keepToRealRuns();
    nodes_.forget();
    if (follow(steps)) return;
    // A batch that the search took whole may fall into parts in the local state that stands for its node now.
    nodes_.stopSplitting();
    if (!follow(steps))
        throw Irreducible{question_.addedRuns == AddedRuns::Allowed ? std::optional(AddedRuns::Barred) : std::nullopt};
}

bool Witness::follow(const std::vector<ReducedStep>& steps) {
    const State start = question_.moves.start();
    trails_.assign(question_.moves.nodeCount(), {});
    for (const NodeId node : question_.moves.nodes()) trails_[node][nodes_.partOf(start, node)];
    shared_ = nodes_.labels().sharedPartOf(start);
    lastSend_.reset();
    time_ = 0;
    for (const ReducedStep& step : steps) {
        for (const auto& [node, label] : step.movers) {
            moveSilently(node);
            if (label != LabelId() && !show(node, label)) return false;
        }
        deliver(step);
        time_ += 2;
    }
    return true;
}

void Witness::moveSilently(NodeId node) {
    Trails& trails = trails_[node];
    Closure closure(nodes_);
    for (const auto& [configuration, trail] : trails) closure.add(configuration);
    closure.complete([&](ConfigurationId from, const Edge& edge) {
        trails[edge.target] = moves_.add({time_, {node, nodes_[edge.batch]}, trails.at(from)});
    });
}

bool Witness::show(NodeId node, LabelId label) {
    const std::optional<FaultKind> fault = nodes_.labels()[label].fault;
    // One move of the original node strikes its whole fault domain.
    const bool isImplied = fault && fault != FaultKind::Drop && question_.deployment()[node].self != node;
    Trails after;
    for (const auto& [from, trail] : trails_[node]) {
        const std::vector<Edge> faults = fault ? nodes_.faultsFrom(from, *fault) : std::vector<Edge>();
        for (const Edge& edge : fault ? std::span(faults) : nodes_.ticksFrom(from)) {
            if (edge.label != label || after.contains(edge.target)) continue;
            const Move move{node, nodes_[edge.batch], {}, moveKindOf(fault)};
            after[edge.target] = isImplied ? trail : moves_.add({time_ + 1, move, trail});
        }
    }
    trails_[node] = std::move(after);
    return !trails_[node].empty();
}

void Witness::deliver(const ReducedStep& step) {
    if (step.movers.empty() && question_.moves.bounds().sendsApart) {
        const ParcelId input = nodes_.labels()[step.label].sent.front();
        lastSend_ = moves_.add({time_ + 1, {question_.parcels[input].to, {input}, {}, MoveKind::Send}, lastSend_});
    }
    for (const Labels::Delivery& delivery : nodes_.labels().deliveriesOf(step.label)) {
        const auto overflows = [&](const auto& entry) { return nodes_.wouldOverflow(entry.first, delivery.arrivals); };
        if (!step.moves(delivery.to) && std::ranges::any_of(trails_[delivery.to], overflows)) moveSilently(delivery.to);
        Trails after;
        for (const auto& [from, trail] : trails_[delivery.to])
            after.emplace(nodes_.receive(from, delivery.arrivals), trail);
        trails_[delivery.to] = std::move(after);
    }
    nodes_.labels().apply(step.label, shared_);
}

std::vector<Move> Witness::movesOf(const std::vector<std::optional<TrailId>>& ends) const {
    std::vector<TrailId> all;
    for (std::optional<TrailId> trail : ends) {
        for (; trail; trail = moves_[*trail].before) all.push_back(*trail);
    }
    for (std::optional<TrailId> trail = lastSend_; trail; trail = moves_[*trail].before) all.push_back(*trail);
    std::ranges::sort(all, {}, [this](TrailId id) { return std::pair(moves_[id].time, id); });
    std::vector<Move> moves;
    moves.reserve(all.size());
    for (const TrailId id : all) moves.push_back(moves_[id].move);
    return moves;
}

std::vector<Move> Witness::anyRun() const {
    std::vector<std::optional<TrailId>> ends;
    for (const NodeId node : question_.moves.nodes()) ends.push_back(trails_[node].begin()->second);
    return movesOf(ends);
}

std::vector<Move> Witness::runToRest(const std::function<bool(const State&)>& isWanted) {
    std::vector<std::vector<ConfigurationId>> choices;
    for (const NodeId node : question_.moves.nodes()) {
        moveSilently(node);
        const auto configurations = std::views::keys(trails_[node]);
        choices.push_back(restingAmong({configurations.begin(), configurations.end()}, nodes_));
    }
    const std::optional<std::vector<ConfigurationId>> chosen = findCombination(choices, shared_, nodes_, isWanted);
    if (!chosen) throw Irreducible();
    std::vector<std::optional<TrailId>> ends;
    for (const ConfigurationId id : *chosen) ends.push_back(trails_[nodes_.localOf(id).node].at(id));
    return movesOf(ends);
}

}  // namespace perdix::verification
