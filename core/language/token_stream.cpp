#include "core/language/token_stream.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

namespace perdix {
namespace {

using enum TokenKind;

bool isArrow(TokenKind kind) {
    return kind == SameTickArrow || kind == NextTickArrow || kind == MessageArrow;
}

bool hasBlankLine(std::string_view gap) {
    return std::ranges::count(gap, '\n') > 1;
}

}  // namespace

TokenStream::TokenStream(SourcePtr source) : source_(std::move(source)) {
    bool startsLine = true;
    for (const Token& token : tokenize(source_->text)) {
        if (token.kind == Comment) {
            comments_.push_back(token);
        } else if (token.kind == LineEnd) {
            startsLine = true;
        } else {
            entries_.push_back({token, startsLine});
            startsLine = false;
        }
    }
}

bool TokenStream::lineEndCloses() const {
    if (position_ == statementStart_ || !entries_[position_].startsLine || openBrackets_ > 0) return false;
    const TokenKind last = entries_[position_ - 1].token.kind;
    return last != Comma && !isArrow(last);
}

bool TokenStream::startsDirective(std::size_t position) const {
    return entries_[position].token.kind == Dot && entries_[position + 1].token.kind == Name &&
           entries_[position].token.end == entries_[position + 1].token.begin;
}

bool TokenStream::looksLikeStatement(std::size_t position) const {
    if (!entries_[position].startsLine) return false;
    if (startsDirective(position)) return true;
    if (entries_[position].token.kind != Name) return false;
    for (std::size_t at = position + 1; at < entries_.size() && !entries_[at].startsLine; ++at) {
        if (isArrow(entries_[at].token.kind)) return true;
    }
    return false;
}

std::string_view TokenStream::textOf(const Token& token) const {
    return std::string_view(source_->text).substr(token.begin, token.end - token.begin);
}

TokenKind TokenStream::peek(std::size_t ahead) const {
    if (lineEndCloses()) return LineEnd;
    return entries_[std::min(position_ + ahead, entries_.size() - 1)].token.kind;
}

std::string_view TokenStream::peekText(std::size_t ahead) const {
    return lineEndCloses() ? "" : textOf(entries_[std::min(position_ + ahead, entries_.size() - 1)].token);
}

SourceRange TokenStream::peekRange() const {
    if (position_ > statementStart_ && (peek() == LineEnd || peek() == EndOfFile)) {
        const std::size_t end = entries_[position_ - 1].token.end;
        return {source_, end, end};
    }
    return {source_, entries_[position_].token.begin, entries_[position_].token.end};
}

SourceRange TokenStream::since(const SourceRange& first) const {
    return {source_, first.begin, entries_[position_ - 1].token.end};
}

SourceRange TokenStream::take() {
    SourceRange range = peekRange();
    const TokenKind kind = entries_[position_].token.kind;
    if (kind == LeftParen || kind == LeftBracket || kind == LeftBrace) ++openBrackets_;
    if (kind == RightParen || kind == RightBracket || kind == RightBrace) --openBrackets_;
    if (kind != EndOfFile) ++position_;
    return range;
}

bool TokenStream::accept(TokenKind kind) {
    if (peek() != kind) return false;
    take();
    return true;
}

bool TokenStream::acceptWord(std::string_view word) {
    return peekText() == word && accept(Name);
}

SourceRange TokenStream::expect(TokenKind kind, std::string_view what) {
    if (peek() != kind) fail(what);
    return take();
}

std::string TokenStream::expectName(std::string_view what) {
    if (peekText() == "_") fail(what);
    return std::string(expect(Name, what).text());
}

std::int64_t TokenStream::expectInteger(std::string_view what, std::int64_t least, std::int64_t most) {
    const SourceRange first = peekRange();
    std::string digits = accept(Minus) ? "-" : "";
    digits += expect(Integer, what).text();
    std::int64_t number = 0;
    const auto parsed = std::from_chars(digits.data(), digits.data() + digits.size(), number);
    if (parsed.ec != std::errc() || number < least || number > most) {
        throw SyntaxError(since(first), fmt::format("{} must be from {} to {}", what, least, most));
    }
    return number;
}

void TokenStream::fail(std::string_view what) const {
    // A bracket left open swallows the next line, but the fault is at the end of this one.
    if (position_ > statementStart_ && looksLikeStatement(position_)) {
        const std::size_t end = entries_[position_ - 1].token.end;
        throw SyntaxError({source_, end, end}, fmt::format("expected {}, but the line ends", what));
    }
    switch (peek()) {
    case UnclosedString: throw SyntaxError(peekRange(), "this string has no closing `\"`");
    case UnclosedComment: throw SyntaxError(peekRange(), "this comment has no closing `*/`");
    case LineEnd: throw SyntaxError(peekRange(), fmt::format("expected {}, but the line ends", what));
    case EndOfFile: throw SyntaxError(peekRange(), fmt::format("expected {}, but the file ends", what));
    default: break;
    }
    const bool foreign = peek() == Stray && peekText().size() > 1;
    throw SyntaxError(peekRange(), fmt::format("expected {}, but found `{}`{}", what, peekText(),
                                               foreign ? ", which is not an ASCII character" : ""));
}

bool TokenStream::beginStatement() {
    while (entries_[position_].token.kind == Semicolon) ++position_;
    statementStart_ = position_;
    openBrackets_ = 0;
    return peek() != EndOfFile;
}

Comments TokenStream::endStatement() {
    if (peek() != LineEnd && peek() != EndOfFile && !accept(Semicolon) && !accept(Dot)) {
        fail("the end of the statement");
    }
    const std::size_t begin = entries_[statementStart_].token.begin;
    const std::size_t end = entries_[position_ - 1].token.end;
    Comments comments{takeCommentsBefore(begin), {}};
    for (; nextComment_ < comments_.size() && comments_[nextComment_].begin < end; ++nextComment_) {
        comments.before.emplace_back(textOf(comments_[nextComment_]));
    }
    consumedText_ = end;
    if (nextComment_ < comments_.size()) {
        const Token& next = comments_[nextComment_];
        const bool sameLine = textOf({Comment, end, next.begin}).find('\n') == std::string_view::npos;
        if (next.begin < entries_[position_].token.begin && sameLine) {
            comments.after = textOf(next);
            consumedText_ = next.end;
            ++nextComment_;
        }
    }
    return comments;
}

std::vector<std::string> TokenStream::takeCommentsBefore(std::size_t offset) {
    std::vector<std::string> lines;
    const auto noteGap = [&](std::size_t until) {
        if (until > consumedText_ && hasBlankLine(textOf({Comment, consumedText_, until}))) lines.emplace_back();
    };
    for (; nextComment_ < comments_.size() && comments_[nextComment_].begin < offset; ++nextComment_) {
        noteGap(comments_[nextComment_].begin);
        lines.emplace_back(textOf(comments_[nextComment_]));
        consumedText_ = comments_[nextComment_].end;
    }
    noteGap(offset);
    return lines;
}

void TokenStream::recover() {
    // A statement that ran on into the next one, through an open bracket or a last comma, must not take it down too.
    for (std::size_t at = statementStart_ + 1; at <= position_; ++at) {
        if (looksLikeStatement(at)) {
            position_ = at;
            return;
        }
    }
    if (position_ == statementStart_) take();
    while (peek() != LineEnd && peek() != EndOfFile && peek() != Semicolon && !looksLikeStatement(position_)) take();
}

std::vector<std::string> TokenStream::remainingComments() {
    std::vector<std::string> lines = takeCommentsBefore(source_->text.size());
    while (!lines.empty() && lines.back().empty()) lines.pop_back();
    return lines;
}

}  // namespace perdix
