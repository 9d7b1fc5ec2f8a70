#include "core/editing/completion.h"

#include <algorithm>
#include <utility>

#include "core/editing/description.h"
#include "core/language/parse/lexer.h"
#include "core/language/parse/parser.h"
#include "core/language/spelling.h"
#include "core/language/terms.h"

namespace perdix::editing {
namespace {

using enum language::TokenKind;

bool isAnyOf(language::TokenKind kind, std::initializer_list<language::TokenKind> kinds) {
    return std::ranges::find(kinds, kind) != kinds.end();
}

bool isArrow(language::TokenKind kind) {
    return isAnyOf(kind, {SameTickArrow, NextTickArrow, MessageArrow});
}

int depthChangeAt(language::TokenKind kind) {
    if (isAnyOf(kind, {LeftParen, LeftBracket, LeftBrace})) return 1;
    return isAnyOf(kind, {RightParen, RightBracket, RightBrace}) ? -1 : 0;
}

/// Whether the offset is within a comment or a string.
bool isInProse(const language::Token& token, std::string_view text, std::size_t offset) {
    if (!isAnyOf(token.kind, {Comment, UnclosedComment, String, UnclosedString}) || offset <= token.begin) return false;
    const bool isClosed = token.kind == String || (token.kind == Comment && text.substr(token.begin).starts_with("/*"));
    return isClosed ? offset < token.end : offset <= token.end;
}

class Completer {
public:
    Completer(std::string_view text, std::size_t offset, const CheckedProgram* known)
        : text_(text), offset_(offset), known_(known), tokens_(language::tokenize(text)) {}

    Completions complete() {
        if (std::ranges::any_of(tokens_,
                                [&](const language::Token& token) { return isInProse(token, text_, offset_); }))
            return {};
        std::erase_if(tokens_, [](const language::Token& token) { return token.kind == Comment; });
        findWord();
        findStatement();
        offerWhatFits();
        return std::move(result_);
    }

private:
    std::string_view textAt(std::size_t at) const {
        return text_.substr(tokens_[at].begin, tokens_[at].end - tokens_[at].begin);
    }
    language::TokenKind kindAt(std::size_t at) const { return at < tokens_.size() ? tokens_[at].kind : EndOfFile; }
    bool isDirective(std::size_t at, std::string_view name) const {
        return kindAt(at) == Dot && kindAt(at + 1) == Name && textAt(at + 1) == name;
    }

    /// Makes the word a token of its own, even if nothing of it has been typed.
    void findWord() {
        auto word = std::ranges::find_if(tokens_, [&](const language::Token& token) {
            const bool isWord = isAnyOf(token.kind, {Name, DollarName, Integer, Stray});
            return token.begin >= offset_ || (isWord && token.end >= offset_);
        });
        if (word->begin >= offset_) word = tokens_.insert(word, {Name, offset_, offset_});
        word_ = static_cast<std::size_t>(word - tokens_.begin());
        result_.typed = text_.substr(word->begin, offset_ - word->begin);
    }

    /// A line goes on after a comma or an arrow. An open bracket is not trusted, since it may be what is unfinished.
    bool endsStatement(std::size_t at) const {
        if (kindAt(at) != LineEnd) return isAnyOf(kindAt(at), {Semicolon, EndOfFile});
        while (at > 0 && kindAt(at) == LineEnd) --at;
        return kindAt(at) != Comma && kindAt(at) != LeftParen && !isArrow(kindAt(at));
    }

    void findStatement() {
        for (first_ = word_; first_ > 0 && !endsStatement(first_ - 1);) --first_;
        for (last_ = word_; !endsStatement(last_);) ++last_;
        for (std::size_t at = first_; at < word_; ++at) {
            depth_ += depthChangeAt(kindAt(at));
            isInBody_ = isInBody_ || isArrow(kindAt(at)) || isDirective(at, "never");
        }
    }

