#include "core/language/parse/parameter_parser.h"

#include <fmt/format.h>

#include "core/language/evaluation.h"
#include "core/language/parse/foreign_habits.h"
#include "core/language/parse/rule_parser.h"
#include "core/language/spelling.h"
#include "core/language/terms.h"

namespace perdix::language {
namespace {

using enum TokenKind;

constexpr std::string_view periodsAreNoNumbers =
    "a period cannot be calculated with; calculate a number in a `.param`, and give it a unit, as in `$count ms`";

bool isDuration(const Parameter* parameter) {
    return parameter && std::holds_alternative<Period>(parameter->value);
}

Period parseDuration(TokenStream& tokens) {
    constexpr std::int64_t longestCount = 1'000'000'000;
    if (isDuration(tokens.peekParameter())) {
        const Period period = std::get<Period>(tokens.expectParameter().value);
        if (meaningOf(binarySpellings, tokens.peekText()))
            throw SyntaxError(tokens.peekRange(), std::string(periodsAreNoNumbers));
        return period;
    }
    const std::int64_t count = tokens.expectInteger("the period", 1, longestCount);
    const auto unit = meaningOf(timeUnitSpellings, tokens.peekText());
    if (!unit) tokens.fail("`s`, `ms` or `us` after a whole number");
    tokens.take();
    return {count * *unit, count * *unit};
}

/// Each parameter can double an earlier one, so a few lines could fill the memory.
void requireModestSize(const Value& value, const SourceRange& range) {
    constexpr std::size_t longestText = 65536;
    if (toString(value).size() > longestText)
        throw SyntaxError(range, fmt::format("the value of a parameter may take at most {} characters", longestText));
}

Value parseConstant(TokenStream& tokens) {
    const Term term = parseTerm(tokens);
    if (std::optional<Value> value = evaluate(term)) {
        requireModestSize(*value, term.range);
        return std::move(*value);
    }
    if (const auto* word = term.as<Variable>())
        throw SyntaxError(term.range,
                          fmt::format("a parameter needs a value; for a string, write `\"{}\"`", word->name));
    throw SyntaxError(term.range, "a parameter needs a value, but this expression cannot be calculated");
}

void parseDefinition(TokenStream& tokens, Parameter& parameter) {
    const SourceRange first = tokens.peekRange();
    rejectFraction(tokens);
    const bool hasUnit = (tokens.peek() == Integer || tokens.peek() == DollarName) && tokens.peekSecondOnLine() == Name;
    if (hasUnit || isDuration(tokens.peekParameter())) {
        parameter.value = parsePeriod(tokens);
    } else {
        parameter.value = parseConstant(tokens);
    }
    parameter.definition = tokens.textSince(first);
}

/// "a duration", "an integer".
std::string_view sortOf(const Parameter& parameter) {
    if (isDuration(&parameter)) return "a duration, such as `50ms`";
    switch (kindOf(std::get<Value>(parameter.value))) {
    case TypeKind::Integer: return "an integer";
    case TypeKind::String: return "a string";
    case TypeKind::Address: return "an address";
    case TypeKind::Tuple: return "a tuple";
    case TypeKind::Set: break;
    }
    return "a set";
}

void applySetting(const std::string& text, const std::vector<Parameter>& earlier, const Limits& limits,
                  Parameter& parameter) {
    const auto* written = std::get_if<Value>(&parameter.value);
    // A shell takes the quotes away.
    const bool lacksQuotes = written && kindOf(*written) == TypeKind::String && !text.starts_with('"');
    TokenStream tokens(makeSource("--set", lacksQuotes ? toString(Value{text}) : text), limits);
    tokens.useParameters(earlier);
    const std::string_view wanted = sortOf(parameter);
    const auto refuse = [&](std::string_view reason) {
        return SyntaxError(parameter.definitionRange,
                           fmt::format("`{}` cannot be set to `{}`: {}", parameter.name, text, reason));
    };
    try {
        parseDefinition(tokens, parameter);
        if (tokens.peek() != EndOfFile) tokens.fail("the end of the value");
    } catch (const SyntaxError& error) {
        // The advice for a bare word is to quote it, which would give a string.
        const bool isWord = isName(text);
        throw refuse(isWord ? fmt::format("it must be {}", wanted) : std::string(error.what()));
    }
    if (sortOf(parameter) != wanted) throw refuse(fmt::format("it must be {}", wanted));
}

}  // namespace

Period parsePeriod(TokenStream& tokens) {
    const SourceRange first = tokens.peekRange();
    Period period = parseDuration(tokens);
    if (tokens.peek() == Minus)
        throw SyntaxError(tokens.peekRange(), "a range of periods is written with two dots, as in `150ms..300ms`");
    if (tokens.peek() != Dot || tokens.peek(1) != Dot) return period;
    tokens.take();
    tokens.take();
    period.longest = parseDuration(tokens).longest;
    if (period.longest < period.shortest)
        throw SyntaxError(tokens.since(first), "a range of periods must begin with the shorter one");
    return period;
}

Parameter parseParameter(TokenStream& tokens, const std::vector<Parameter>& earlier,
                         const ParameterSettings& settings) {
    const SourceRange name = tokens.peekRange();
    if (tokens.peek() == DollarName)
        throw SyntaxError(name, fmt::format("only the uses of a parameter have a `$`; write `.param {} = …`",
                                            tokens.peekText().substr(1)));
    Parameter parameter{tokens.expectName("the parameter's name")};
    if (meaningOf(placeholderSpellings, '$' + parameter.name))
        throw SyntaxError(
            name, fmt::format("`${}` is a workload placeholder, so no parameter can have that name", parameter.name));
    if (const auto same = std::ranges::find(earlier, parameter.name, &Parameter::name); same != earlier.end()) {
        throw SyntaxError(name, fmt::format("there is already a parameter `{}`, on line {}", parameter.name,
                                            same->range.start().line));
    }
    tokens.expect(Assign, "`=` and the parameter's value");
    const SourceRange first = tokens.peekRange();
    parseDefinition(tokens, parameter);
    parameter.definitionRange = tokens.since(first);
    if (const auto setting = settings.find(parameter.name); setting != settings.end())
        applySetting(setting->second, earlier, tokens.limits(), parameter);
    return parameter;
}

}  // namespace perdix::language
