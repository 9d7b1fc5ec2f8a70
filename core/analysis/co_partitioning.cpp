// Finds the co-partitioning constraint of each rule: the facts that it joins, negates, groups or derives together must
// have equal keys, so that they are on one partition.
//
//   found@c(k, v) :~ get(k), row(k, v), client(c)      `get` and `row` must be co-partitioned, here on `k`
//
// Glossary
//   keyed       each fact of the relation lives on the one partition that owns its key
//   replicated  the relation has the same facts on every partition, and so needs no key
//   shared      one tick of the original reaches several partitions: by a replicated input, or by a batch. What they
//               then send to a bound component arrives in pieces, so it is shared there too
//   member      a keyed atom or head of the rule, with the terms that the rule has for its columns
//   anchor      a keyed atom that must match for the rule to fire. It keeps the rule to the owner of its key
//   bound       components that must be partitioned by the same keys, because batches pass between them
//
// Phases
//   1. Find the components that are bound to the partitioned one (`componentsBoundBy`).
//   2. For each component, find the replicated relations, and the messages that a shared tick can cause on several
//      partitions (the constructor).
//   3. For each rule, list the members (`constraintOf`). The head is one if its facts must be found by key later.
//   4. Decide on which partitions the rule may fire, or why no key could make it right (`decideFiring`).
//
// key_constraints.cpp then finds the keys that satisfy each constraint, and key_search.cpp chooses among them.
#include "core/analysis/co_partitioning.h"

#include <algorithm>

#include "core/language/graph.h"
#include "core/language/placement.h"
#include "core/language/provenance.h"

