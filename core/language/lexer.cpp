#include "core/language/lexer.h"

#include <algorithm>
#include <array>
#include <utility>

#include "core/language/source.h"

namespace perdix {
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

bool isDigit(char c) {
    return c >= '0' && c <= '9';
}

/// The bytes of the letter that the text starts with, or 0. Accented Latin, Greek and Cyrillic letters count.
std::size_t letterLength(std::string_view text) {
    if (text.empty()) return 0;
    const char first = text.front();
    if ((first >= 'a' && first <= 'z') || (first >= 'A' && first <= 'Z') || first == '_') return 1;
    if (text.size() < 2 || !continuesCharacter(text[1])) return 0;
    const auto lead = static_cast<unsigned char>(first);
    const bool alphabetic = (lead >= 0xC3 && lead <= 0xC9) || (lead >= 0xCE && lead <= 0xD3);
    return alphabetic && !text.starts_with("×") && !text.starts_with("÷") ? 2 : 0;
}

std::size_t nameLength(std::string_view text) {
    std::size_t length = letterLength(text);
    while (length > 0 && length < text.size()) {
        const std::size_t more = isDigit(text[length]) || text[length] == '\'' ? 1 : letterLength(text.substr(length));
        if (more == 0) break;
        length += more;
    }
    return length;
}

struct Lexeme {
    TokenKind kind;
    std::size_t length;
};

Lexeme scanString(std::string_view text) {
    std::size_t length = 1;
    for (; length < text.size() && text[length] != '\n'; ++length) {
        if (text[length] == '"') return {String, length + 1};
        if (text[length] == '\\' && length + 1 < text.size() && text[length + 1] != '\n') ++length;
    }
    return {UnclosedString, length};
}

Lexeme scan(std::string_view text) {
    if (text.starts_with('#') || text.starts_with("//")) return {Comment, std::min(text.find('\n'), text.size())};
    if (text.starts_with("/*")) {
        const std::size_t close = text.find("*/", 2);
        return close == std::string_view::npos ? Lexeme{UnclosedComment, text.size()} : Lexeme{Comment, close + 2};
    }
    if (text.starts_with('"')) return scanString(text);
    if (const std::size_t length = nameLength(text)) return {Name, length};
    if (const std::size_t length = text.starts_with('$') ? nameLength(text.substr(1)) : 0) {
        return {DollarName, length + 1};
    }
    if (isDigit(text.front())) {
        return {Integer, static_cast<std::size_t>(std::ranges::find_if_not(text, isDigit) - text.begin())};
    }
    for (const auto& [spelling, kind] : punctuation) {
        if (text.starts_with(spelling)) return {kind, spelling.size()};
    }
    std::size_t length = 1;
    while (length < text.size() && continuesCharacter(text[length])) ++length;
    return {Stray, length};
}

}  // namespace

std::vector<Token> tokenize(std::string_view text) {
    constexpr std::string_view blanks = " \t\r\f\v";
    std::vector<Token> tokens;
    for (std::size_t at = text.find_first_not_of(blanks); at < text.size(); at = text.find_first_not_of(blanks, at)) {
        const Lexeme lexeme = scan(text.substr(at));
        tokens.push_back({lexeme.kind, at, at + lexeme.length});
        at += lexeme.length;
    }
    tokens.push_back({EndOfFile, text.size(), text.size()});
    return tokens;
}

bool isName(std::string_view text) {
    return !text.empty() && text != "_" && nameLength(text) == text.size();
}

}  // namespace perdix
