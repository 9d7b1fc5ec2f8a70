#include "core/exchange/molly/scaffold.h"

#include <fmt/format.h>

#include "core/exchange/foreign_rules.h"

namespace perdix::exchange::molly {
namespace {

constexpr std::chrono::milliseconds beatPeriod(100);

Rule makeRule(RuleKind kind, Atom head, std::vector<Literal> body) {
    return {.kind = kind, .head = std::move(head), .body = std::move(body)};
}

std::vector<Term> distinctVariables(std::vector<std::string>& names, Names& taken) {
    for (std::string& name : names) name = takeFreshName(name == "_" ? "X" : name, taken);
    return makeVariables(names);
}

}  // namespace

Scaffold::Scaffold(Names taken, std::vector<std::string> nodes)
    : taken_(std::move(taken)),
      nodes_(std::move(nodes)),
      nodeSet_(nodes_.begin(), nodes_.end()),
      component_(fresh(taken_.contains("node") ? "host" : "node")),
      named_(fresh("named")),
      beat_(fresh("beat")),
      started_(fresh("started")),
      now_(fresh("now")),
      time_(fresh("time")) {}

Atom Scaffold::beat() {
    beats_ = true;
    return makeAtom(beat_, {});
}

Atom Scaffold::now(std::int64_t tick) {
    lastTick_ = std::max({lastTick_, tick, std::int64_t{1}});
    beats_ = beats_ || tick > 1;
    return tick > 1 ? makeAtom(now_, {makeValue({tick})}) : negated(makeAtom(started_, {}));
}

Atom Scaffold::asItWas(Atom atom, std::int64_t tick) {
    const auto [entry, added] = copies_.try_emplace({atom.name, tick});
    if (added) {
        Names taken;
        std::vector<std::string> attributes = attributesFor({&atom});
        const std::vector<Term> columns = distinctVariables(attributes, taken);
        entry->second = makeRule(RuleKind::SameTick, makeAtom(fresh(fmt::format("{}At{}", atom.name, tick)), columns),
                                 {makeAtom(atom.name, columns), now(tick)});
        entry->second.range = std::get<Atom>(entry->second.body.front()).range = atom.range;
    }
    atom.name = entry->second.head.name;
    return atom;
}

void Scaffold::writeNames(Draft& draft) const {
    draft.add(Declaration{DeclarationKind::Relation, named_, {"address", "name"}});
    for (int index = 0; const std::string& name : nodes_)
        draft.add(Rule{.head = named(makeValue({Address{component_, index++}}), makeValue({name}))});
}

void Scaffold::startComponent(Draft& draft) const {
    draft.startComponent(component_, static_cast<int>(nodes_.size()));
}

void Scaffold::confine(Rule& rule, const Term& name) const {
    Names taken = variablesOf(rule);
    const Term me = makeVariable(takeFreshName("Me", taken));
    rule.body.emplace_back(makeBuiltIn(BuiltIn::Self, {me}));
    rule.body.emplace_back(named(me, name));
}

void Scaffold::writeTime(Draft& draft) const {
    if (lastTick_ == 0 && !beats_) return;
    draft.addBlankLine();
    draft.remark("Molly's time.");
    if (beats_) draft.add(Declaration{DeclarationKind::Timer, beat_, {}, beatPeriod});
    const Atom started = makeAtom(started_, {});
    if (lastTick_ > 0)
        draft.add(makeRule(RuleKind::NextTick, started, {makeBuiltIn(BuiltIn::Self, {{Wildcard{}, {}}})}));
    if (lastTick_ > 1) {
        const Term tick = makeVariable("T");
        const Term next{Operation{Operator::Add, {tick, makeValue({1})}}, {}};
        const Atom time = makeAtom(time_, {tick});
        draft.add(makeRule(RuleKind::SameTick, makeAtom(now_, {makeValue({1})}), {negated(started)}));
        draft.add(makeRule(RuleKind::SameTick, makeAtom(now_, {next}),
                           {makeAtom(beat_, {}), time, Comparison{Comparator::Less, tick, makeValue({lastTick_})}}));
        draft.add(makeRule(RuleKind::NextTick, time, {makeAtom(now_, {tick})}));
        draft.add(makeRule(RuleKind::NextTick, time, {time, negated(makeAtom(now_, {{Wildcard{}, {}}}))}));
    }
    for (const auto& [source, copy] : copies_) {
        draft.add(copy);
        draft.add(Rule{.kind = RuleKind::NextTick,
                       .head = copy.head,
                       .origin = RuleOrigin::PersistDirective,
                       .range = copy.range});
    }
}

void writeOutput(const std::string& relation, std::vector<std::string> attributes, Draft& draft) {
    Names taken;
    const Atom fact = makeAtom(relation, distinctVariables(attributes, taken));
    const Term client = makeVariable(takeFreshName("Client", taken));
    draft.addBlankLine();
    draft.add(Declaration{DeclarationKind::Output, relation, attributes});
    draft.add(Rule{RuleKind::Message, fact, client, {fact, makeBuiltIn(BuiltIn::Client, {client})}});
}

}  // namespace perdix::exchange::molly
