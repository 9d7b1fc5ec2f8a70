#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include "core/language/diagnostic.h"
#include "core/language/failure.h"
#include "core/language/limits.h"
#include "core/language/parse/lexer.h"
#include "core/language/syntax.h"

namespace perdix::language {

/// Abandons one statement. The parser reports it, and goes on with the next.
struct SyntaxError : Failure {
    using Failure::Failure;
};

/// Abandons the whole text, as when it is past a limit.
struct FatalSyntaxError : SyntaxError {
    using SyntaxError::SyntaxError;
};

/// In other dialects, line ends mean nothing, and backticks enclose foreign code.
enum class Grammar : std::uint8_t { Own, Foreign };

/// A name or a number as it would be typed.
std::string spellingOf(const SourceRange& word);

/// A cursor over one file's tokens. It knows where statements end, and sets comments aside.
class TokenStream {
public:
    TokenStream(const SourcePtr& source, const Limits& limits);
    TokenStream(const SourceRange& text, Grammar grammar, const Limits& limits);

    const Limits& limits() const { return limits_; }
    /// Lets `$name` stand for these. The list must outlive the stream, and may grow.
    void useParameters(const std::vector<Parameter>& parameters) { parameters_ = &parameters; }

    /// Calls `parse` at the start of each statement, and reports what that throws. False if the error was fatal.
    bool readStatements(Diagnostics& diagnostics, const std::function<void()>& parse);

    /// The kind of the next token, or of one further ahead. It is `LineEnd` only where a line end closes the statement.
    TokenKind peek(std::size_t ahead = 0) const;
    /// The kind of the token after the next, or `LineEnd` if that is on a later line.
    TokenKind peekSecondOnLine() const;
    std::string_view peekText(std::size_t ahead = 0) const;
    SourceRange peekRange() const;
    /// From the start of `first` to the end of the last token taken.
    SourceRange since(const SourceRange& first) const;

    /// The tokens from `first` on, as one line without comments.
    std::string textSince(const SourceRange& first) const;
    /// The same if a parameter is among them, and otherwise empty.
    std::string spellingWithParameters(const SourceRange& first) const;

    SourceRange take();
    bool accept(TokenKind kind);
    bool acceptWord(std::string_view word);
    /// `what` completes "expected …".
    SourceRange expect(TokenKind kind, std::string_view what);
    std::string expectName(std::string_view what);
    std::int64_t expectInteger(std::string_view what, std::int64_t least, std::int64_t most);
    /// A number or an index of nodes.
    int expectNodeCount(std::string_view what, int least);
    /// Null unless the next token names one.
    const Parameter* peekParameter() const;
    /// The next token must begin with `$`.
    const Parameter& expectParameter();
    [[noreturn]] void fail(std::string_view what) const;

    /// Moves to the first token of the next statement. False at the end of the file.
    bool beginStatement();
    Grammar grammar() const { return grammar_; }

    /// Returns the statement's comments. In our own grammar, it insists that the statement is over.
    Comments endStatement();
    void skipRest() { position_ = entries_.size() - 1; }
    /// Those after the last statement.
    std::vector<std::string> remainingComments();

private:
    /// Small, since a file may have millions.
    struct Entry {
        std::uint32_t begin = 0;
        std::uint32_t end = 0;
        TokenKind kind = TokenKind::EndOfFile;
        bool startsLine = false;
    };

    void advance();
    /// Skips what is left of a broken statement.
    void recover();
    bool lineEndCloses() const;
    /// Whether the statement has a `%` on the line of the last token that was taken.
    bool followsPercentOnLine() const;
    bool startsDirective(std::size_t position) const;
    bool looksLikeStatement(std::size_t position) const;
    std::string_view textBetween(std::size_t begin, std::size_t end) const;
    std::string_view textOf(const Entry& entry) const { return textBetween(entry.begin, entry.end); }
    std::vector<std::string> takeCommentsBefore(std::size_t offset);

    SourcePtr source_;
    Grammar grammar_;
    Limits limits_;
    const std::vector<Parameter>* parameters_ = nullptr;
    /// Where the last parameter that was taken ends.
    std::size_t lastParameterEnd_ = 0;
    std::deque<Entry> entries_;
    std::deque<Entry> comments_;
    /// What `peekText` has given for tokens with lookalikes, by their positions.
    mutable std::map<std::size_t, std::string> respelt_;
    std::size_t position_ = 0;
    std::size_t statementStart_ = 0;
    std::size_t nextComment_ = 0;
    /// The end of the last statement or comment that was handed out.
    std::size_t consumedText_ = 0;
    int openBrackets_ = 0;
};

}  // namespace perdix::language
