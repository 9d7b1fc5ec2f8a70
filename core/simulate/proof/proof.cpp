#include "core/simulate/proof/proof.h"

#include <algorithm>

#include "core/simulate/proof/prover.h"

namespace perdix::simulate {
namespace {

std::vector<ProofNode> explainStatic(const Prover& prover, const language::FactPattern& pattern, RelationId id) {
    std::vector<ProofNode> trees;
    for (const Fact& fact : prover.querier().staticFacts()) {
        if (pattern.matches(fact) && prover.program().relations[id].admits(fact))
            trees.push_back(
                {.kind = ProofKind::Static, .text = toString(fact), .reason = "static", .fact = fact, .relation = id});
    }
    if (trees.empty())
        trees.push_back({.kind = ProofKind::Missing,
                         .text = language::toString(pattern),
                         .reason = "is not among the static facts",
                         .relation = id});
    return trees;
}

std::vector<ProofNode> explainAbsence(const std::shared_ptr<const Prover>& prover,
                                      const language::FactPattern& pattern) {
    const Trace& trace = prover->trace();
    const Deployment& deployment = trace.executable->deployment();
    const auto fits = [&](const Relation& one) { return one.scope != Scope::Observed && pattern.fits(one); };
    if (std::ranges::none_of(prover->program().relations, fits)) return {};
    const language::FactPattern anywhere{pattern.relation, pattern.values};
    const std::optional<NodeId> named = pattern.node ? deployment.find(*pattern.node) : std::nullopt;
    const std::vector<NodeId> holders = named ? deployment.domainOf(*named) : trace.nodes.ids();
    std::vector<ProofNode> trees;
    for (const NodeId id : holders) {
        const std::vector<const TraceIndex::History*> histories = prover->index().historiesOf(anywhere, id);
        if (histories.empty()) continue;
        const Tick last = trace.nodes[id].ticks.size() - 1;
        trees.push_back(prover->whyNot({anywhere, id, TickSpan{last, last}}));
        if (!trace.nodes[id].stoppedStep) continue;
        trees.back().reason = "was lost when " + trace.nameOf(id) + " crashed";
        trees.back().unfold = nullptr;
    }
    if (trees.empty()) trees.push_back(prover->whyNot({anywhere, holders.size() == 1 ? named : std::nullopt}));
    return trees;
}

}  // namespace

ProofNode proofOf(const TracePtr& trace, const Fact& fact, Place place) {
    const auto prover = std::make_shared<const Prover>(trace);
    if (trace->nodes[place.node].spanOf(fact, place.tick)) return prover->prove(fact, place);
    return prover->whyNot(
        {{fact.relation, {fact.values.begin(), fact.values.end()}}, place.node, TickSpan{place.tick, place.tick}});
}

std::vector<ProofNode> explainAbsences(const PropertyResult& broken, const TracePtr& trace) {
    std::vector<ProofNode> trees;
    if (broken.absent.empty()) return trees;
    const auto prover = std::make_shared<const Prover>(trace);
    for (const language::FactPattern& pattern : broken.absent)
        std::ranges::move(explainAbsence(prover, pattern), std::back_inserter(trees));
    return trees;
}

std::vector<ProofNode> explainFact(const TracePtr& trace, const language::FactPattern& pattern) {
    return explainFact(std::make_shared<const Prover>(trace), pattern);
}

std::vector<ProofNode> explainFact(const std::shared_ptr<const Prover>& prover, const language::FactPattern& pattern) {
    const Trace& trace = prover->trace();
    const Deployment& deployment = trace.executable->deployment();
    const std::optional<NodeId> only = pattern.node ? deployment.find(*pattern.node) : std::nullopt;
    const auto rank = [&](Place place) {
        return std::pair(!deployment[place.node].isClient(), trace.nodes[place.node].ticks[place.tick].step);
    };
    std::map<Fact, Place> first;
    for (const NodeId id : trace.nodes.ids()) {
        if (only.value_or(id) != id) continue;
        for (const TraceIndex::History* history : prover->index().historiesOf(pattern, id)) {
            const auto& [fact, spans] = *history;
            const Place place{id, spans.front().first};
            Place& best = first.try_emplace(fact, place).first->second;
            if (rank(place) < rank(best)) best = place;
        }
    }
    std::vector<ProofNode> trees;
    trees.reserve(first.size());
    for (const auto& [fact, place] : first) trees.push_back(prover->prove(fact, place));
    if (!trees.empty()) return trees;
    for (const RelationId id : prover->program().relations.ids()) {
        const Relation& relation = prover->program().relations[id];
        if (relation.scope == Scope::Static && !relation.lists && pattern.fits(relation))
            return explainStatic(*prover, pattern, id);
    }
    ProofNode missing = prover->whyNot({{pattern.relation, pattern.values}, only});
    if (missing.relation && prover->program().relations[*missing.relation].lists)
        return explainStatic(*prover, pattern, *missing.relation);
    return {std::move(missing)};
}

}  // namespace perdix::simulate
