// Partitioning by key: if facts meet only where their keys are equal, each key can have a node of its own. For `cohash`
// a key is an attribute, and for `dependencies` also a function of attributes.
//
//   .component table                             .component table 1 partitions 3
//   found@c(k, v) :~ get(k), row(k, v), …   =>   found@c(k, v) :~ get(k), row(k, v), …
//                                                and senders of `get` add `partition(address, k, to)`
//
// A rule that needs no keyed fact is excluded because every partition would fire it: a greeting would be sent many
// times, and a partition would report as missing the keys that it does not own. `index<>` numbers across all keys.
#include "core/rewrite/partition/partitioning.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/language/graph.h"
#include "core/rewrite/conditions.h"
#include "core/rewrite/naming.h"

namespace perdix::rewrite {
namespace {

std::string reasonFor(const CheckedProgram& program, const analysis::KeyConstraint& constraint, bool functions) {
    const Rule& rule = program.rule(constraint.rule);
    const std::string name = mention(program, constraint.rule);
    const std::string& culprit = program.relations[constraint.culprit].name;
    const std::string_view key = functions ? "value" : "attribute";
    std::vector<std::string> read;
    for (const Atom* atom : program.dynamicAtoms(rule)) read.push_back(atom->name);
    const bool groupsByNothing = std::ranges::all_of(rule.head.arguments, &Term::as<Aggregate>);
    switch (*constraint.obstacle) {
    case analysis::KeyObstacle::FiresEverywhere:
        return fmt::format("{} fires without any input that has a key, so every partition would fire it", name);
    case analysis::KeyObstacle::NoAttributes:
        return fmt::format("{} reads `{}`, which has no attribute to be its key", name, culprit);
    case analysis::KeyObstacle::Index:
        return fmt::format("{} numbers its facts with `index<>`, and partitions would give out the same numbers", name);
    case analysis::KeyObstacle::JoinsOnNothing:
        return fmt::format("{} brings together {}, which share no {} there", name, quotedList(read), key);
    case analysis::KeyObstacle::GroupsAcrossKeys:
        return fmt::format("{} {}, so it needs the facts of all partitions", name,
                           groupsByNothing ? "aggregates over all its facts"
                                           : fmt::format("groups by no {} that its atoms share", key));
    case analysis::KeyObstacle::HeadDropsKey:
        return fmt::format("{} drops every {} that could be the key, so `{}` would belong to no one partition", name,
                           key, culprit);
    case analysis::KeyObstacle::MessageDropsKey:
        return fmt::format(
            "one input can make {} fire for several keys, and its message does not keep the key, so each partition "
            "could send it",
            name);
    case analysis::KeyObstacle::BundleHasNoKey: break;
    }
    return fmt::format("a bundle of `{}` must go to one partition, but has no attribute outside its seal", culprit);
}

/// A count that is sent beside the facts that it counts tells the receiver when it has them all. A seal does that too,
/// and partitions can make one together.
std::string adviceOnSeal(const Analyses& analyses, RuleRef counter) {
    const CheckedProgram& program = analyses.program();
    const ComponentUsage& usage = analyses.usage(counter.component);
    const Rule& count = program.rule(counter);
    if (!findAggregate(count, AggregateKind::Count) && !findAggregate(count, AggregateKind::CountMatches)) return "";
    const auto sends = [&](RuleRef ref) { return program.rule(ref).kind == RuleKind::Message; };
    if (!sends(counter) && std::ranges::none_of(usage[*count.head.relation()].readers, sends)) return "";
    for (const Atom* counted : requiredAtoms(program, count)) {
        for (const RuleRef reader : usage[*counted->relation()].readers) {
            const Rule& rule = program.rule(reader);
            if (!usage[*counted->relation()].carried || !sends(reader) || findAggregate(rule)) continue;
            return fmt::format(
                "`{0}` and the count `{1}` are a seal that is written by hand. Send one bundle instead, "
                "with `seal<{2}>` in the head of `{0}`, and let its receiver wait for `{0}Sealed`",
                rule.head.name, count.head.name, counted->name);
        }
    }
    return "";
}

/// The relation that most of these rules read or derive.
RelationId mostUsedBy(const std::vector<RuleRef>& rules, const CheckedProgram& program) {
    std::map<RelationId, std::set<RuleRef>> users;
    for (const RuleRef ref : rules) {
        const Rule& rule = program.rule(ref);
        if (rule.kind != RuleKind::Message) users[*rule.head.relation()].insert(ref);
        for (const Atom* atom : program.dynamicAtoms(rule)) users[*atom->relation()].insert(ref);
    }
    const auto most = std::ranges::max_element(users, {}, [](const auto& entry) { return entry.second.size(); });
    return most == users.end() ? RelationId() : most->first;
}

Objection conflictOf(const CheckedProgram& program, const analysis::KeySearch& search, const analysis::Pins& pins) {
    const std::optional<analysis::Policy> unpinned = pins.empty() ? std::nullopt : search.solve({});
    if (!unpinned) {
        const std::vector<RuleRef> always = search.conflict({});
        return about(mostUsedBy(always, program),
                     {fmt::format("no one key serves {}: they look the same facts up by different attributes",
                                  mention(program, always)),
                      always});
    }
    const std::vector<RuleRef> rules = search.conflict(pins);
    const auto& [relation, column] = *std::ranges::find_if(pins, [&](const auto& pin) {
        return unpinned->contains(pin.first) && unpinned->at(pin.first).columns() != std::set{pin.second};
    });
    return about(relation, {fmt::format("with the key `{}`, facts that meet in {} could be on different partitions",
                                        toString(keyNameOf(program, {relation, column})), mention(program, rules)),
                            rules,
                            fmt::format("`on {}` would work",
                                        toString(keyNameOf(program, keyOf(relation, unpinned->at(relation)))))});
}

void nameOtherComponent(const CheckedProgram& program, ComponentId partitioned, Objection& objection) {
    const auto other = std::ranges::find_if(objection.rules, [&](RuleRef ref) { return ref.component != partitioned; });
    if (other == objection.rules.end()) return;
    objection.reason += fmt::format("; the rules of `{}` count too, since batches pass between the two",
                                    program.component(other->component).name);
}

/// The components whose logs the messages of this one wait for: itself, and those that must acknowledge its batches.
std::vector<ComponentId> awaitedBy(const CheckedProgram& program, ComponentId component) {
    language::Adjacency awaits(program.syntax.components.size());
    for (const language::Placement::Channel& channel : language::placementOf(program).channels()) {
        if (channel.acknowledgement != language::Acknowledgement::Awaited) continue;
        awaits[language::componentWith(program, channel.from)->index].push_back(
            language::componentWith(program, channel.to)->index);
    }
    const std::vector<bool> reached = language::reachable(awaits, {component.index});
    std::vector<ComponentId> awaited = program.syntax.components.ids();
    std::erase_if(awaited, [&](ComponentId id) { return !reached[id.index]; });
    return awaited;
}

/// A tick that several partitions share writes its log on some, and sends from others. What they send in later ticks
/// waits for the log, if a coordinator can see to that.
Objections logsSpread(const Analyses& analyses, const analysis::KeyDemand& demand, ComponentId sender) {
    const CheckedProgram& program = analyses.program();
    const analysis::CoPartitioningFinder ofSender(analyses, demand, sender);
    const std::vector<RuleRef> rules = program.rulesOf(sender);
    const auto message = std::ranges::find_if(rules, [&](RuleRef ref) {
        const Rule& rule = program.rule(ref);
        return rule.kind == RuleKind::Message && ofSender.isShared(rule);
    });
    std::vector<ComponentId> loggers = awaitedBy(program, sender);
    // A sender that waits for all the partitions has the whole tick in one piece.
    if (sender != demand.component && std::ranges::count(loggers, demand.component) > 0) loggers = {sender};
    Objections objections;
    for (const ComponentId logger : message == rules.end() ? std::vector<ComponentId>() : loggers) {
        const analysis::CoPartitioningFinder finder(analyses, demand, logger);
        for (const RelationId id : program.relations.ids()) {
            const auto writer = analyses.usage(logger)[id].logged ? finder.sharedWriterOf(id) : std::nullopt;
            if (!writer) continue;
            objections.push_back(about(
                id, {fmt::format("{} could leave one partition before another has `{}` on disk: one input reaches both",
                                 mention(program, *message), program.relations[id].name),
                     {*message, *writer}}));
        }
    }
    return objections;
}

}  // namespace

void judgeKeys(const Analyses& analyses, const analysis::KeyDemand& demand, const analysis::Pins& pins,
               Judgement& judgement) {
    const CheckedProgram& program = analyses.program();
    const analysis::KeySearch search(analyses, demand);
    Objections ofKeys;
    Objections ofMessages;
    for (const analysis::KeyConstraint& constraint : search.obstacles()) {
        Objection objection{reasonFor(program, constraint, demand.functions), {constraint.rule}};
        if (constraint.obstacle == analysis::KeyObstacle::NoAttributes ||
            constraint.obstacle == analysis::KeyObstacle::BundleHasNoKey)
            objection.subject = constraint.culprit;
        objection.advice = adviceOnSeal(analyses, constraint.rule);
        if (constraint.obstacle != analysis::KeyObstacle::BundleHasNoKey)
            nameOtherComponent(program, demand.component, objection);
        (constraint.obstacle == analysis::KeyObstacle::MessageDropsKey ? ofMessages : ofKeys)
            .push_back(std::move(objection));
    }
    const std::optional<analysis::Policy> policy = search.solve(pins);
    if (!policy) nameOtherComponent(program, demand.component, ofKeys.emplace_back(conflictOf(program, search, pins)));
    const ComponentUsage& usage = analyses.usage(demand.component);
    if (ofKeys.empty() && ofMessages.empty()) {
        std::set<RelationId> heads;
        for (const Rule& rule : program.component(demand.component).rules)
            heads.insert(deliveredBy(program, rule).back());
        for (const auto& [relation, function] : *policy) {
            if (usage[relation].readers.empty() && !usage[relation].received() && !heads.contains(relation)) continue;
            judgement.keys.push_back(keyOf(relation, function));
        }
    }
    // The search passes over a rule at its first obstacle, so with one condition broken it has not decided the other.
    const bool keysAgree = ofKeys.empty();
    if (!keysAgree || ofMessages.empty()) judgement.record(Condition::KeysAgree, std::move(ofKeys));
    if (!demand.replicated && ofMessages.empty() && !getsBatches(usage)) return;
    if (keysAgree || !ofMessages.empty()) judgement.record(Condition::MessagesKeepKey, std::move(ofMessages));
    Objections ofLogs;
    for (const ComponentId bound : analysis::componentsBoundBy(analyses, demand))
        std::ranges::move(logsSpread(analyses, demand, bound), std::back_inserter(ofLogs));
    for (Objection& objection : ofLogs) nameOtherComponent(program, demand.component, objection);
    judgement.record(Condition::LogBeforeMessages, std::move(ofLogs));
}

Judgement judgeByKey(RewriteKind kind, const Analyses& analyses, ComponentId component, const analysis::Pins& pins) {
    const auto judge = [&](bool withFeeders) {
        Judgement judgement = beginJudgement(kind, analyses, component);
        judgeKeys(analyses, {component, kind == RewriteKind::Dependencies, std::nullopt, withFeeders}, pins, judgement);
        return judgement;
    };
    Judgement alone = judge(false);
    if (alone.holds() || !getsBatches(analyses.usage(component))) return alone;
    Judgement together = judge(true);
    return std::move(together.holds() ? together : alone);
}

Judgement judgePartitioning(RewriteKind kind, const Analyses& analyses, ComponentId component,
                            const analysis::Pins& pins) {
    return kind == RewriteKind::Partial ? judgePartial(analyses, component, pins)
                                        : judgeByKey(kind, analyses, component, pins);
}

language::Partitioning partitioningFor(const Analyses& analyses, const Judgement& judgement,
                                       const analysis::Pins& pins) {
    const CheckedProgram& program = analyses.program();
    language::Partitioning partitioning;
    analysis::KeyDemand demand{judgement.component, judgement.kind != RewriteKind::Cohash, std::nullopt};
    if (judgement.kind == RewriteKind::Partial) {
        demand.replicated = judgement.replicated;
        partitioning.replicated.emplace();
        for (const RelationId input : judgement.replicated)
            partitioning.replicated->insert(program.relations[input].uid);
    }
    analysis::Policy policy =
        judgement.holds() ? analysis::Policy() : analysis::KeySearch(analyses, demand).compromise(pins);
    for (const Key& key : judgement.keys) policy[key.relation] = key.function;
    const analysis::CoPartitioningFinder finder(analyses, demand, judgement.component);
    for (auto& [id, function] : policy) {
        // The policy also has the relations of the components that batches bind to this one.
        const RelationUid uid = program.relations[id].uid;
        const bool isEverywhere = judgement.replicated.contains(id) && finder.isReplicated(id);
        if (language::relationWith(program, judgement.component, uid) == id && !isEverywhere)
            partitioning.keys[uid] = std::move(function);
    }
    return partitioning;
}

void partition(const Analyses& analyses, const Judgement& judgement, int count, const analysis::Pins& pins,
               language::Revision& revision) {
    Component& component = revision.syntax.components[judgement.component];
    component.partitions = count;
    revision.placement.setPartitioning(
        component.uid, count == 1 ? std::nullopt : std::optional(partitioningFor(analyses, judgement, pins)));
}

}  // namespace perdix::rewrite
