#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>
#include <vector>

#include "core/language/lexer.h"
#include "core/language/syntax.h"

namespace perdix {

/// Abandons one statement. The parser reports it, and goes on with the next.
struct SyntaxError : std::runtime_error {
    SyntaxError(SourceRange place, const std::string& message) : std::runtime_error(message), range(std::move(place)) {}
    SourceRange range;
};

/// A cursor over one file's tokens. It knows where statements end, and sets comments aside.
class TokenStream {
public:
    explicit TokenStream(SourcePtr source);

    /// The kind of the next token, or of one further ahead. It is `LineEnd` only where a line end closes the statement.
    TokenKind peek(std::size_t ahead = 0) const;
    std::string_view peekText(std::size_t ahead = 0) const;
    SourceRange peekRange() const;
    /// From the start of `first` to the end of the last token taken.
    SourceRange since(const SourceRange& first) const;

    SourceRange take();
    bool accept(TokenKind kind);
    bool acceptWord(std::string_view word);
    /// `what` completes "expected …".
    SourceRange expect(TokenKind kind, std::string_view what);
    std::string expectName(std::string_view what);
    std::int64_t expectInteger(std::string_view what, std::int64_t least, std::int64_t most);
    [[noreturn]] void fail(std::string_view what) const;

    /// Moves to the first token of the next statement. False at the end of the file.
    bool beginStatement();
    /// Insists that the statement is over, and returns its comments.
    Comments endStatement();
    /// Skips what is left of a broken statement.
    void recover();
    /// Those after the last statement.
    std::vector<std::string> remainingComments();

private:
    struct Entry {
        Token token;
        bool startsLine = false;
    };

    bool lineEndCloses() const;
    bool startsDirective(std::size_t position) const;
    bool looksLikeStatement(std::size_t position) const;
    std::string_view textOf(const Token& token) const;
    std::vector<std::string> takeCommentsBefore(std::size_t offset);

    SourcePtr source_;
    std::vector<Entry> entries_;
    std::vector<Token> comments_;
    std::size_t position_ = 0;
    std::size_t statementStart_ = 0;
    std::size_t nextComment_ = 0;
    /// The end of the last statement or comment that was handed out.
    std::size_t consumedText_ = 0;
    int openBrackets_ = 0;
};

}  // namespace perdix
