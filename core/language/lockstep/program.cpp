// A program in rounds is checked as the ordinary program that it is lowered to:
//
//     got(B, X) :~ has(A, X), peer(A, B), !has(B, X + 1)@1
//
//     has@1(X1, X2) :+ has(X1, X2)
//     got(B, X) :+ has(A, X), peer(A, B), !has@1(B, Value), Value = X + 1
#include "core/language/lockstep/program.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/language/check/binding.h"
#include "core/language/check/checker.h"
#include "core/language/lockstep/text.h"
#include "core/language/printer.h"
#include "core/language/provenance.h"

namespace perdix::language {
namespace {

/// Moves the calculations in a negated atom into equations, so that the atom is only a pattern.
void hoistCalculations(Term& term, Names& taken, std::vector<Literal>& equations) {
    auto* operation = std::get_if<Operation>(&term.node);
    if (!operation) return;
    if (operation->op == Operator::MakeTuple) {
        for (Term& item : operation->operands) hoistCalculations(item, taken, equations);
        return;
    }
    const Term result{Variable{takeFreshName("Value", taken)}, term.range};
    equations.emplace_back(Comparison{Comparator::Bind, result, std::exchange(term, result), result.range});
}

/// The first attribute of the first atom that gives it a value. A `_` there gets a name.
std::optional<Term> takeSender(Rule& rule, Names& taken) {
    const Names wildcards = negationWildcards(rule);
    for (Atom* atom : atomsOf(rule.body)) {
        if (atom->arguments.empty()) continue;
        Term& place = atom->arguments.front();
        if (place.as<Wildcard>() && !atom->negated) place.node = Variable{takeFreshName("Sender", taken)};
        if (place.as<Value>() || (place.as<Variable>() && !wildcards.contains(place.as<Variable>()->name)))
            return place;
    }
    return std::nullopt;
}

class Lowering {
public:
    explicit Lowering(Diagnostics& diagnostics) : diagnostics_(diagnostics) {
        // This gives `crash` its types.
        const Term node{Value{std::string()}, {}};
        links_.push_back({.head = makeAtom(std::string(crashName), {node, node, {Value{0}, {}}})});
    }

    void add(const Clause& clause) {
        Rule& rule = rules_.emplace_back(clause.rule);
        checkForm(clause);
        names_.insert(rule.head.name);
        Names taken = variablesOf(rule);
        std::vector<Literal> equations;
        for (Atom* atom : atomsOf(rule.body)) {
            names_.insert(atom->name);
            if (!atom->negated) continue;
            for (Term& argument : atom->arguments) hoistCalculations(argument, taken, equations);
        }
        std::ranges::move(equations, std::back_inserter(rule.body));
        for (const auto& [position, tick] : clause.pastAtoms) readAt(std::get<Atom>(rule.body[position]), tick);

        std::optional<Term>& sender = senders_.emplace_back();
        if (rule.kind != RuleKind::Message) return;
        rule.kind = RuleKind::NextTick;
        sender = takeSender(rule, taken);
        if (!sender)
            report(rule.head.range,
                   "this message has no sender; start its body with an atom whose first attribute is the node that "
                   "sends it");
    }

    /// Unset if there are errors.
    std::optional<LockstepProgram> finish(LockstepSyntax syntax, const Limits& limits) {
        for (const Declaration& declaration : syntax.declarations) names_.insert(declaration.name);
        ParsedProgram parsed;
        Component& component = parsed.program.components.emplace_back();
        component.name = takeFreshName("rounds", names_);
        component.declarations = syntax.declarations;
        component.rules = links_;
        std::ranges::move(rules_, std::back_inserter(component.rules));
        Outcome<CheckedProgram> checked = checkProgram(std::move(parsed), limits);
        std::ranges::move(checked.diagnostics, std::back_inserter(diagnostics_));
        if (!checked.value) return std::nullopt;
        assignUids(*checked.value);

        const std::vector<Rule>& all = checked.value->syntax.components.front().rules;
        std::vector<Rule> rules(all.begin() + std::ssize(links_), all.end());
        for (std::size_t index = 0; index < rules.size(); ++index) rules[index].destination = senders_[index];
        for (const Rule& rule : all) rejectBuiltIns(rule);
        if (hasErrors(diagnostics_)) return std::nullopt;
        return LockstepProgram{std::move(syntax), std::make_shared<const CheckedProgram>(std::move(*checked.value)),
                               std::move(rules)};
    }

private:
    void report(const SourceRange& range, std::string message) { addError(diagnostics_, range, std::move(message)); }

