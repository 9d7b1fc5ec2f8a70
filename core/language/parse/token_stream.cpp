#include "core/language/parse/token_stream.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "core/language/limits.h"
#include "core/language/parse/foreign_habits.h"
#include "core/language/parse/lookalikes.h"
#include "core/language/spelling.h"

namespace perdix::language {
namespace {

using enum TokenKind;

bool isArrow(TokenKind kind) {
    return kind == SameTickArrow || kind == NextTickArrow || kind == MessageArrow;
}

bool hasBlankLine(std::string_view gap) {
    return std::ranges::count(gap, '\n') > 1;
}

std::string describe(TokenKind kind, std::string_view text) {
    const PlainCharacter first = firstCharacter(text);
    const auto code = static_cast<std::uint32_t>(first.code);
    if (kind == Snippet) return "code in backticks";
    if (kind != Stray) return fmt::format("`{}`", text);
    if (code < ' ' || (code >= 0x7F && code < 0xA0)) return fmt::format("the control character U+{:04X}", code);
    if (first.plain == "'") return fmt::format("`{}`; a prime must touch its name, and a string takes `\"`", text);
    if (code < 0x80) return fmt::format("`{}`", text);
    return fmt::format("`{}`, which is not an ASCII character (U+{:04X})", text, code);
}

}  // namespace

std::string spellingOf(const SourceRange& word) {
    return plainSpelling(word.text());
}

TokenStream::TokenStream(const SourcePtr& source, const Limits& limits)
    : TokenStream({source, 0, source->text.size()}, Grammar::Own, limits) {}

TokenStream::TokenStream(const SourceRange& text, Grammar grammar, const Limits& limits)
    : source_(text.file), grammar_(grammar), limits_(limits), consumedText_(text.begin) {
    const Backticks backticks = grammar == Grammar::Own ? Backticks::Stray : Backticks::EncloseSnippets;
    bool startsLine = true;
    Token token{LineEnd, text.begin, text.begin};
    while (token.kind != EndOfFile) {
        token = nextToken(textBetween(0, text.end), token.end, backticks);
        const Entry entry{static_cast<std::uint32_t>(token.begin), static_cast<std::uint32_t>(token.end), token.kind,
                          startsLine};
        if (token.kind != LineEnd) (token.kind == Comment ? comments_ : entries_).push_back(entry);
        if (token.kind != Comment) startsLine = token.kind == LineEnd;
    }
}

bool TokenStream::readStatements(Diagnostics& diagnostics, const std::function<void()>& parse) {
    while (beginStatement()) {
        try {
            if (diagnostics.size() >= limits_.sizeOf(Limit::Errors) && hasErrors(diagnostics))
                throw FatalSyntaxError(peekRange(), fmt::format("reading stops here, after {} errors{}",
                                                                diagnostics.size(), limitHint(Limit::Errors)));
            parse();
        } catch (const FatalSyntaxError& error) {
            diagnostics.push_back(error.diagnostic());
            return false;
        } catch (const SyntaxError& error) {
            diagnostics.push_back(error.diagnostic());
            recover();
        }
    }
    return true;
}

bool TokenStream::lineEndCloses() const {
    if (grammar_ == Grammar::Foreign) return false;
    if (position_ == statementStart_ || !entries_[position_].startsLine || openBrackets_ > 0) return false;
    const TokenKind last = entries_[position_ - 1].kind;
    return last != Comma && !isArrow(last);
}

bool TokenStream::startsDirective(std::size_t position) const {
    return entries_[position].kind == Dot && entries_[position + 1].kind == Name &&
           entries_[position].end == entries_[position + 1].begin;
}

bool TokenStream::looksLikeStatement(std::size_t position) const {
    if (!entries_[position].startsLine) return false;
    if (startsDirective(position)) return true;
    if (entries_[position].kind != Name) return false;
    for (std::size_t at = position + 1; at < entries_.size() && !entries_[at].startsLine; ++at) {
        if (isArrow(entries_[at].kind)) return true;
    }
    return false;
}

std::string_view TokenStream::textBetween(std::size_t begin, std::size_t end) const {
    return std::string_view(source_->text).substr(begin, end - begin);
}

TokenKind TokenStream::peek(std::size_t ahead) const {
    if (lineEndCloses()) return LineEnd;
    return entries_[std::min(position_ + ahead, entries_.size() - 1)].kind;
}

TokenKind TokenStream::peekSecondOnLine() const {
    return entries_[std::min(position_ + 1, entries_.size() - 1)].startsLine ? LineEnd : peek(1);
}

std::string_view TokenStream::peekText(std::size_t ahead) const {
    if (lineEndCloses()) return {};
    const std::size_t position = std::min(position_ + ahead, entries_.size() - 1);
    const std::string_view text = textOf(entries_[position]);
    if (entries_[position].kind == String || std::ranges::none_of(text, continuesCharacter)) return text;
    return respelt_.try_emplace(position, plainSpelling(text)).first->second;
}

SourceRange TokenStream::peekRange() const {
    if (position_ > statementStart_ && (peek() == LineEnd || peek() == EndOfFile)) {
        const std::size_t end = entries_[position_ - 1].end;
        return {source_, end, end};
    }
    return {source_, entries_[position_].begin, entries_[position_].end};
}

SourceRange TokenStream::since(const SourceRange& first) const {
    return {source_, first.begin, entries_[position_ - 1].end};
}

std::string TokenStream::textSince(const SourceRange& first) const {
    std::size_t at = position_;
    while (at > 0 && entries_[at - 1].begin >= first.begin) --at;
    std::string text;
    for (; at < position_; ++at) {
        if (!text.empty() && entries_[at - 1].end < entries_[at].begin) text += ' ';
        text += textOf(entries_[at]);
    }
    return text;
}

std::string TokenStream::spellingWithParameters(const SourceRange& first) const {
    return lastParameterEnd_ > first.begin ? textSince(first) : std::string();
}

const Parameter* TokenStream::peekParameter() const {
    if (!parameters_ || peek() != DollarName) return nullptr;
    const auto found = std::ranges::find(*parameters_, peekText().substr(1), &Parameter::name);
    return found == parameters_->end() ? nullptr : &*found;
}

const Parameter& TokenStream::expectParameter() {
    if (const Parameter* parameter = peekParameter()) {
        lastParameterEnd_ = take().end;
        return *parameter;
    }
    std::vector<std::string> names = wordsOf(placeholderSpellings);
    if (parameters_) {
        for (const Parameter& parameter : *parameters_) names.push_back('$' + parameter.name);
    }
    throw SyntaxError(peekRange(),
                      fmt::format("no `.param` line above defines `{}`{}", peekText(), didYouMean(peekText(), names)));
}

SourceRange TokenStream::take() {
    constexpr std::size_t tokensBetweenChecks = 65536;
    SourceRange range = peekRange();
    if ((position_ + 1) % tokensBetweenChecks == 0 && limits_.isMemoryExceeded())
        throw FatalSyntaxError(range, "reading this far " + limits_.memoryComplaint());
    advance();
    return range;
}

void TokenStream::advance() {
    const TokenKind kind = entries_[position_].kind;
    if (kind == LeftParen || kind == LeftBracket || kind == LeftBrace) ++openBrackets_;
    if (kind == RightParen || kind == RightBracket || kind == RightBrace) --openBrackets_;
    if (kind != EndOfFile) ++position_;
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
    return spellingOf(expect(Name, what));
}

std::int64_t TokenStream::expectInteger(std::string_view what, std::int64_t least, std::int64_t most) {
    const SourceRange first = peekRange();
    std::string digits;
    if (parameters_ && peek() == DollarName && !meaningOf(placeholderSpellings, peekText())) {
        const Parameter& parameter = expectParameter();
        if (meaningOf(binarySpellings, peekText()))
            throw SyntaxError(peekRange(), "nothing can be calculated here; give the result a `.param` of its own");
        const auto* value = std::get_if<Value>(&parameter.value);
        const auto* number = value ? std::get_if<std::int64_t>(&value->data) : nullptr;
        if (number && *number >= least && *number <= most) return *number;
        throw SyntaxError(first, fmt::format("{} must be an integer from {} to {}, but `${}` is `{}`", what, least,
                                             most, parameter.name, value ? toString(*value) : parameter.definition));
    }
    if (accept(Minus)) digits = "-";
    digits += expect(Integer, what).text();
    std::int64_t number = 0;
    const auto parsed = std::from_chars(digits.data(), digits.data() + digits.size(), number);
    if (parsed.ec != std::errc() || number < least || number > most) {
        throw SyntaxError(since(first), fmt::format("{} must be from {} to {}", what, least, most));
    }
    return number;
}

int TokenStream::expectNodeCount(std::string_view what, int least) {
    const bool isPositive = peek() == Integer && peekText() != "0";
    try {
        return static_cast<int>(expectInteger(what, least, limits_[Limit::Nodes]));
    } catch (const SyntaxError& error) {
        throw SyntaxError(error.place(), error.what() + (isPositive ? limitHint(Limit::Nodes) : ""));
    }
}

void TokenStream::fail(std::string_view what) const {
    const std::string hint = grammar_ == Grammar::Own && followsPercentOnLine() ? std::string(percentHint) : "";
    // A bracket left open swallows the next line, but the fault is at the end of this one.
    if (position_ > statementStart_ && looksLikeStatement(position_)) {
        const std::size_t end = entries_[position_ - 1].end;
        throw SyntaxError({source_, end, end}, fmt::format("expected {}, but the line ends{}", what, hint));
    }
    switch (peek()) {
    case UnclosedString: throw SyntaxError(peekRange(), "this string has no closing `\"`");
    case UnclosedComment: throw SyntaxError(peekRange(), "this comment has no closing `*/`");
    case LineEnd: throw SyntaxError(peekRange(), fmt::format("expected {}, but the line ends{}", what, hint));
    case EndOfFile: throw SyntaxError(peekRange(), fmt::format("expected {}, but the file ends{}", what, hint));
    default: break;
    }
    const std::optional<std::string> advice = adviceOnSymbol(std::string_view(source_->text).substr(peekRange().begin));
    if (advice && grammar_ == Grammar::Own && hint.empty()) throw SyntaxError(peekRange(), *advice);
    throw SyntaxError(peekRange(),
                      fmt::format("expected {}, but found {}{}", what, describe(peek(), peekRange().text()), hint));
}

bool TokenStream::followsPercentOnLine() const {
    for (std::size_t at = position_; at > statementStart_;) {
        if (entries_[--at].kind == Percent) return true;
        if (entries_[at].startsLine) break;
    }
    return false;
}

bool TokenStream::beginStatement() {
    while (entries_[position_].kind == Semicolon) ++position_;
    statementStart_ = position_;
    openBrackets_ = 0;
    return peek() != EndOfFile;
}

Comments TokenStream::endStatement() {
    if (grammar_ == Grammar::Own && peek() != LineEnd && peek() != EndOfFile && !accept(Semicolon) && !accept(Dot)) {
        fail("the end of the statement");
    }
    const std::size_t begin = entries_[statementStart_].begin;
    const std::size_t end = entries_[position_ - 1].end;
    Comments comments{takeCommentsBefore(begin), {}};
    for (; nextComment_ < comments_.size() && comments_[nextComment_].begin < end; ++nextComment_) {
        comments.before.emplace_back(textOf(comments_[nextComment_]));
    }
    consumedText_ = end;
    if (nextComment_ < comments_.size()) {
        const Entry& next = comments_[nextComment_];
        const bool sameLine = textBetween(end, next.begin).find('\n') == std::string_view::npos;
        if (next.begin < entries_[position_].begin && sameLine) {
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
        if (until > consumedText_ && hasBlankLine(textBetween(consumedText_, until))) lines.emplace_back();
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
    if (grammar_ == Grammar::Own && peek() == Percent) {
        // It was meant as a comment, so its brackets and commas mean nothing. The statement may go on below it.
        const bool goesOn =
            position_ > statementStart_ &&
            (openBrackets_ > 0 || entries_[position_ - 1].kind == Comma || isArrow(entries_[position_ - 1].kind));
        do {
            ++position_;
        } while (!entries_[position_].startsLine && entries_[position_].kind != EndOfFile);
        if (!goesOn || looksLikeStatement(position_)) return;
        statementStart_ = position_;
    }
    if (position_ == statementStart_) advance();
    while (peek() != LineEnd && peek() != EndOfFile && peek() != Semicolon && !looksLikeStatement(position_)) advance();
}

std::vector<std::string> TokenStream::remainingComments() {
    std::vector<std::string> lines = takeCommentsBefore(entries_.back().end);
    while (!lines.empty() && lines.back().empty()) lines.pop_back();
    return lines;
}

}  // namespace perdix::language
