#include "core/language/parse/rule_parser.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <charconv>
#include <limits>

#include "core/language/diagnostic.h"
#include "core/language/limits.h"
#include "core/language/located.h"
#include "core/language/parse/foreign_habits.h"
#include "core/language/parse/lookalikes.h"
#include "core/language/spelling.h"
#include "core/language/terms.h"

namespace perdix::language {
namespace {

using enum TokenKind;
using Int64 = std::numeric_limits<std::int64_t>;

Term parseExpression(TokenStream& tokens, int depth, int leastPrecedence = 1);

struct Items {
    std::vector<Term> terms;
    bool endsInComma = false;
};

/// The terms up to a closing bracket, which is taken too.
template <class ParseItem>
Items parseItems(TokenStream& tokens, TokenKind close, ParseItem parseItem) {
    Items items;
    while (!tokens.accept(close)) {
        items.terms.push_back(parseItem());
        items.endsInComma = tokens.accept(Comma);
        if (!items.endsInComma && tokens.peek() != close)
            tokens.fail(close == RightBrace ? "`,` or `}`" : "`,` or `)`");
    }
    return items;
}

int parseIndex(TokenStream& tokens) {
    const int index = tokens.expectNodeCount("an index", 0);
    tokens.expect(RightBracket, "`]`");
    return index;
}

Term parseNamed(TokenStream& tokens) {
    const SourceRange first = tokens.take();
    std::string name = spellingOf(first);
    if (name == "_") return {Wildcard{}, first};
    if (!tokens.accept(LeftBracket)) return {Variable{std::move(name)}, first};
    Address address{std::move(name), parseIndex(tokens)};
    if (tokens.accept(LeftBracket)) address.partition = parseIndex(tokens);
    return {Value{std::move(address)}, tokens.since(first), tokens.spellingWithParameters(first)};
}

Term parseParameterUse(TokenStream& tokens) {
    const SourceRange range = tokens.peekRange();
    const Parameter& parameter = tokens.expectParameter();
    const auto* value = std::get_if<Value>(&parameter.value);
    if (!value)
        throw SyntaxError(
            range, fmt::format("`${}` is a period, and not a value, so only a `.timer` can use it", parameter.name));
    Term term = makeTerm(*value, range);
    term.spelling = tokens.spellingWithParameters(range);
    return term;
}

/// What follows an `@`.
Term parseLocation(TokenStream& tokens, std::string_view what) {
    if (tokens.peek() == DollarName) return parseParameterUse(tokens);
    if (tokens.peek() != Name) tokens.fail(what);
    return parseNamed(tokens);
}

double parseSkew(TokenStream& tokens) {
    const SourceRange first = tokens.expect(Integer, "a skew, such as 0.99");
    if (tokens.peek() == Comma && tokens.peek(1) == Integer)
        throw SyntaxError(tokens.peekRange(), "a skew takes a decimal point, not a comma, as in 0.99");
    if (tokens.accept(Dot)) tokens.expect(Integer, "the digits of the skew");
    const std::string_view text = tokens.since(first).text();
    double skew = 0;
    const auto parsed = std::from_chars(text.data(), text.data() + text.size(), skew);
    if (parsed.ec != std::errc() || parsed.ptr != text.data() + text.size()) {
        throw SyntaxError(tokens.since(first), "expected a skew, such as 0.99");
    }
    return skew;
}

Term parsePlaceholder(TokenStream& tokens) {
    constexpr std::int64_t largestPayload = 1 << 20;
    const std::optional<PlaceholderKind> kind = meaningOf(placeholderSpellings, tokens.peekText());
    if (!kind) return parseParameterUse(tokens);
    const SourceRange first = tokens.take();
    Placeholder placeholder{*kind};
    if (kind == PlaceholderKind::Payload && tokens.accept(LeftParen)) {
        placeholder.payloadBytes = tokens.expectInteger("the number of bytes", 0, largestPayload);
        tokens.expect(RightParen, "`)`");
    }
    if (kind == PlaceholderKind::Key && tokens.accept(LeftParen)) {
        placeholder.keyCount = tokens.expectInteger("the number of keys", 1, Int64::max());
        if (tokens.accept(Comma)) {
            if (!tokens.acceptWord("zipf")) tokens.fail("`zipf`");
            placeholder.zipfSkew = parseSkew(tokens);
        }
        tokens.expect(RightParen, "`)`");
    }
    return {placeholder, tokens.since(first)};
}

template <class ParseItem>
Term parseFunction(TokenStream& tokens, Operator op, ParseItem parseItem) {
    const SourceRange first = tokens.take();
    tokens.take();
    Operation call{op, parseItems(tokens, RightParen, parseItem).terms};
    const std::size_t wanted = op == Operator::Size ? 1 : 2;
    if (call.operands.size() == wanted) return {std::move(call), tokens.since(first)};
    const std::string name = spellingOf(first);
    if (call.operands.size() == 1 && meaningOf(aggregateSpellings, name))
        throw SyntaxError(first, fmt::format("an aggregate takes angle brackets, as in `{}<x>`", name));
    throw SyntaxError(tokens.since(first), fmt::format("the function `{}` takes {}, not {}", name,
                                                       counted(wanted, "argument"), call.operands.size()));
}

std::optional<Operator> peekFunction(const TokenStream& tokens) {
    if (tokens.peek() != Name || tokens.peek(1) != LeftParen) return std::nullopt;
    return meaningOf(functionSpellings, tokens.peekText());
}

[[noreturn]] void rejectCall(const TokenStream& tokens) {
    const std::string_view name = tokens.peekText();
    if (isBuiltInName(name))
        throw SyntaxError(
            tokens.peekRange(),
            fmt::format("`{}` is a relation, so it stands by itself in the body, with its result as an argument",
                        name));
    throw SyntaxError(tokens.peekRange(), fmt::format("there is no function `{}`; the functions are `{}`", name,
                                                      fmt::join(wordsOf(functionSpellings), "`, `")));
}

/// A relation may have the name of a function, so `size(s) > 2` and `size(n)` differ only in what follows them.
bool beginsWithFunction(const TokenStream& tokens) {
    if (!peekFunction(tokens)) return false;
    std::size_t ahead = 2;
    for (int depth = 1; depth > 0 && tokens.peek(ahead) != EndOfFile; ++ahead) {
        if (tokens.peek(ahead) == LeftParen) ++depth;
        if (tokens.peek(ahead) == RightParen) --depth;
    }
    return meaningOf(comparatorSpellings, tokens.peekText(ahead)) || meaningOf(binarySpellings, tokens.peekText(ahead));
}

/// `r@n(x)`.
Atom parseLocatedAtom(TokenStream& tokens) {
    Atom atom{locatedName(tokens.expectName("a relation"))};
    tokens.take();
    atom.arguments.push_back(parseLocation(tokens, "a variable or an address, for the node that has the fact"));
    std::ranges::move(parseArguments(tokens), std::back_inserter(atom.arguments));
    return atom;
}

Term parseOperand(TokenStream& tokens, int depth) {
    const SourceRange first = tokens.peekRange();
    if (depth > tokens.limits()[Limit::Nesting]) {
        throw SyntaxError(first, fmt::format("this expression is nested more than {} deep{}",
                                             tokens.limits()[Limit::Nesting], limitHint(Limit::Nesting)));
    }
    const auto parseItem = [&] { return parseExpression(tokens, depth + 1); };
    if (tokens.peek() == Integer || (tokens.peek() == Minus && tokens.peek(1) == Integer)) {
        return {Value{tokens.expectInteger("an integer", Int64::min(), Int64::max())}, tokens.since(first)};
    }
    if (tokens.accept(Minus))
        return {Operation{Operator::Negate, {parseOperand(tokens, depth + 1)}}, tokens.since(first)};
    if (tokens.accept(LeftBrace)) {
        return {Operation{Operator::MakeSet, parseItems(tokens, RightBrace, parseItem).terms}, tokens.since(first)};
    }
    if (tokens.accept(LeftParen)) {
        Items items = parseItems(tokens, RightParen, parseItem);
        if (items.terms.size() == 1 && !items.endsInComma) return std::move(items.terms.front());
        return {Operation{Operator::MakeTuple, std::move(items.terms)}, tokens.since(first)};
    }
    if (const std::optional<Operator> function = peekFunction(tokens))
        return parseFunction(tokens, *function, parseItem);
    if (tokens.grammar() == Grammar::Own && tokens.peek() == Name && tokens.peek(1) == LeftParen) rejectCall(tokens);
    switch (tokens.peek()) {
    case String: return {Value{parseString(tokens)}, first};
    case Name: return parseNamed(tokens);
    case DollarName: return parsePlaceholder(tokens);
    default: tokens.fail("a variable or a value");
    }
}

/// How many operators a term has in a row, whatever brackets are among them.
int operatorsInRow(const Term& term) {
    const auto* operation = term.as<Operation>();
    return operation && !operation->operands.empty() ? 1 + operatorsInRow(operation->operands.front()) : 0;
}

Term parseExpression(TokenStream& tokens, int depth, int leastPrecedence) {
    const SourceRange first = tokens.peekRange();
    Term left = parseOperand(tokens, depth);
    depth = std::max(depth, operatorsInRow(left));
    for (;;) {
        const std::optional<Operator> op = meaningOf(binarySpellings, tokens.peekText());
        if (!op || precedenceOf(*op) < leastPrecedence) return left;
        tokens.take();
        Operation operation{*op, {}};
        operation.operands.push_back(std::move(left));
        operation.operands.push_back(parseExpression(tokens, ++depth, precedenceOf(*op) + 1));
        left = {std::move(operation), tokens.since(first)};
    }
}

Term parseAggregate(TokenStream& tokens) {
    const SourceRange first = tokens.take();
    const std::optional<AggregateKind> kind = meaningOf(aggregateSpellings, spellingOf(first));
    if (!kind) {
        throw SyntaxError(first, fmt::format("`{}` is no aggregate{}", spellingOf(first),
                                             didYouMean(spellingOf(first), wordsOf(aggregateSpellings))));
    }
    tokens.take();
    Aggregate aggregate{*kind};
    if (kind == AggregateKind::Seal) {
        aggregate.sealedRelation = tokens.expectName("the relation to seal");
    } else if (kind == AggregateKind::Count && tokens.accept(Star)) {
        aggregate.kind = AggregateKind::CountMatches;
    } else if (kind != AggregateKind::Index) {
        do {
            aggregate.operands.push_back(parseExpression(tokens, 0));
        } while (kind == AggregateKind::Count && tokens.accept(Comma));
    }
    tokens.expect(Greater, "`>`");
    return {std::move(aggregate), tokens.since(first)};
}

Term parseArgument(TokenStream& tokens) {
    if (tokens.peek() == Name && tokens.peek(1) == LeftParen && meaningOf(aggregateSpellings, tokens.peekText()) &&
        !peekFunction(tokens)) {
        throw SyntaxError(tokens.peekRange(),
                          fmt::format("an aggregate takes angle brackets, as in `{}<x>`", tokens.peekText()));
    }
    return tokens.peek() == Name && tokens.peek(1) == Less ? parseAggregate(tokens) : parseExpression(tokens, 0);
}

}  // namespace

Term parseTerm(TokenStream& tokens) {
    return parseExpression(tokens, 0);
}

Literal parseLiteral(TokenStream& tokens) {
    const SourceRange first = tokens.peekRange();
    rejectNegationWord(tokens);
    const bool negated = tokens.accept(Bang);
    const bool isLocated = tokens.peek() == Name && tokens.peek(1) == At;
    const bool opensArguments = (tokens.peek() == Name || tokens.peek() == DollarName) && tokens.peek(1) == LeftParen;
    if (negated || isLocated || (opensArguments && !beginsWithFunction(tokens))) {
        Atom atom = isLocated ? parseLocatedAtom(tokens) : parseAtom(tokens);
        atom.negated = negated;
        atom.range = tokens.since(first);
        return atom;
    }
    Term left = parseExpression(tokens, 0);
    const std::optional<Comparator> comparator = meaningOf(comparatorSpellings, tokens.peekText());
    if (!comparator) tokens.fail(left.as<Variable>() ? "`(` or a comparison" : "a comparison");
    tokens.take();
    Term right = parseExpression(tokens, 0);
    return Comparison{*comparator, std::move(left), std::move(right), tokens.since(first)};
}

std::string parseString(TokenStream& tokens) {
    const SourceRange range = tokens.expect(String, "a string");
    const std::size_t opening = std::max<std::size_t>(curlyQuoteLength(range.text()), 1);
    const std::size_t closing = range.text().ends_with('"') ? 1 : opening;
    const std::string_view spelt = range.text().substr(opening, range.text().size() - opening - closing);
    std::string text;
    for (std::size_t at = 0; at < spelt.size(); ++at) {
        if (spelt[at] != '\\') {
            text += spelt[at];
            continue;
        }
        const char escape = ++at < spelt.size() ? spelt[at] : '\0';
        const std::string_view digits = spelt.substr(std::min(at + 1, spelt.size()), 2);
        unsigned code = 0;
        if (escape == 'n' || escape == 't') {
            text += escape == 'n' ? '\n' : '\t';
        } else if (escape == '"' || escape == '\\') {
            text += escape;
        } else if (escape == 'x' && digits.size() == 2 &&
                   std::from_chars(digits.begin(), digits.end(), code, 16).ptr == digits.end() && code < 0x80) {
            text += static_cast<char>(code);
            at += 2;
        } else {
            throw SyntaxError({range.file, range.begin + opening + at - 1, range.begin + opening + at + 1},
                              R"(unknown escape; a string may have `\"`, `\\`, `\n`, `\t` and `\x00` to `\x7f`)");
        }
    }
    // Curly quotes show that the string was typeset, and so that its ligatures were not typed.
    return opening > 1 ? withoutLigatures(text) : text;
}

std::vector<Term> parseArguments(TokenStream& tokens) {
    return parseArguments(tokens, parseArgument);
}

std::vector<Term> parseArguments(TokenStream& tokens, Term (*parseOne)(TokenStream&)) {
    const SourceRange first = tokens.expect(LeftParen, "`(`");
    Items items = parseItems(tokens, RightParen, [&] { return parseOne(tokens); });
    if (items.terms.size() > tokens.limits().sizeOf(Limit::Attributes)) {
        throw SyntaxError(first, fmt::format("a relation may have at most {} attributes{}",
                                             tokens.limits()[Limit::Attributes], limitHint(Limit::Attributes)));
    }
    return std::move(items.terms);
}

Atom parseAtom(TokenStream& tokens) {
    const SourceRange first = tokens.peekRange();
    Atom atom;
    atom.predefined = tokens.peek() == DollarName;
    atom.name = atom.predefined ? spellingOf(tokens.take()).substr(1) : tokens.expectName("a relation");
    atom.arguments = parseArguments(tokens);
    atom.range = tokens.since(first);
    return atom;
}

std::vector<Literal> parseLiterals(TokenStream& tokens, const std::function<Literal(TokenStream&)>& parseOne) {
    std::vector<Literal> body;
    do {
        if (body.size() == tokens.limits().sizeOf(Limit::BodyLiterals)) {
            throw SyntaxError(tokens.peekRange(), fmt::format("a body may have at most {} literals{}", body.size(),
                                                              limitHint(Limit::BodyLiterals)));
        }
        body.push_back(parseOne(tokens));
    } while (tokens.accept(Comma));
    return body;
}

std::vector<Literal> parseBody(TokenStream& tokens) {
    std::vector<Literal> body = parseLiterals(tokens, parseLiteral);
    if (tokens.peek() == Name || tokens.peek() == Bang) tokens.fail("`,` or the end of the rule");
    return body;
}

Rule parseRule(TokenStream& tokens) {
    const SourceRange first = tokens.peekRange();
    Rule rule;
    rule.head.name = tokens.expectName("a rule or a directive");
    if (tokens.accept(At)) rule.destination = parseLocation(tokens, "a variable or an address to send to");
    rule.head.arguments = parseArguments(tokens);
    rule.head.range = tokens.since(first);
    if (const std::optional<RuleKind> kind = meaningOf(arrowSpellings, tokens.peekText())) {
        tokens.take();
        rule.kind = *kind;
        rule.body = parseBody(tokens);
    } else if (const TokenKind next = tokens.peek();
               next != LineEnd && next != EndOfFile && next != Semicolon && next != Dot) {
        tokens.fail("`:-`, `:+`, `:~` or the end of the fact");
    }
    rule.range = tokens.since(first);
    if (rule.destination && rule.kind != RuleKind::Message) {
        throw SyntaxError(rule.head.range, "a head with a destination is a message, and needs `:~` and a body");
    }
    if (!rule.destination && rule.kind == RuleKind::Message) {
        throw SyntaxError(rule.head.range,
                          fmt::format("a message needs a destination, as in `{}@node(…)`", rule.head.name));
    }
    return rule;
}

}  // namespace perdix::language
