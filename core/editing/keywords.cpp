#include "core/editing/keywords.h"

#include "core/language/spelling.h"

namespace perdix::editing {
namespace {

using language::TokenKind;

std::string_view wordOf(std::string_view text, const language::Token& token) {
    return text.substr(token.begin, token.end - token.begin);
}

bool joinsTerms(std::string_view word) {
    return language::meaningOf(language::comparatorSpellings, word) ||
           language::meaningOf(language::binarySpellings, word);
}

int nestingAt(TokenKind kind) {
    if (kind == TokenKind::LeftParen || kind == TokenKind::LeftBracket || kind == TokenKind::LeftBrace) return 1;
    return kind == TokenKind::RightParen || kind == TokenKind::RightBracket || kind == TokenKind::RightBrace ? -1 : 0;
}

}  // namespace

bool isKeyword(std::string_view text, Tokens tokens, std::size_t at) {
    if (at < 2 || tokens[0].kind != TokenKind::Dot || tokens[at].kind != TokenKind::Name) return false;
    const std::string_view directive = wordOf(text, tokens[1]);
    const std::string_view word = wordOf(text, tokens[at]);
    if (directive == "never") {
        const language::Token& next = tokens[at + 1];
        const bool isOperand = next.kind == TokenKind::LeftParen || next.kind == TokenKind::At ||
                               next.kind == TokenKind::LeftBracket || joinsTerms(wordOf(text, next));
        return at == 2 && (word == "now" || word == "finally") && !isOperand;
    }
    if (directive == "component") return at > 2 && (word == "for" || word == "partitions");
    if (tokens[at - 1].kind != TokenKind::RightParen) return false;
    if (directive == "send") return word == "after";
    return directive == "workload" && (word == "until" || word == "else" || word == "weight");
}

bool callsFunction(std::string_view text, Tokens tokens, std::size_t at) {
    if (!language::meaningOf(language::functionSpellings, wordOf(text, tokens[at])) ||
        tokens[at + 1].kind != TokenKind::LeftParen)
        return false;
    if (at > 0 && joinsTerms(wordOf(text, tokens[at - 1]))) return true;
    int depth = 0;
    for (std::size_t before = at; before > 0 && tokens[before - 1].kind != TokenKind::LineEnd; --before) {
        depth += nestingAt(tokens[before - 1].kind);
        if (depth > 0) return true;
    }
    std::size_t after = at + 2;
    for (depth = 1; depth > 0 && after + 1 < tokens.size(); ++after) depth += nestingAt(tokens[after].kind);
    return joinsTerms(wordOf(text, tokens[after]));
}

}  // namespace perdix::editing
