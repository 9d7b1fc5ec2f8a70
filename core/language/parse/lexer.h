#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

namespace perdix::language {

enum class TokenKind : std::uint8_t {
    Name,
    /// `$id`, `$self`.
    DollarName,
    Integer,
    String,
    Comment,
    LineEnd,
    SameTickArrow,
    NextTickArrow,
    MessageArrow,
    LeftParen,
    RightParen,
    LeftBracket,
    RightBracket,
    LeftBrace,
    RightBrace,
    Comma,
    Dot,
    Semicolon,
    At,
    Bang,
    Plus,
    Minus,
    Star,
    Slash,
    Percent,
    Assign,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    /// Foreign code between backticks.
    Snippet,
    UnclosedString,
    UnclosedComment,
    /// A character that the language has no use for.
    Stray,
    EndOfFile,
};

/// The bytes [begin, end) of the text.
struct Token {
    TokenKind kind = TokenKind::EndOfFile;
    std::size_t begin = 0;
    std::size_t end = 0;
};

enum class Backticks : std::uint8_t { Stray, EncloseSnippets };

/// The first token that begins at the offset or after it. It never fails, so an editor can colour any text with it.
Token nextToken(std::string_view text, std::size_t offset, Backticks backticks = Backticks::Stray);
/// The last token is `EndOfFile`.
std::vector<Token> tokenize(std::string_view text);

/// Whether the text is one name, as a relation, a component or a variable may have.
bool isName(std::string_view text);

/// The text of each token, without comments and line ends.
std::vector<std::string_view> tokenTextsOf(std::string_view text);

}  // namespace perdix::language
