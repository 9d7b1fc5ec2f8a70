#include "core/rewrite/cuts.h"

#include <algorithm>

#include "core/analysis/growth.h"
#include "core/analysis/induction/idle_proofs.h"
#include "core/language/provenance.h"

namespace perdix::rewrite {

CutFinder::CutFinder(const Analyses& analyses, ComponentId component)
    : analyses_(analyses),
      program_(analyses.program()),
      component_(component),
      usage_(analyses.usage(component)),
      rules_(program_.rulesOf(component)),
      feeds_(rules_.size()),
      fedBy_(rules_.size()) {
    for (const RuleRef ref : rules_) {
        if (program_.rule(ref).kind == RuleKind::Message) continue;
        for (const RuleRef reader : usage_[*program_.rule(ref).head.relation()].readers) {
            feeds_[ref.index].push_back(reader.index);
            fedBy_[reader.index].push_back(ref.index);
        }
    }
}

std::vector<Rules> CutFinder::cutsFor(RewriteKind kind) const {
    switch (kind) {
    case RewriteKind::Mutual: return independentGroups();
    case RewriteKind::Monotonic: return monotonicTails();
    case RewriteKind::StateMachine: return stateMachines();
    case RewriteKind::Asymmetric: return frontEnds();
    default: break;
    }
    std::vector<std::size_t> nonlinear;
    for (const RuleRef ref : rules_) {
        if (!isLinear(program_, program_.rule(ref))) nonlinear.push_back(ref.index);
    }
    return tails(nonlinear);
}

Rules CutFinder::rulesIn(const Chosen& chosen) const {
    Rules rules;
    std::ranges::copy_if(rules_, std::back_inserter(rules), [&](RuleRef ref) { return chosen[ref.index]; });
    return rules;
}

/// The rules that send the same message, or that derive the same relation.
std::vector<std::size_t> CutFinder::siblingsOf(RuleRef rule) const {
    const Rule& one = program_.rule(rule);
    std::vector<std::size_t> siblings;
    for (const RuleRef ref : rules_) {
        const Rule& other = program_.rule(ref);
        if (*other.head.relation() == *one.head.relation() &&
            other.destination.has_value() == one.destination.has_value())
            siblings.push_back(ref.index);
    }
    return siblings;
}

/// The admitted rules, in groups that are connected through what they derive and read, and through `links`.
std::vector<Rules> CutFinder::connectedGroups(const Chosen& admitted, language::Adjacency links) const {
    for (std::size_t from = 0; from < feeds_.size(); ++from) {
        for (const std::size_t to : feeds_[from]) {
            if (!admitted[from] || !admitted[to]) continue;
            links[from].push_back(to);
            links[to].push_back(from);
        }
    }
    std::vector<Rules> groups;
    for (std::vector<std::size_t>& members : language::stronglyConnected(links)) {
        if (!admitted[members.front()]) continue;
        std::ranges::sort(members);
        Rules& group = groups.emplace_back();
        for (const std::size_t index : members) group.push_back(rules_[index]);
    }
    std::ranges::sort(groups);
    return groups;
}

std::vector<Rules> CutFinder::independentGroups() const {
    language::Adjacency links(rules_.size());
    for (const RelationId id : program_.relations.ids()) {
        if (usage_[id].readers.empty()) continue;
        for (const RelationId part : arrivingWith(program_, usage_, id)) {
            for (const RuleRef reader : usage_[part].readers) {
                links[reader.index].push_back(usage_[id].readers.front().index);
                links[usage_[id].readers.front().index].push_back(reader.index);
            }
        }
    }
    return connectedGroups(Chosen(rules_.size(), true), std::move(links));
}

/// A rule can move only with all that read it, so the cuts are the tails of the dataflow, and their messages alone.
std::vector<Rules> CutFinder::tails(const std::vector<std::size_t>& unfit) const {
    Chosen movable = language::reachable(fedBy_, unfit);
    movable.flip();
    std::vector<Rules> cuts = connectedGroups(movable, language::Adjacency(rules_.size()));
    for (const RuleRef ref : rulesIn(movable)) {
        if (program_.rule(ref).kind != RuleKind::Message) continue;
        Rules& siblings = cuts.emplace_back();
        for (const std::size_t index : siblingsOf(ref)) {
            if (movable[index]) siblings.push_back(rules_[index]);
        }
    }
    return cuts;
}

std::vector<Rules> CutFinder::monotonicTails() const {
    std::set<RelationId> assumed;
    for (const Declaration& declaration : program_.component(component_).declarations) {
        if (declaration.kind == DeclarationKind::AssumeForgettable)
            assumed.insert(*program_.findRelation(component_, declaration.name));
    }
    const analysis::Growth growth(analyses_, component_, std::move(assumed));
    std::vector<std::size_t> unfit;
    for (const RuleRef ref : rules_) {
        if (!growth.faultsOfMoving(ref).empty()) unfit.push_back(ref.index);
    }
    // An aggregate that must stay keeps its readers with it.
    const Chosen staying = language::reachable(fedBy_, unfit);
    for (const RuleRef ref : rules_) {
        if (staying[ref.index] && findAggregate(program_.rule(ref)))
            unfit.insert(unfit.end(), feeds_[ref.index].begin(), feeds_[ref.index].end());
    }
    std::vector<Rules> cuts = tails(unfit);
    const Chosen fixed = language::reachable(fedBy_, unfit);
    for (const RuleRef ref : rules_) {
        if (!fixed[ref.index] && !isLinear(program_, program_.rule(ref)))
            cuts.push_back(rulesIn(language::reachable(feeds_, siblingsOf(ref))));
    }
    return cuts;
}

/// These rules and all that follow from them, with every other rule for the same relations.
Rules CutFinder::wholeRelationsFrom(const std::vector<std::size_t>& rules) const {
    language::Adjacency links = feeds_;
    for (const RuleRef ref : rules_) {
        const Rule& rule = program_.rule(ref);
        if (rule.kind == RuleKind::Message) continue;
        for (const RuleRef other : usage_[*rule.head.relation()].derivers) links[ref.index].push_back(other.index);
    }
    return rulesIn(language::reachable(links, rules));
}

/// Each piece of state with all that follows from it, and each message alone. Last come the pieces of state that feed
/// themselves through other relations, as a cursor does.
std::vector<Rules> CutFinder::stateMachines() const {
    std::vector<Rules> cuts;
    std::vector<Rules> wider;
    for (const RuleKind kind : {RuleKind::NextTick, RuleKind::Message}) {
        std::set<RelationId> seen;
        for (const RuleRef ref : rules_) {
            const Rule& rule = program_.rule(ref);
            if (rule.kind != kind || language::isGenerated(program_, rule) ||
                !seen.insert(*rule.head.relation()).second)
                continue;
            cuts.push_back(rulesIn(language::reachable(feeds_, siblingsOf(ref))));
            if (kind == RuleKind::NextTick && language::reachable(feeds_, feeds_[ref.index])[ref.index] &&
                !carriesForward(rule))
                wider.push_back(wholeRelationsFrom(siblingsOf(ref)));
        }
    }
    std::ranges::move(wider, std::back_inserter(cuts));
    return cuts;
}

/// For the inputs behind each message: the rules that read them or send because of them alone, with all that feeds
/// those.
std::vector<Rules> CutFinder::frontEnds() const {
    const Lifetimes& lifetimes = analyses_.lifetimes(component_);
    std::vector<std::size_t> nonQuiescent;
    const analysis::Idleness idleness(analyses_, component_, rules_, analysis::ownInputs(analyses_, component_));
    for (const analysis::NonQuiescentRule& found :
         analysis::IdleProofs(idleness).nonQuiescentRules(analysis::Asking::All))
        nonQuiescent.push_back(found.rule.index);
    const Chosen unfit = language::reachable(feeds_, nonQuiescent);
    std::vector<std::set<RelationId>> inputs;
    std::set<std::set<RelationId>> seeds;
    for (const RuleRef ref : rules_) {
        inputs.push_back(lifetimes.of(program_.rule(ref)).inputs);
        if (program_.rule(ref).kind == RuleKind::Message && !unfit[ref.index] && !inputs.back().empty())
            seeds.insert(inputs.back());
    }
    std::vector<Rules> cuts;
    for (const std::set<RelationId>& seed : seeds) {
        std::vector<std::size_t> within;
        for (const RuleRef ref : rules_) {
            const Rule& rule = program_.rule(ref);
            const bool wanted = rule.kind == RuleKind::Message ||
                                std::ranges::any_of(program_.dynamicAtoms(rule),
                                                    [&](const Atom* atom) { return seed.contains(*atom->relation()); });
            if (!wanted || unfit[ref.index] || inputs[ref.index].empty() ||
                !std::ranges::includes(seed, inputs[ref.index]))
                continue;
            // What is carried must be kept where it is made.
            const std::vector<std::size_t> together =
                rule.kind == RuleKind::NextTick ? siblingsOf(ref) : std::vector{ref.index};
            within.insert(within.end(), together.begin(), together.end());
        }
        cuts.push_back(rulesIn(language::reachable(fedBy_, within)));
    }
    std::ranges::move(silentFrontEnds(inputs, nonQuiescent), std::back_inserter(cuts));
    return cuts;
}

/// Where all messages that follow from an input must stay: the rules that count it alone, and hand the rest a result.
std::vector<Rules> CutFinder::silentFrontEnds(const std::vector<std::set<RelationId>>& inputs,
                                              const std::vector<std::size_t>& nonQuiescent) const {
    std::vector<std::size_t> staying;
    for (const RuleRef ref : rulesIn(language::reachable(feeds_, nonQuiescent)))
        std::ranges::copy(siblingsOf(ref), std::back_inserter(staying));
    const Chosen unfit = language::reachable(feeds_, staying);
    std::map<RelationId, Rules> byInput;
    for (const RuleRef ref : rules_) {
        if (!unfit[ref.index] && inputs[ref.index].size() == 1) byInput[*inputs[ref.index].begin()].push_back(ref);
    }
    std::vector<Rules> cuts;
    for (auto& [input, rules] : byInput) {
        const auto sends = [this](RuleRef ref) { return program_.rule(ref).kind == RuleKind::Message; };
        const auto counts = [this](RuleRef ref) {
            return findAggregate(program_.rule(ref), AggregateKind::Count) != nullptr;
        };
        if (std::ranges::none_of(rules, sends) && std::ranges::any_of(rules, counts)) cuts.push_back(std::move(rules));
    }
    return cuts;
}

}  // namespace perdix::rewrite
