#include "core/language/parse/foreign_habits.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include "core/language/parse/lookalikes.h"
#include "core/language/spelling.h"

namespace perdix::language {
namespace {

constexpr std::string_view fenceAdvice =
    "this is a Markdown code fence; delete it, and keep only the text between the two fences";

constexpr auto symbolAdvice = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"%", "a comment starts with `#` or `//`, not with `%`"},
    {"\\+", "negation is written with `!`, as in `!p(x)`, and not with `\\+`"},
    {"\\=", "write `!=` to say that two values differ"},
    {"```", fenceAdvice},
    {"~~~", fenceAdvice},
});

}  // namespace

std::optional<std::string> adviceOnSymbol(std::string_view text) {
    for (const auto& [symbol, advice] : symbolAdvice) {
        if (text.starts_with(symbol)) return std::string(advice);
    }
    return std::nullopt;
}

void rejectNegationWord(const TokenStream& tokens) {
    constexpr auto words = std::to_array<std::string_view>({"not", "Not", "NOT", "notin"});
    if (std::ranges::count(words, tokens.peekText()) == 0) return;
    const bool isBracketed = tokens.peek(1) == TokenKind::LeftParen;
    const std::size_t operand = isBracketed ? 2 : 1;
    if (tokens.peek(operand) != TokenKind::Name && tokens.peek(operand) != TokenKind::DollarName) return;
    if (meaningOf(comparatorSpellings, tokens.peekText(operand + 1))) {
        throw SyntaxError(tokens.peekRange(),
                          "a comparison cannot be negated; write its opposite, such as `!=` for `==`, or `>=` for `<`");
    }
    // `not(x)` reads a relation of that name.
    if (isBracketed && tokens.peek(operand + 1) != TokenKind::LeftParen) return;
    throw SyntaxError(tokens.peekRange(), fmt::format("negation is written `!{}(…)`", tokens.peekText(operand)));
}

void rejectFraction(const TokenStream& tokens) {
    if (tokens.peek() == TokenKind::Integer && tokens.peek(1) == TokenKind::Dot && tokens.peek(2) == TokenKind::Integer)
        throw SyntaxError(tokens.peekRange(),
                          "there are no fractions; use whole numbers, of a smaller unit if need be");
}

void rejectTemporalWord(const SourceRange& word) {
    const std::string spelling = spellingOf(word);
    if (spelling == "always" || spelling == "invariant")
        throw SyntaxError(word,
                          "a property says what must not happen; write `.never now` and the opposite of the invariant");
    if (spelling == "eventually" || spelling == "finally")
        throw SyntaxError(
            word, "a property says what must not happen; write `.never finally` and what would be wrong at the end");
}

void rejectTypedDeclaration(TokenStream& tokens, const SourceRange& word) {
    const std::string relation = tokens.peek() == TokenKind::Name ? spellingOf(tokens.take()) : "r";
    std::vector<std::string> attributes;
    for (bool more = tokens.accept(TokenKind::LeftParen); more && tokens.peek() == TokenKind::Name;
         more = tokens.accept(TokenKind::Comma)) {
        attributes.push_back(spellingOf(tokens.take()));
        if (tokens.peekText() != ":") continue;
        tokens.take();
        tokens.accept(TokenKind::Name);
    }
    throw SyntaxError(
        word, fmt::format("there is no `.decl`; write `.relation {}({})`, without types, which Perdix infers", relation,
                          fmt::join(attributes, ", ")));
}

}  // namespace perdix::language