namespace perdix::analysis {
namespace {

/// Unlike a Lifetime's inputs, this tells the relations of one batch apart.
std::vector<bool> dependentOnOthers(const Analyses& analyses, ComponentId component,
                                    const std::set<RelationId>& inputs) {
    const ComponentUsage& usage = analyses.usage(component);
    language::Adjacency derives(usage.size());
    std::vector<std::size_t> others;
    for (const RelationId id : usage.ids()) {
        if (usage[id].isInput() && !inputs.contains(id)) others.push_back(id.index);
        for (const RuleRef reader : usage[id].readers) {
            const Rule& rule = analyses.program().rule(reader);
            if (rule.kind != RuleKind::Message) derives[id.index].push_back(rule.head.relation()->index);
        }
    }
    return language::reachable(derives, others);
}

std::set<RelationId> sharedBatchesOf(const Analyses& analyses, const KeyDemand& demand, ComponentId component,
                                     const std::set<ComponentId>& bound) {
    const ComponentUsage& usage = analyses.usage(component);
    std::map<ComponentId, CoPartitioningFinder> feeders;
    std::set<RelationId> shared;
    for (const RelationId id : usage.ids()) {
        const std::optional<ComponentId> feeder = usage[id].stream;
        const auto isShared = [&](RuleRef packer) {
            // Batches never lead round in a circle, so this ends.
            const auto& finder = feeders.try_emplace(*feeder, analyses, demand, *feeder).first->second;
            return finder.isShared(analyses.program().rule(packer));
        };
        if (feeder && (!bound.contains(*feeder) || std::ranges::any_of(usage[id].senders, isShared))) shared.insert(id);
    }
    return shared;
}

}  // namespace

std::set<ComponentId> componentsBoundBy(const Analyses& analyses, const KeyDemand& demand) {
    const CheckedProgram& program = analyses.program();
    language::Adjacency binds(program.syntax.components.size());
    for (const language::Placement::Channel& channel : language::placementOf(program).channels()) {
        if (!channel.isBatched()) continue;
        const std::size_t sender = language::componentWith(program, channel.from)->index;
        const std::size_t receiver = language::componentWith(program, channel.to)->index;
        // The half that stayed decides the order, and its partitions would each decide their own.
        const bool flowsBack = channel.acknowledgement == language::Acknowledgement::Awaited;
        if (flowsBack || demand.withFeeders) binds[receiver].push_back(sender);
        // Results may flow back in any order, unless their causes came in an order that must be kept. And a feeder's
        // results could show that it took two keys in one tick.
        if (!flowsBack || demand.withFeeders || getsBatches(analyses.usage(ComponentId(sender))))
            binds[sender].push_back(receiver);
    }
    const std::vector<bool> reached = language::reachable(binds, {demand.component.index});
    std::set<ComponentId> bound;
    for (std::size_t index = 0; index < reached.size(); ++index) {
        if (reached[index]) bound.emplace(index);
    }
    return bound;
}

CoPartitioningFinder::CoPartitioningFinder(const Analyses& analyses, const KeyDemand& demand, ComponentId component)
    : program_(analyses.program()),
      usage_(analyses.usage(component)),
      lifetimes_(analyses.lifetimes(component)),
      bound_(componentsBoundBy(analyses, demand)),
      replicated_(component == demand.component ? demand.replicated : std::nullopt) {
    if (replicated_) keyed_ = dependentOnOthers(analyses, component, *replicated_);
    const Environment all = ownInputs(analyses, component);
    const std::set<RelationId> batched = sharedBatchesOf(analyses, demand, component, bound_);
    Environment split;
    for (const RelationId input : all.inputs) {
        const bool isShared = batched.contains(input) || (replicated_ && replicated_->contains(input));
        (isShared ? split.state : split.inputs).insert(input);
    }
    if (split.state.empty() && !replicated_) return;
    const std::vector<RuleRef> rules = program_.rulesOf(component);
    sharing_.emplace(analyses, component, rules, std::move(split));
    idleness_.emplace(analyses, component, rules, all);
    for (const RuleRef ref : rules) {
        const Rule& rule = program_.rule(ref);
        if (rule.kind != RuleKind::Message || !isShared(rule) || keyedAmong(program_.dynamicAtoms(rule)).empty())
            continue;
        if (sealsShares(rule)) {
            sharedSeals_.insert(*rule.head.relation());
        } else if (analyses.repeats().effectOf(ref) != RepeatEffect::None && !lifetimes_.of(rule).lasting) {
            spreadMessages_.insert(*rule.head.relation());
        }
    }
}

bool CoPartitioningFinder::isReplicated(RelationId relation) const {
    if (replicated_) return !keyed_[relation.index];
    // A relation that nothing here fills is constant too, but is meant to be received, and is keyed as if it were.
    return lifetimes_.of(relation).constant && !usage_[relation].derivers.empty();
}

std::optional<RuleRef> CoPartitioningFinder::sharedWriterOf(RelationId relation) const {
    if (isReplicated(relation)) return std::nullopt;
    // A replicated input adds its facts by arriving, and is keyed because of the rules that derive it too.
    const bool arrives = replicated_ && replicated_->contains(relation);
    for (const RuleRef ref : usage_[relation].derivers) {
        if (arrives || (isShared(program_.rule(ref)) && !carriesForward(program_.rule(ref)))) return ref;
    }
    return std::nullopt;
}

bool CoPartitioningFinder::logsReplicatedInputByKey() const {
    const auto isReplicatedInput = [this](RelationId input) { return replicated_ && replicated_->contains(input); };
    return std::ranges::any_of(usage_.ids(), [&](RelationId id) {
        return usage_[id].logged && sharedWriterOf(id) &&
               std::ranges::any_of(lifetimes_.of(id).inputs, isReplicatedInput);
    });
}

/// Results that flow back in a batch may come from any partition.
bool CoPartitioningFinder::batchesToUnbound(RuleRef ref) const {
    const language::Placement::Channel* channel =
        language::placementOf(program_).batchChannelOf(program_.rule(ref).uid);
    return channel && !bound_.contains(*language::componentWith(program_, channel->to));
}

bool CoPartitioningFinder::needsKey(RelationId relation) const {
    return !isReplicated(relation) &&
           !std::ranges::all_of(usage_[relation].readers, [this](RuleRef ref) { return batchesToUnbound(ref); });
}

std::vector<const Atom*> CoPartitioningFinder::keyedAmong(std::vector<const Atom*> atoms) const {
    std::erase_if(atoms, [this](const Atom* atom) { return isReplicated(*atom->relation()); });
    return atoms;
}

bool CoPartitioningFinder::headNeedsKey(RuleRef ref) const {
    const Rule& rule = program_.rule(ref);
    if (rule.kind != RuleKind::Message) return needsKey(*rule.head.relation());
    return language::isBatched(program_, rule) || (isShared(rule) && spreadMessages_.contains(*rule.head.relation()));
}

/// A replicated input asks for a bundle of keyed facts. One that comes in batches has no coordinator to put it
/// together.
bool CoPartitioningFinder::sealsShares(const Rule& rule) const {
    if (!replicated_ || !sealedAtom(rule) || !idleness_->triggerOf(rule)) return false;
    if (std::ranges::any_of(*replicated_, [this](RelationId input) { return usage_[input].stream.has_value(); }))
        return false;
    const std::vector<const Atom*> keyed = keyedAmong(program_.dynamicAtoms(rule));
    const auto isKeyed = [&](const Literal* literal) {
        return std::ranges::count(keyed, std::get_if<Atom>(literal)) > 0;
    };
    return std::ranges::count(keyed, sealedAtom(rule)) > 0 && std::ranges::none_of(outsideSeal(rule), isKeyed);
}

void CoPartitioningFinder::decideFiring(const Rule& rule, bool anchored, CoPartitioning& constraint) const {
    const bool sends = rule.kind == RuleKind::Message;
    const auto isOuter = [outer = outsideSeal(rule)](const Member& member) {
        return std::ranges::any_of(outer, [&](const Literal* literal) {
            return std::holds_alternative<Atom>(*literal) && argumentsOf(std::get<Atom>(*literal)) == member.terms;
        });
    };
    if (sealsShares(rule)) {
        constraint.firing = Firing::Shares;
        if (spreadMessages_.contains(*rule.head.relation())) constraint.obstacle = KeyObstacle::MessageDropsKey;
    } else if (sends && isShared(rule) && sharedSeals_.contains(*rule.head.relation())) {
        constraint.obstacle = KeyObstacle::MessageDropsKey;
    } else if (anchored) {
        return;
    } else if (!replicated_ || (sealedAtom(rule) && !std::ranges::all_of(constraint.members, isOuter))) {
        constraint.obstacle = KeyObstacle::FiresEverywhere;
    } else if (!constraint.members.empty()) {
        constraint.firing = Firing::Owner;
    } else if (sends) {
        constraint.firing = Firing::One;
    }
}

CoPartitioning CoPartitioningFinder::constraintOf(RuleRef ref) const {
    const Rule& rule = program_.rule(ref);
    CoPartitioning constraint{.rule = ref, .literals = literalsOf(rule.body), .culprit = *rule.head.relation()};
    if (batchesToUnbound(ref) || (rule.kind != RuleKind::Message && isReplicated(*rule.head.relation())))
        return constraint;
    const std::vector<const Atom*> anchors = keyedAmong(requiredAtoms(program_, rule));
    for (const Atom* atom : keyedAmong(program_.dynamicAtoms(rule))) {
        const bool leads = anchors.empty() ? atom == sealedAtom(rule) : atom == anchors.front();
        constraint.members.insert(leads ? constraint.members.begin() : constraint.members.end(),
                                  {*atom->relation(), argumentsOf(*atom)});
    }
    if (sealedAtom(rule) && !sealsShares(rule)) {
        // A seal is sent even where the rest of its body fails, so that must not be what brings two outer atoms
        // together.
        const Literals outer = outsideSeal(rule);
        const auto isKeyedAtom = [this](const Literal* literal) {
            const auto* atom = std::get_if<Atom>(literal);
            return atom && program_.dynamicRelation(*atom) && !isReplicated(*atom->relation());
        };
        if (anchors.size() != 1 || std::ranges::count_if(outer, isKeyedAtom) > 1 || headNeedsKey(ref))
            constraint.literals = outer;
    }
    if (headNeedsKey(ref) && !sealsShares(rule)) {
        const bool plain = rule.kind != RuleKind::Message || language::isBatched(program_, rule);
        Member head{deliveredBy(program_, rule).back(), argumentsOf(rule.head),
                    plain ? KeyObstacle::HeadDropsKey : KeyObstacle::MessageDropsKey};
        std::erase_if(head.terms, [&](const Term* term) { return sealedAtom(rule) && term->as<Aggregate>(); });
        constraint.members.push_back(std::move(head));
    }
    if (findAggregate(rule) && !sealedAtom(rule)) constraint.group = headTerms(rule);
    decideFiring(rule, !anchors.empty(), constraint);

    const auto bare =
        std::ranges::find_if(constraint.members, [](const Member& member) { return member.terms.empty(); });
    if (bare != constraint.members.end()) {
        constraint.obstacle =
            bare->obstacle == KeyObstacle::JoinsOnNothing ? KeyObstacle::NoAttributes : bare->obstacle;
        constraint.culprit = bare->relation;
    } else if (findAggregate(rule, AggregateKind::Index) && !constraint.members.empty() && !constraint.obstacle) {
        constraint.obstacle = KeyObstacle::Index;
    }
    return constraint;
}

}  // namespace perdix::analysis