    void offerWhatFits() {
        const language::TokenKind before = word_ > first_ ? kindAt(word_ - 1) : LineEnd;
        const bool isInDirective = kindAt(first_) == Dot;
        if (isInDirective && word_ == first_ + 1) {
            for (const std::string& name : language::directiveNames()) offer(name, '.' + name);
        } else if (result_.typed.starts_with('$')) {
            for (const std::string& name : language::wordsOf(language::placeholderSpellings)) offer(name, name);
        } else if (depth_ > 0 || before == At) {
            offerVariables();
            offerComponents("[…]");
            if (!isInBody_ && !isInDirective && before != At) offerAggregates();
        } else if (!isDirective(first_, "component")) {
            if (isInBody_) offerVariables();
            offerRelations();
            if (isInBody_) offerPredefined();
        }
    }

    void offer(const std::string& word, std::string label) {
        if (word.starts_with(result_.typed) && offered_.insert(word).second)
            result_.choices.push_back({word, std::move(label)});
    }

    void offerVariables() {
        for (std::size_t at = first_; at < last_; ++at) {
            const bool opensSomething =
                isAnyOf(kindAt(at + 1), {LeftParen, LeftBracket, At}) ||
                (kindAt(at + 1) == Less && language::meaningOf(language::aggregateSpellings, textAt(at)));
            const bool namesDirective = at > 0 && kindAt(at - 1) == Dot;
            if (at != word_ && kindAt(at) == Name && language::isName(textAt(at)) && !opensSomething && !namesDirective)
                offer(std::string(textAt(at)), std::string(textAt(at)));
        }
    }

    void offerComponents(const std::string& suffix) {
        Names names;
        for (std::size_t at = 0; at < tokens_.size(); ++at) {
            if (isDirective(at, "component") && kindAt(at + 2) == Name && at + 2 != word_)
                names.emplace(textAt(at + 2));
        }
        if (known_) {
            for (const Component& component : known_->syntax.components) names.insert(component.name);
        }
        for (const std::string& name : names) offer(name, name + suffix);
    }

    void offerAggregates() {
        for (const std::string& name : language::wordsOf(language::aggregateSpellings)) offer(name, name + "<…>");
    }

    void offerPredefined() {
        offerComponents("(a)");
        for (const BuiltInSignature& builtIn : builtIns()) offer(std::string(builtIn.name), signatureText(builtIn.id));
    }

    /// Those of the text that this component can see: its own, static ones, and all that are sent.
    void offerRelations() {
        std::size_t sectionStart = 0;
        for (std::size_t at = 0; at < word_; ++at) sectionStart = isDirective(at, "component") ? at + 2 : sectionStart;
        std::map<std::string, std::string> labels;
        bool isVisible = true;
        for (std::size_t at = 0; at < tokens_.size(); ++at) {
            if (isDirective(at, "component")) isVisible = at + 2 == sectionStart;
            const bool opensAtom = kindAt(at + 1) == At || (isVisible && kindAt(at + 1) == LeftParen);
            const bool isDestination = at > 0 && kindAt(at - 1) == At;
            if (at != word_ && kindAt(at) == Name && opensAtom && !isDestination && !isBuiltInName(textAt(at)))
                labels.emplace(textAt(at), std::string(textAt(at)) + "(…)");
        }
        if (known_) addKnownRelations(sectionStart == 0 ? "" : textAt(sectionStart), labels);
        for (auto& [name, label] : labels) offer(name, std::move(label));
    }

    /// A `.never` line sees the relations of every component.
    void addKnownRelations(std::string_view component, std::map<std::string, std::string>& labels) const {
        const std::optional<ComponentId> here = known_->syntax.findComponent(component);
        for (const Relation& relation : known_->relations) {
            const bool isVisible = !relation.owner || relation.owner == here || isDirective(first_, "never");
            if (isVisible && (!relation.lists || isInBody_)) labels[relation.name] = signatureText(relation);
        }
    }

    std::string_view text_;
    std::size_t offset_;
    const CheckedProgram* known_;
    std::vector<language::Token> tokens_;
    /// Positions among the tokens: of the word, and of its statement as [first, last).
    std::size_t word_ = 0;
    std::size_t first_ = 0;
    std::size_t last_ = 0;
    /// Of brackets, at the word.
    int depth_ = 0;
    bool isInBody_ = false;
    Names offered_;
    Completions result_;
};

}  // namespace

Completions complete(std::string_view text, std::size_t offset, const CheckedProgram* known) {
    return Completer(text, std::min(offset, text.size()), known).complete();
}

}  // namespace perdix::editing
