// Split: cuts a message rule into its join and its broadcast, so that the broadcast can move alone.
//
//   p2a@a(s, v) :~ slot(s, c), value(c, v), acceptor(a)    =>    proposal(s, v) :- slot(s, c), value(c, v)
//                                                                p2a@a(s, v) :~ proposal(s, v), acceptor(a)
//
// Both run in one tick on one node, so nothing can tell. Where no broadcast can be taken out, the destination becomes a
// column of the join. A seal is excluded because its bundle is no relation that a second rule could read.
#include "core/rewrite/split.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/language/check/binding.h"
#include "core/language/printer.h"
#include "core/language/renaming.h"
#include "core/rewrite/naming.h"

namespace perdix::rewrite {
namespace {

struct Halves {
    Rule join;
    Rule broadcast;
};

bool mentionsAny(const Names& names, const Names& wanted) {
    return std::ranges::any_of(names, [&](const std::string& name) { return wanted.contains(name); });
}

/// The literals that serve only to find the destination, or none if the join cannot do without them.
Literals broadcastLiterals(const CheckedProgram& program, const Rule& rule) {
    const Names destination = variablesOf(*rule.destination);
    Literals join = literalsOf(rule.body);
    std::erase_if(join, [&](const Literal* literal) { return mentionsAny(variablesOf(*literal), destination); });
    join = selfContained(rule, std::move(join));
    Literals broadcast = literalsOf(rule.body);
    std::erase_if(broadcast, [&](const Literal* literal) { return std::ranges::count(join, literal) > 0; });

    const auto isStatic = [&](const Literal* literal) {
        return !std::holds_alternative<Atom>(*literal) || !program.dynamicRelation(std::get<Atom>(*literal));
    };
    if (!std::ranges::all_of(broadcast, isStatic)) return {};
    // A list of nodes is never empty and has each once. Anything else could change a count, or guard a division.
    const auto* only = broadcast.size() == 1 ? std::get_if<Atom>(broadcast.front()) : nullptr;
    const bool listsNodes =
        only && !only->negated &&
        (isBuiltIn(*only, BuiltIn::Client) || (only->relation() && program.relations[*only->relation()].lists));
    if (!findAggregate(rule)) return listsNodes || !hasArithmetic(rule) ? broadcast : Literals();
    const bool separable =
        listsNodes && !findAggregate(rule, AggregateKind::Index) && !mentionsAny(variablesOf(rule.head), destination);
    return separable ? broadcast : Literals();
}

Halves cutRule(const CheckedProgram& program, const Rule& rule, const Literals& broadcast, const std::string& name) {
    Halves halves{{.head = makeAtom(name, {}), .comments = rule.comments, .range = rule.range}, rule};
    halves.broadcast.comments = {};
    halves.broadcast.body.clear();
    Names needed;
    for (const Literal& literal : rule.body) {
        const bool isLate = std::ranges::count(broadcast, &literal) > 0;
        (isLate ? halves.broadcast : halves.join).body.push_back(literal);
        if (isLate) needed.merge(variablesOf(literal));
    }
    const Names early = boundVariables(literalsOf(halves.join.body));

    Atom joined = makeAtom(name, {});
    Names taken = variablesOf(rule);
    Names passed;
    const auto pass = [&](Term& term, const std::string& usualName) {
        if (!containsAll(early, variablesOf(term))) return needed.merge(variablesOf(term));
        const bool keepsName = term.as<Variable>() && passed.insert(term.as<Variable>()->name).second;
        halves.join.head.arguments.push_back(term);
        if (!keepsName) term = makeVariable(takeFreshName(usualName, taken));
        joined.arguments.push_back(term);
    };
    const std::vector<Attribute>& attributes = program.relations[*rule.head.relation()].attributes;
    for (std::size_t column = 0; column < attributes.size(); ++column)
        pass(halves.broadcast.head.arguments[column], attributes[column].name);
    pass(*halves.broadcast.destination, "to");
    for (const std::string& variable : Names(needed)) {
        Term term = makeVariable(variable);
        if (early.contains(variable) && !passed.contains(variable)) pass(term, variable);
    }
    halves.broadcast.body.insert(halves.broadcast.body.begin(), std::move(joined));
    return halves;
}

/// The rule's text with its variables numbered, so that rules which differ only in names compare equal.
std::string shapeOf(const Rule& rule) {
    std::string shape;
    std::map<std::string, std::size_t> numbers;
    forEachTerm(rule, [&](const Term& term) {
        const auto* variable = term.as<Variable>();
        shape += variable ? fmt::format("#{} ", numbers.try_emplace(variable->name, numbers.size()).first->second)
                          : toString(term) + " ";
    });
    for (const Literal& literal : rule.body) {
        const auto* atom = std::get_if<Atom>(&literal);
        shape += atom ? toString(Atom{.name = atom->name, .negated = atom->negated, .predefined = atom->predefined})
                      : toString(literal);
    }
    return shape;
}

/// For each column of the join, the column of the message that has the same term.
std::vector<std::optional<std::size_t>> columnsFilledBy(const Atom& join, const Atom& message) {
    std::vector<std::optional<std::size_t>> columns;
    for (const Term& term : join.arguments) {
        const auto same =
            std::ranges::find(message.arguments, toString(term), [](const Term& one) { return toString(one); });
        columns.push_back(same == message.arguments.end()
                              ? std::nullopt
                              : std::optional<std::size_t>(same - message.arguments.begin()));
    }
    return columns;
}

void handOverChannels(RuleUid whole, RuleUid broadcast, language::Placement& placement) {
    for (language::Placement::Channel& channel : placement.disconnect(whole)) {
        if (placement.channelFor(broadcast, channel.addressed)) continue;
        channel.rules = {broadcast};
        placement.connect(std::move(channel));
    }
}

}  // namespace

bool broadcasts(const CheckedProgram& program, const Rule& rule) {
    if (rule.kind != RuleKind::Message || sealedAtom(rule)) return false;
    return std::ranges::any_of(broadcastLiterals(program, rule), [&](const Literal* literal) {
        const auto* atom = std::get_if<Atom>(literal);
        if (!atom || atom->negated || !atom->relation()) return false;
        const std::optional<ComponentId> listed = program.relations[*atom->relation()].lists;
        return !listed || program.component(*listed).instances > 1;
    });
}

Judgement judgeSplit(const Analyses& analyses, const std::vector<RuleRef>& rules) {
    const CheckedProgram& program = analyses.program();
    Judgement judgement{.kind = RewriteKind::Split, .component = rules.front().component, .rules = rules};
    std::vector<Objection> objections;
    for (const RuleRef ref : rules) {
        if (program.rule(ref).kind != RuleKind::Message) {
            objections.push_back(
                {fmt::format("{} sends no message, so it has no broadcast to cut off", mention(program, ref)), {ref}});
        } else if (sealedAtom(program.rule(ref))) {
            objections.push_back(
                {fmt::format("{} seals, and a bundle must be made by the rule that sends it", mention(program, ref)),
                 {ref}});
        }
    }
    judgement.record(Condition::PlainMessageRule, std::move(objections));
    return judgement;
}

language::Revision split(const Analyses& analyses, const std::vector<RuleRef>& rules, const std::string& asked) {
    const CheckedProgram& program = analyses.program();
    language::Revision result(program);
    // Another component may have a relation of this name, and a property that reads it would read this one too.
    const bool isWatched = language::namesInProperties(program.syntax).contains(asked);
    const std::string name = isWatched ? result.freshName(asked) : asked;
    const auto cutAll = [&](bool takeOutBroadcast) {
        std::vector<Halves> all;
        for (const RuleRef ref : rules) {
            const Rule& rule = program.rule(ref);
            all.push_back(
                cutRule(program, rule, takeOutBroadcast ? broadcastLiterals(program, rule) : Literals(), name));
        }
        return all;
    };
    // All the joins feed one broadcast, so that equal messages still collapse when it moves.
    std::vector<Halves> all = cutAll(true);
    const std::string shape = shapeOf(all.front().broadcast);
    if (!std::ranges::all_of(all, [&](const Halves& one) { return shapeOf(one.broadcast) == shape; }))
        all = cutAll(false);

    const Rule& first = program.rule(rules.front());
    const RelationUid joined = result.addRelation(name, {.relation = program.relations[*first.head.relation()].uid,
                                                         .columns = columnsFilledBy(all.front().join.head, first.head),
                                                         .askedName = asked});
    std::vector<Rule>& target = result.syntax.components[rules.front().component].rules;
    Rule broadcast = all.front().broadcast;
    // One broadcast serves all the rules, and the first stands for them as its source.
    broadcast.uid = result.addRule({language::RuleRole::Broadcast, first.uid, joined});
    for (std::size_t i = 0; i < rules.size(); ++i) {
        const RuleUid whole = program.rule(rules[i]).uid;
        handOverChannels(whole, broadcast.uid, result.placement);
        all[i].join.uid = result.addRule({language::RuleRole::Join, whole, joined});
        target[rules[i].index] = std::move(all[i].join);
    }
    target.insert(target.begin() + static_cast<std::ptrdiff_t>(rules.back().index) + 1, std::move(broadcast));
    return result;
}

}  // namespace perdix::rewrite
