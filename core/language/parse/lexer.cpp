#include "core/language/parse/lexer.h"

#include <algorithm>
#include <array>
#include <utility>

#include "core/language/parse/lookalikes.h"

namespace perdix::language {
namespace {

using enum TokenKind;

// Longer spellings come before their prefixes.
constexpr std::array<std::pair<std::string_view, TokenKind>, 27> punctuation = {{
    {":-", SameTickArrow},
    {":+", NextTickArrow},
    {":~", MessageArrow},
    {"==", Equal},
    {"!=", NotEqual},
    {"<=", LessOrEqual},
    {">=", GreaterOrEqual},
    {"(", LeftParen},
    {")", RightParen},
    {"[", LeftBracket},
    {"]", RightBracket},
    {"{", LeftBrace},
    {"}", RightBrace},
    {",", Comma},
    {".", Dot},
    {";", Semicolon},
    {"@", At},
    {"!", Bang},
    {"+", Plus},
    {"-", Minus},
    {"*", Star},
    {"/", Slash},
    {"%", Percent},
    {"=", Assign},
    {"<", Less},
    {">", Greater},
    {"\n", LineEnd},
}};

bool isBlank(char c) {
    return c == ' ' || c == '\t' || c == '\r' || c == '\f' || c == '\v';
}

bool isDigit(char c) {
    return c >= '0' && c <= '9';
}

/// The alphabets and scripts in wide use, without their punctuation.
constexpr auto letterRanges = std::to_array<std::pair<char32_t, char32_t>>({{0xC0, 0x27F},
                                                                            {0x380, 0x556},
                                                                            {0x561, 0x587},
                                                                            {0x5D0, 0x5EA},
                                                                            {0x620, 0x64A},
                                                                            {0x900, 0xE4E},
                                                                            {0x1E00, 0x1FBC},
                                                                            {0x3041, 0x30FF},
                                                                            {0x3400, 0x9FFF},
                                                                            {0xAC00, 0xD7A3}});

bool isLetter(const PlainCharacter& character) {
    if (character.plain.empty()) return false;
    const char first = character.plain.front();
    if (static_cast<unsigned char>(first) < 0x80)
        return (first >= 'a' && first <= 'z') || (first >= 'A' && first <= 'Z') || first == '_';
    return std::ranges::any_of(letterRanges, [&](const auto& range) {
        return character.code >= range.first && character.code <= range.second;
    });
}

bool continuesName(const PlainCharacter& character) {
    if (character.plain.empty()) return character.length > 0;
    const bool isAccent = character.code >= 0x300 && character.code <= 0x36F;
    return isLetter(character) || isDigit(character.plain.front()) || character.plain.front() == '\'' || isAccent;
}

std::size_t nameLength(std::string_view text) {
    if (!isLetter(firstCharacter(text))) return 0;
    std::size_t length = 0;
    for (PlainCharacter next = firstCharacter(text); continuesName(next); next = firstCharacter(text.substr(length)))
        length += next.length;
    return length;
}

struct Lexeme {
    TokenKind kind;
    std::size_t length;
};

/// Curly quotes within straight ones are only text.
Lexeme scanString(std::string_view text) {
    const std::size_t curly = curlyQuoteLength(text);
    std::size_t length = std::max<std::size_t>(curly, 1);
    for (; length < text.size() && text[length] != '\n'; ++length) {
        if (text[length] == '"') return {String, length + 1};
        if (curly > 0 && curlyQuoteLength(text.substr(length)) > 0) return {String, length + curly};
        if (text[length] == '\\' && length + 1 < text.size() && text[length + 1] != '\n') ++length;
    }
    return {UnclosedString, length};
}

Lexeme scanPunctuation(std::string_view text) {
    const PlainCharacter first = firstCharacter(text);
    const PlainCharacter second = firstCharacter(text.substr(first.length));
    for (const auto& [spelling, kind] : punctuation) {
        if (spelling.front() != first.plain.front()) continue;
        if (spelling == first.plain) return {kind, first.length};
        if (spelling.starts_with(first.plain) && spelling.substr(first.plain.size()) == second.plain)
            return {kind, first.length + second.length};
    }
    return {Stray, first.length};
}

Lexeme scan(std::string_view text, Backticks backticks) {
    if (text.starts_with('#') || text.starts_with("//")) return {Comment, std::min(text.find('\n'), text.size())};
    if (text.starts_with("/*")) {
        const std::size_t close = text.find("*/", 2);
        return close == std::string_view::npos ? Lexeme{UnclosedComment, text.size()} : Lexeme{Comment, close + 2};
    }
    if (text.starts_with('"') || curlyQuoteLength(text) > 0) return scanString(text);
    if (text.starts_with('`') && backticks == Backticks::EncloseSnippets) {
        if (const std::size_t close = text.find('`', 1); close != std::string_view::npos) return {Snippet, close + 1};
    }
    if (const std::size_t length = nameLength(text)) return {Name, length};
    if (const std::size_t length = text.starts_with('$') ? nameLength(text.substr(1)) : 0) {
        return {DollarName, length + 1};
    }
    if (isDigit(text.front())) {
        return {Integer, static_cast<std::size_t>(std::ranges::find_if_not(text, isDigit) - text.begin())};
    }
    return scanPunctuation(text);
}

}  // namespace

Token nextToken(std::string_view text, std::size_t offset, Backticks backticks) {
    while (offset < text.size()) {
        const PlainCharacter character = firstCharacter(text.substr(offset));
        if (!character.plain.empty() && !isBlank(character.plain.front())) {
            const Lexeme lexeme = scan(text.substr(offset), backticks);
            return {lexeme.kind, offset, offset + lexeme.length};
        }
        offset += character.length;
    }
    return {EndOfFile, text.size(), text.size()};
}

std::vector<Token> tokenize(std::string_view text) {
    std::vector<Token> tokens{nextToken(text, 0)};
    while (tokens.back().kind != EndOfFile) tokens.push_back(nextToken(text, tokens.back().end));
    return tokens;
}

bool isName(std::string_view text) {
    return !text.empty() && text != "_" && nameLength(text) == text.size();
}

std::vector<std::string_view> tokenTextsOf(std::string_view text) {
    std::vector<std::string_view> words;
    for (const Token& token : tokenize(text)) {
        if (token.kind != TokenKind::Comment && token.kind != TokenKind::LineEnd)
            words.push_back(text.substr(token.begin, token.end - token.begin));
    }
    return words;
}

}  // namespace perdix::language