    void checkForm(const Clause& clause) {
        const Atom& head = clause.rule.head;
        if (head.name == crashName) report(head.range, "`crash` lists the crashes of a run, so nothing can derive it");
        if (clause.rule.kind == RuleKind::Message && head.arguments.empty())
            report(head.range, "a message needs a first attribute, for the node that it goes to");
        const auto isAtZero = [](const auto& past) { return past.second == 0; };
        if (clause.tick == 0 || std::ranges::any_of(clause.pastAtoms, isAtZero))
            report(clause.rule.range, "time starts at 1, so `@0` is no time");
        for (const Term& argument : head.arguments) {
            if (argument.as<Aggregate>() && argument.as<Aggregate>()->kind > AggregateKind::Max)
                report(argument.range, "in rounds the only aggregates are `count`, `sum`, `min` and `max`");
        }
    }

    void rejectBuiltIns(const Rule& rule) {
        for (const Atom* atom : atomsOf(rule.body)) {
            if (atom->builtIn())
                report(atom->range,
                       fmt::format("in rounds there is no built-in `{}`; the only one is `crash`", atom->name));
        }
    }

    /// The rule that links the two relations gives them the same attributes.
    void readAt(Atom& atom, std::int64_t tick) {
        Atom whole{.name = atom.name, .range = atom.range};
        atom.name += fmt::format("@{}", tick);
        if (!names_.insert(atom.name).second) return;
        while (whole.arguments.size() < atom.arguments.size())
            whole.arguments.push_back({Variable{fmt::format("X{}", whole.arguments.size() + 1)}, atom.range});
        links_.push_back({.kind = RuleKind::NextTick, .head = whole, .body = {whole}, .range = atom.range});
        links_.back().head.name = atom.name;
    }

    Diagnostics& diagnostics_;
    Names names_;
    std::vector<Rule> links_;
    /// These two have an entry for each clause.
    std::vector<Rule> rules_;
    std::vector<std::optional<Term>> senders_;
};

void checkNodes(const LockstepSyntax& syntax, const Limits& limits, Diagnostics& diagnostics) {
    if (syntax.nodes.size() > limits.sizeOf(Limit::Nodes)) addError(diagnostics, syntax.range, limits.tooManyNodes());
    Names seen;
    for (const std::string& node : syntax.nodes) {
        if (!seen.insert(node).second)
            addError(diagnostics, syntax.range, fmt::format("the node {} is listed twice", toString(Value{node})));
    }
}

/// If their attributes differed, no goal could be in `pre`, and every program would pass.
void checkAssertions(const LockstepProgram& program, Diagnostics& diagnostics) {
    const Clause* post = program.definitionOf(postName);
    if (!post || !program.definitionOf(preName)) return;
    const auto attributesOf = [&](std::string_view name) {
        return program.lowered->relations[*program.lowered->findRelation({}, name)].attributes;
    };
    if (attributesOf(preName).size() != attributesOf(postName).size())
        addError(diagnostics, post->rule.head.range,
                 "`pre` and `post` must have the same number of attributes, since a goal is looked for in both");
}

}  // namespace

const Clause* LockstepProgram::definitionOf(std::string_view relation) const {
    const auto found =
        std::ranges::find_if(syntax.clauses, [&](const Clause& one) { return one.rule.head.name == relation; });
    return found == syntax.clauses.end() ? nullptr : &*found;
}

Outcome<LockstepProgramPtr> checkLockstep(LockstepSyntax syntax, const Limits& limits) {
    Diagnostics diagnostics;
    checkNodes(syntax, limits, diagnostics);
    Lowering lowering(diagnostics);
    for (const Clause& clause : syntax.clauses) lowering.add(clause);
    std::optional<LockstepProgram> program = lowering.finish(std::move(syntax), limits);
    if (program) checkAssertions(*program, diagnostics);
    sortByPlace(diagnostics);
    limits.keepFirstDiagnostics(diagnostics);
    if (hasErrors(diagnostics)) return {std::nullopt, std::move(diagnostics)};
    return {std::make_shared<const LockstepProgram>(std::move(*program)), std::move(diagnostics)};
}

Outcome<LockstepProgramPtr> loadLockstep(const SourcePtr& source, const Limits& limits) {
    Outcome<LockstepSyntax> parsed = parseLockstep(source, limits);
    if (!parsed.value) return {std::nullopt, std::move(parsed.diagnostics)};
    return checkLockstep(std::move(*parsed.value), limits);
}

}  // namespace perdix::language
