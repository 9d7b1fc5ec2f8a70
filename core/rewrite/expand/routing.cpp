// A message rule keeps the address that the user gave it, and gains literals that find the node which now does the
// work:
//
//   vote@from(id) :~ ask(from, id)
//   vote@owner(id) :~ ask(from, id), toTeller(from, to), partition(to, id, owner)
//
// A rule that may address several components is written once for each that is rerouted, and once for all the others.
#include <fmt/format.h>

#include <algorithm>

#include "core/language/renaming.h"
#include "core/rewrite/expand/arrivals.h"
#include "core/rewrite/expand/expansion.h"
#include "core/rewrite/expand/key_literals.h"
#include "core/rewrite/expand/staging.h"
#include "core/rewrite/naming.h"

namespace perdix::rewrite {
namespace {

struct Route {
    std::string addressed;
    std::string target;
    /// What picks the target's partition.
    const KeyFunction* key = nullptr;
    bool toEveryPartition = false;
    /// Set if the target takes the message under another name.
    const std::string* name = nullptr;
};

/// A bundle goes by its marker's key, and the marker has the head's arguments without the seal.
std::vector<const Term*> keyedColumns(const Rule& rule) {
    std::vector<const Term*> columns = argumentsOf(rule.head);
    std::erase_if(columns, [&](const Term* term) { return sealedAtom(rule) && term->as<Aggregate>(); });
    return columns;
}

Atom listAtom(const std::string& component, const Term& address, bool negated = false) {
    return {.name = component, .arguments = {address}, .negated = negated, .predefined = true};
}

class Router {
public:
    explicit Router(const Analyses& analyses)
        : analyses_(analyses), program_(analyses.program()), result_(program_), arrivals_(analyses, result_) {}

    language::Revision run() {
        for (const ComponentId id : program_.syntax.components.ids()) {
            Component& component = result_.syntax.components[id];
            component.rules.clear();
            for (const RuleRef ref : program_.rulesOf(id)) addRouted(ref, component.rules);
            if (const language::Partitioning* partitioning = language::partitioningOf(program_, id))
                describeKeys(id, *partitioning, component);
        }
        arrivals_.adaptReceivers();
        // The rules now name their receivers themselves.
        result_.placement = {};
        for (language::Placement::Channel channel : language::placementOf(program_).channels()) {
            if (!channel.isBatched()) continue;
            channel.addressed = program_.component(*language::componentWith(program_, channel.to)).name;
            result_.placement.connect(std::move(channel));
        }
        return std::move(result_);
    }

private:
    void describeKeys(ComponentId id, const language::Partitioning& partitioning, Component& component) const {
        std::map<std::string, std::string> byName;
        for (const auto& [relation, function] : language::keysIn(program_, id, partitioning)) {
            if (analyses_.usage(id)[relation].received())
                byName[program_.relations[relation].name] = toString(keyOf(relation, function), program_);
        }
        std::vector<std::string> keys;
        keys.reserve(byName.size());
        for (auto& entry : byName) keys.push_back(std::move(entry.second));
        if (!keys.empty()) component.comments.before.push_back(fmt::format("# Partitioned by {}.", quotedList(keys)));
    }

    Route routeOf(const Rule& rule, const std::string& addressed) const {
        Route route{addressed, language::receiverOf(program_, rule, addressed)};
        const std::optional<ComponentId> target = program_.syntax.findComponent(route.target);
        if (!target) return route;
        route.name = arrivals_.nameAt(*target, *rule.head.relation());
        const language::Partitioning* partitioning = language::partitioningOf(program_, *target);
        if (!partitioning) return route;
        const RelationId keyed = deliveredBy(program_, rule).back();
        const RelationUid input = program_.relations[keyed].uid;
        if (partitioning->keys.contains(input) && !analyses_.usage(*target)[keyed].senders.empty())
            route.key = &partitioning->keys.at(input);
        route.toEveryPartition = language::isBatched(program_, rule) && partitioning->replicates(input);
        return route;
    }

    void addRouted(RuleRef ref, std::vector<Rule>& rules) {
        Rule rule = program_.rule(ref);
        const Names& addressed = analyses_.valueFlow().addressed(ref);
        std::vector<Route> routes;
        for (const std::string& name : addressed) {
            const Route route = routeOf(rule, name);
            if (route.target != name || route.key || route.toEveryPartition || route.name) routes.push_back(route);
        }

        if (mustDeriveFirst(rule, routes)) rule = deriveFirst(rule, rules);
        Rule others = rule;
        for (const Route& route : routes) {
            addRouted(rule, route, addressed.size() > 1, rules);
            rule.comments = others.comments = {};
            others.body.emplace_back(listAtom(route.addressed, *rule.destination, true));
        }
        if (routes.empty() || routes.size() < addressed.size()) rules.push_back(std::move(others));
    }

