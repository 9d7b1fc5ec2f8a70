#include "core/exchange/hydroflow/rust_text.h"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

#include "core/language/parse/rule_parser.h"

namespace perdix::exchange::hydroflow {
namespace {

using enum language::TokenKind;
constexpr std::size_t nowhere = std::string_view::npos;

struct StringLiteral {
    std::size_t contentBegin = 0;
    std::size_t contentEnd = 0;
    std::size_t end = 0;
};

/// One that is never closed runs to the end of the text.
std::optional<StringLiteral> stringAt(std::string_view text, std::size_t at) {
    if (text[at] == 'r') {
        const std::size_t quote = text.find_first_not_of('#', at + 1);
        if (quote == nowhere || text[quote] != '"') return std::nullopt;
        const std::string closing = '"' + std::string(quote - at - 1, '#');
        const std::size_t close = std::min(text.find(closing, quote + 1), text.size());
        return StringLiteral{quote + 1, close, close + closing.size()};
    }
    if (text[at] != '"') return std::nullopt;
    std::size_t close = at + 1;
    while (close < text.size() && text[close] != '"') close += text[close] == '\\' ? 2 : 1;
    return StringLiteral{at + 1, std::min(close, text.size()), close + 1};
}

/// Past the comment or the quoted quote that starts here, or else the same offset.
std::size_t skipAside(std::string_view text, std::size_t at) {
    const std::string_view rest = text.substr(at);
    if (rest.starts_with("//")) return std::min(text.find('\n', at), text.size());
    if (rest.starts_with("'\"'")) return at + 3;
    if (rest.starts_with("'\\\"'")) return at + 4;
    if (!rest.starts_with("/*")) return at;
    at += 2;
    for (int depth = 1; depth > 0 && at < text.size(); ++at) {
        const int change = text.substr(at).starts_with("/*") ? 1 : text.substr(at).starts_with("*/") ? -1 : 0;
        depth += change;
        at += change == 0 ? 0 : 1;
    }
    return at;
}

SourceRange insideOf(const SourceRange& snippet) {
    return {snippet.file, snippet.begin + 1, snippet.end - 1};
}

Value parseCell(language::TokenStream& tokens) {
    if (tokens.peek() == String) {
        Value text{language::parseString(tokens)};
        if (!tokens.accept(Dot)) return text;
        if (!tokens.acceptWord("to_string") && !tokens.acceptWord("to_owned") && !tokens.acceptWord("into"))
            tokens.fail("`to_string`");
        tokens.expect(LeftParen, "`(`");
        tokens.expect(RightParen, "`)`");
        return text;
    }
    if (tokens.acceptWord("true")) return {1};
    if (tokens.acceptWord("false")) return {0};
    using Int64 = std::numeric_limits<std::int64_t>;
    Value value{tokens.expectInteger("a number", Int64::min(), Int64::max())};
    // `0u32`, or `0 as u32`.
    tokens.acceptWord("as");
    const std::string_view type = tokens.peekText();
    if (type.starts_with('u') || type.starts_with('i')) tokens.accept(Name);
    return value;
}

Rows parseRows(language::TokenStream& tokens) {
    if (tokens.acceptWord("vec")) tokens.expect(Bang, "`!`");
    tokens.expect(LeftBracket, "`[`");
    Rows rows;
    while (!tokens.accept(RightBracket)) {
        tokens.expect(LeftParen, "a row");
        std::vector<Value>& row = rows.emplace_back();
        while (!tokens.accept(RightParen)) {
            row.push_back(parseCell(tokens));
            if (tokens.peek() != RightParen) tokens.expect(Comma, "`,`");
        }
        if (tokens.peek() != RightBracket) tokens.expect(Comma, "`,`");
    }
    return rows;
}

}  // namespace

std::vector<SourceRange> findBlocks(const SourcePtr& source) {
    constexpr std::string_view macro = "datalog!";
    const std::string_view text = source->text;
    std::vector<SourceRange> blocks;
    bool inMacro = false;
    for (std::size_t at = 0; at < text.size();) {
        if (const std::size_t past = skipAside(text, at); past != at) {
            at = past;
        } else if (const std::optional<StringLiteral> literal = stringAt(text, at)) {
            if (std::exchange(inMacro, false)) blocks.push_back({source, literal->contentBegin, literal->contentEnd});
            at = literal->end;
        } else if (text.substr(at).starts_with(macro)) {
            inMacro = true;
            at += macro.size();
        } else {
            inMacro = inMacro && std::string_view(" \t\n({[").find(text[at]) != nowhere;
            ++at;
        }
    }
    return blocks;
}

bool isBareProgram(std::string_view text) {
    language::TokenKind last = LineEnd;
    for (language::Token token = language::nextToken(text, 0); token.kind != EndOfFile;
         token = language::nextToken(text, token.end, language::Backticks::EncloseSnippets)) {
        const bool isArrow = token.kind == SameTickArrow || token.kind == NextTickArrow || token.kind == MessageArrow;
        if ((last == RightParen && isArrow) || (last == Name && token.kind == Snippet)) return true;
        if (token.kind != LineEnd && token.kind != Comment) last = token.kind;
    }
    return false;
}

std::optional<Rows> literalRows(const SourceRange& snippet, const Limits& limits) {
    language::TokenStream tokens(insideOf(snippet), language::Grammar::Foreign, limits);
    try {
        const bool repeats = tokens.acceptWord("repeat_iter");
        const bool once = !repeats && tokens.acceptWord("source_iter");
        if (repeats || once) tokens.expect(LeftParen, "`(`");
        Rows rows = parseRows(tokens);
        std::string rest;
        while (tokens.peek() != EndOfFile) rest += tokens.take().text();
        const bool persists = rest == ")->persist()" || rest == ")->persist::<'static>()";
        if (once ? persists : rest == (repeats ? ")" : "")) return rows;
        return std::nullopt;
    } catch (const language::SyntaxError&) {
        return std::nullopt;
    }
}

std::string squeezed(const SourceRange& snippet) {
    const std::string_view text = insideOf(snippet).text();
    std::string code;
    for (std::size_t at = 0; at < text.size();) {
        const std::size_t past = skipAside(text, at);
        if (past == at && std::string_view(" \t\n").find(text[at]) == nowhere) code += text[at];
        at = std::max(past, at + 1);
    }
    return code;
}

std::string rustString(std::string_view text) {
    std::string literal = "\"";
    for (const char byte : text) {
        const auto code = static_cast<unsigned char>(byte);
        const bool escaped = code < ' ' || byte == '"' || byte == '\\' || byte == '`';
        literal += escaped ? fmt::format("\\x{:02x}", code) : std::string(1, byte);
    }
    return literal + '"';
}

}  // namespace perdix::exchange::hydroflow
