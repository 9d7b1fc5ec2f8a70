#include "core/language/rule_printer.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/language/located.h"
#include "core/language/overloaded.h"
#include "core/language/printer.h"
#include "core/language/spelling.h"
#include "core/language/terms.h"

namespace perdix {
namespace {

std::string joined(const std::vector<Term>& terms) {
    std::string text;
    for (const Term& term : terms) text += (text.empty() ? "" : ", ") + toString(term);
    return text;
}

std::string operandText(const Term& operand, int leastPrecedence) {
    const auto* operation = operand.as<Operation>();
    const bool bracket = operation && language::precedenceOf(operation->op) < leastPrecedence;
    return bracket ? "(" + toString(operand) + ")" : toString(operand);
}

std::string operationText(const Operation& operation) {
    const std::vector<Term>& operands = operation.operands;
    const int precedence = language::precedenceOf(operation.op);
    if (isFunction(operation.op))
        return fmt::format("{}({})", language::spell(language::functionSpellings, operation.op), joined(operands));
    switch (operation.op) {
    case Operator::MakeTuple: return fmt::format("({}{})", joined(operands), operands.size() == 1 ? "," : "");
    case Operator::MakeSet: return fmt::format("{{{}}}", joined(operands));
    case Operator::Negate:
        return fmt::format(fmt::runtime(operands[0].as<Variable>() ? "-{}" : "-({})"), toString(operands[0]));
    default:
        return fmt::format("{} {} {}", operandText(operands[0], precedence),
                           language::spell(language::binarySpellings, operation.op),
                           operandText(operands[1], precedence + 1));
    }
}

std::string aggregateText(const Aggregate& aggregate) {
    const std::string inside =
        aggregate.kind == AggregateKind::CountMatches ? "*" : aggregate.sealedRelation + joined(aggregate.operands);
    return fmt::format("{}<{}>", language::spell(language::aggregateSpellings, aggregate.kind), inside);
}

std::string placeholderText(const Placeholder& placeholder) {
    const std::string_view name = language::spell(language::placeholderSpellings, placeholder.kind);
    if (placeholder.payloadBytes) return fmt::format("{}({})", name, *placeholder.payloadBytes);
    if (placeholder.kind != PlaceholderKind::Key) return std::string(name);
    if (!placeholder.zipfSkew) return fmt::format("{}({})", name, placeholder.keyCount);
    std::string skew = fmt::format("{}", *placeholder.zipfSkew);
    if (skew.find('e') != std::string::npos) skew = fmt::format("{:.20f}", *placeholder.zipfSkew);
    return fmt::format("{}({}, zipf {})", name, placeholder.keyCount, skew);
}

Atom placed(Atom atom, const Term& location, const std::string& time) {
    atom.arguments.push_back(location);
    atom.arguments.push_back(makeVariable(time));
    return atom;
}

/// Names the location or the time. Where the body binds the usual name with `self(l)` or `tickNumber(t)` and uses it,
/// that atom is taken out, since the notation says the same.
std::string takeCoordinate(Rule& rule, BuiltIn builtIn, const std::string& usualName, Names& taken) {
    Rule without = rule;
    const auto bindsIt = [&](const Literal& literal) {
        const auto* atom = std::get_if<Atom>(&literal);
        return atom && !atom->negated && isBuiltIn(*atom, builtIn) && isVariable(atom->arguments.front(), usualName);
    };
    if (std::erase_if(without.body, bindsIt) == 0 || !variablesOf(without).contains(usualName)) {
        return takeFreshName(usualName, taken);
    }
    rule = std::move(without);
    return usualName;
}

}  // namespace

std::string language::argumentList(const std::vector<Term>& arguments) {
    return "(" + joined(arguments) + ")";
}

std::string toString(const Term& term) {
    if (!term.spelling.empty()) return term.spelling;
    return std::visit(language::Overloaded{
                          [](const Wildcard&) { return std::string("_"); },
                          [](const Variable& variable) { return variable.name; },
                          [](const Value& value) { return toString(value); },
                          [](const Operation& operation) { return operationText(operation); },
                          [](const Aggregate& aggregate) { return aggregateText(aggregate); },
                          [](const Placeholder& placeholder) { return placeholderText(placeholder); },
                      },
                      term.node);
}

std::string toString(const Atom& atom) {
    if (language::isLocated(atom.name))
        return fmt::format("{}{}{}{}", atom.negated ? "!" : "", atom.name, toString(atom.arguments.front()),
                           language::argumentList({atom.arguments.begin() + 1, atom.arguments.end()}));
    return fmt::format("{}{}{}{}", atom.negated ? "!" : "", atom.predefined ? "$" : "", atom.name,
                       language::argumentList(atom.arguments));
}

std::string toString(const Literal& literal) {
    const auto* comparison = std::get_if<Comparison>(&literal);
    if (!comparison) return toString(std::get<Atom>(literal));
    return fmt::format("{} {} {}", toString(comparison->left),
                       language::spell(language::comparatorSpellings, comparison->comparator),
                       toString(comparison->right));
}

std::string toString(const Rule& rule) {
    const language::RuleText text = language::compactText(rule);
    return text.body.empty() ? text.head : fmt::format("{} {}", text.head, fmt::join(text.body, ", "));
}

std::string language::wrapped(const language::RuleText& rule) {
    constexpr std::size_t lineWidth = 100;
    std::string oneLine = fmt::format("{} {}", rule.head, fmt::join(rule.body, ", "));
    if (rule.body.empty()) return rule.head;
    if (oneLine.size() <= lineWidth) return oneLine;
    std::string text = rule.head;
    std::size_t column = lineWidth;
    for (const std::string& literal : rule.body) {
        if (column + literal.size() + 2 > lineWidth) {
            text += "\n   ";
            column = 3;
        }
        text += " " + literal + (&literal == &rule.body.back() ? "" : ",");
        column += literal.size() + 2;
    }
    return text;
}

language::RuleText language::compactText(const Rule& rule) {
    if (rule.origin == RuleOrigin::PersistDirective) return {".persist " + rule.head.name, {}};
    language::RuleText text{rule.head.name + (rule.destination ? "@" + toString(*rule.destination) : "") +
                                language::argumentList(rule.head.arguments),
                            {}};
    for (const Literal& literal : rule.body) text.body.push_back(toString(literal));
    if (rule.body.empty() && rule.kind == RuleKind::SameTick) return text;
    // Explicit notation can leave a rule with nothing in its body, and here an arrow needs something.
    if (rule.body.empty()) text.body.emplace_back("0 == 0");
    text.head += fmt::format(" {}", language::spell(language::arrowSpellings, rule.kind));
    return text;
}

language::RuleText language::explicitText(const CheckedProgram& program, ComponentId component, const Rule& rule) {
    if (rule.origin == RuleOrigin::PersistDirective) return language::compactText(rule);
    Rule plain = rule;
    Names taken = variablesOf(rule);
    // A message that reads no relation of the node has nothing but `self` to name its location.
    const bool placeless = rule.destination && program.dynamicAtoms(rule).empty();
    const Term location =
        makeVariable(placeless ? takeFreshName("l", taken) : takeCoordinate(plain, BuiltIn::Self, "l", taken));
    const std::string time =
        placeless ? takeFreshName("t", taken) : takeCoordinate(plain, BuiltIn::TickNumber, "t", taken);
    const std::string headTime = rule.kind == RuleKind::SameTick ? time : takeFreshName(time + "'", taken);

    language::RuleText text{toString(placed(rule.head, rule.destination.value_or(location), headTime)), {}};
    for (const Literal& literal : plain.body) {
        const auto* atom = std::get_if<Atom>(&literal);
        text.body.push_back(atom && program.dynamicRelation(*atom) ? toString(placed(*atom, location, time))
                                                                   : toString(literal));
    }
    if (rule.kind == RuleKind::NextTick) text.body.push_back(fmt::format("{}={}+1", headTime, time));
    if (rule.kind == RuleKind::Message) {
        std::vector<Term> message = placed(rule.head, location, time).arguments;
        std::erase_if(message, [](const Term& term) { return !term.as<Variable>(); });
        message.push_back(*rule.destination);
        text.body.push_back(fmt::format("{}{}({}, {})", program.findRelation(component, language::delayName) ? "$" : "",
                                        language::delayName, language::argumentList(message), headTime));
    }
    if (!text.body.empty()) text.head += " :-";
    return text;
}

}  // namespace perdix
