#include "core/language/fact_pattern.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "core/language/check/checks.h"
#include "core/language/parse/rule_parser.h"
#include "core/language/printer.h"

namespace perdix::language {
namespace {

void requireNode(const CheckedProgram& program, const Address& address, const SourceRange& range) {
    Diagnostics errors;
    checkAddress(program.syntax, address, range, errors, scenarioClients(program.syntax));
    if (!errors.empty()) throw SyntaxError(range, errors.front().message);
}

std::optional<Value> valueOf(const CheckedProgram& program, const Term& term) {
    if (term.as<Wildcard>() || term.as<Variable>()) return std::nullopt;
    forEachTerm(term, [&](const Term& part) {
        if (const Address* address = addressOf(part)) requireNode(program, *address, part.range);
    });
    std::optional<Value> value = constantOf(term);
    if (!value) throw SyntaxError(term.range, fmt::format("expected a value or `_`, but found `{}`", toString(term)));
    return value;
}

void requireRelation(const CheckedProgram& program, const FactPattern& pattern, const SourceRange& range) {
    if (std::ranges::any_of(program.relations,
                            [&](const Relation& one) { return one.scope != Scope::Observed && pattern.fits(one); }))
        return;
    const auto named = std::ranges::find(program.relations, pattern.relation, &Relation::name);
    std::vector<std::string> words;
    if (named == program.relations.end()) {
        for (const Relation& relation : program.relations) words.push_back(relation.name);
        throw SyntaxError(
            range, fmt::format("there is no relation `{}`{}", pattern.relation, didYouMean(pattern.relation, words)));
    }
    if (named->scope == Scope::Observed)
        throw SyntaxError(range, fmt::format("`{}` is no part of the protocol, so no node has its facts", named->name));
    for (const Attribute& attribute : named->attributes)
        words.push_back(attribute.name + ": " + toString(attribute.type));
    throw SyntaxError(range, fmt::format("these values do not fit `{}({})`", named->name, fmt::join(words, ", ")));
}

}  // namespace

bool FactPattern::matches(const Fact& fact) const {
    const auto agrees = [](const std::optional<Value>& wanted, const Value& value) {
        return !wanted || *wanted == value;
    };
    return fact.relation == relation && std::ranges::equal(values, fact.values, agrees);
}

bool FactPattern::fits(const Relation& candidate) const {
    const auto agrees = [](const std::optional<Value>& value, const Attribute& attribute) {
        return !value || hasType(*value, attribute.type);
    };
    return candidate.name == relation && std::ranges::equal(values, candidate.attributes, agrees);
}

std::optional<Fact> FactPattern::fact() const {
    Fact whole{relation, {}};
    for (const std::optional<Value>& value : values) {
        if (!value) return std::nullopt;
        whole.values.push_back(*value);
    }
    return whole;
}

std::string toString(const FactPattern& pattern) {
    std::vector<std::string> values;
    values.reserve(pattern.values.size());
    for (const std::optional<Value>& value : pattern.values) values.push_back(value ? toString(*value) : "_");
    return fmt::format("{}{}({})", pattern.relation, pattern.node ? "@" + toString(*pattern.node) : "",
                       fmt::join(values, ", "));
}

Address parseNode(const CheckedProgram& program, TokenStream& tokens) {
    const SourceRange first = tokens.peekRange();
    const auto index = [&] {
        const int number = tokens.expectNodeCount("an index", 0);
        tokens.expect(TokenKind::RightBracket, "`]`");
        return number;
    };
    Address address{tokens.expectName("a node, such as `leader[0]`")};
    tokens.expect(TokenKind::LeftBracket, "`[`");
    address.instance = index();
    if (tokens.accept(TokenKind::LeftBracket)) address.partition = index();
    requireNode(program, address, tokens.since(first));
    return address;
}

FactPattern parseFactPattern(const CheckedProgram& program, TokenStream& tokens) {
    const SourceRange first = tokens.peekRange();
    FactPattern pattern{tokens.expectName("a fact, such as `found(1, \"x\")`")};
    if (tokens.accept(TokenKind::At)) pattern.node = parseNode(program, tokens);
    for (const Term& argument : parseArguments(tokens)) pattern.values.push_back(valueOf(program, argument));
    requireRelation(program, pattern, tokens.since(first));
    return pattern;
}

Outcome<FactPattern> parseFactPattern(const CheckedProgram& program, const SourcePtr& text) {
    TokenStream tokens(text, program.limits);
    return outcomeOf([&] {
        tokens.beginStatement();
        FactPattern pattern = parseFactPattern(program, tokens);
        tokens.endStatement();
        if (tokens.beginStatement()) tokens.fail("one fact only");
        return pattern;
    });
}

}  // namespace perdix::language