    /// An aggregate's result is not known in the body, and `index<>` must number all messages together.
    static bool mustDeriveFirst(const Rule& rule, const std::vector<Route>& routes) {
        return std::ranges::any_of(routes, [&](const Route& route) {
            return findAggregate(rule, AggregateKind::Index) ||
                   (route.key && std::ranges::any_of(route.key->columns(), [&](std::size_t column) {
                        return keyedColumns(rule)[column]->as<Aggregate>();
                    }));
        });
    }

    /// Adds a same-tick rule for the messages, and returns the rule that sends them.
    Rule deriveFirst(const Rule& rule, std::vector<Rule>& rules) {
        const RelationUid sent = program_.relations[*rule.head.relation()].uid;
        Rule derive = stagedAs(rule, result_.freshName(rule.head.name + "ToSend"));
        result_.addRelation(derive.head.name, {sent});
        Rule send{.kind = RuleKind::Message,
                  .range = rule.range,
                  .uid = result_.addRule({language::RuleRole::Routing, rule.uid, sent})};
        send.head = makeAtom(rule.head.name, makeVariables(attributeNames(program_.relations[*rule.head.relation()])));
        Names variables = variablesOf(send.head);
        send.destination = makeVariable(takeFreshName("address", variables));
        Atom derived = makeAtom(derive.head.name, send.head.arguments);
        derived.arguments.push_back(*send.destination);
        send.body.emplace_back(std::move(derived));
        rules.push_back(std::move(derive));
        return send;
    }

    void addRouted(Rule rule, const Route& route, bool needsGuard, std::vector<Rule>& rules) {
        Names variables = variablesOf(rule);
        if (route.name) language::rename(rule.head, *route.name);
        if (route.target != route.addressed) {
            const Term to = makeVariable(takeFreshName("to", variables));
            rule.body.emplace_back(makeAtom(tableFor(route, rule), {*rule.destination, to}));
            rule.destination = to;
        } else if (needsGuard) {
            rule.body.emplace_back(listAtom(route.addressed, *rule.destination));
        }
        const Term address = *rule.destination;
        const Term owner = makeVariable(takeFreshName("owner", variables));
        if (route.toEveryPartition) {
            rule.body.emplace_back(makeBuiltIn(BuiltIn::PartitionsOf, {address, owner}));
            rule.destination = owner;
        }
        if (!route.key) return rules.push_back(std::move(rule));
        for (KeyCase& one : spellKey(*route.key, keyedColumns(rule), variables)) {
            Rule& routed = rules.emplace_back(rule);
            std::ranges::move(one.literals, std::back_inserter(routed.body));
            routed.body.emplace_back(makeBuiltIn(BuiltIn::Partition, {address, std::move(one.key), owner}));
            routed.destination = owner;
            rule.comments = {};
        }
    }

    /// The static relation that pairs the instances of the two components.
    std::string tableFor(const Route& route, const Rule& firstUser) {
        std::string& name = tables_[{route.addressed, route.target}];
        if (!name.empty()) return name;
        name = result_.freshName(camelCase("to", route.target));
        const Term from = makeVariable("from");
        const Term to = makeVariable("to");
        const Term index = makeVariable("i");
        result_.syntax.statics.rules.push_back(
            {.head = makeAtom(name, {from, to}),
             .body = {listAtom(route.addressed, from), makeBuiltIn(BuiltIn::Instance, {from, index}),
                      listAtom(route.target, to), makeBuiltIn(BuiltIn::Instance, {to, index})},
             .comments = paragraph(fmt::format("The `{}` that works for each `{}`.", route.target, route.addressed)),
             .uid = result_.addRule({language::RuleRole::Routing, firstUser.uid})});
        return name;
    }

    const Analyses& analyses_;
    const CheckedProgram& program_;
    language::Revision result_;
    Arrivals arrivals_;
    std::map<std::pair<std::string, std::string>, std::string> tables_;
};

}  // namespace

std::optional<language::Revision> spellOutRouting(const Analyses& analyses) {
    return Router(analyses).run();
}

}  // namespace perdix::rewrite
