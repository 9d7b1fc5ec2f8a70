#include "core/editing/completion.h"

#include <algorithm>
#include <utility>

#include "core/editing/description.h"
#include "core/editing/keywords.h"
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

    bool opensSection(std::size_t at) const { return isDirective(at, "component") || isDirective(at, "observer"); }
    bool isInClientInput() const { return isDirective(first_, "workload") || isDirective(first_, "send"); }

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
            isInBody_ = isInBody_ || isArrow(kindAt(at));
        }
        for (std::size_t at = 0; at < word_; ++at) {
            if (opensSection(at)) section_ = at;
        }
        const bool isInProperty = isDirective(first_, "never") || isDirective(first_, "sometimes");
        isInBody_ = isInBody_ || isInProperty;
        observes_ = isInProperty || (section_ && isDirective(*section_, "observer") && !isInClientInput());
    }

    void offerWhatFits() {
        const language::TokenKind before = word_ > first_ ? kindAt(word_ - 1) : LineEnd;
        const bool isInDirective = kindAt(first_) == Dot;
        if (isInDirective && word_ == first_ + 1) {
            for (const std::string& name : language::directiveNames()) offer(name, '.' + name);
        } else if (result_.typed.starts_with('$')) {
            offerParameters();
            if (isDirective(first_, "workload")) offerWords(language::wordsOf(language::placeholderSpellings));
        } else if (depth_ > 0 || before == At) {
            offerVariables();
            offerComponents("[…]");
            if (!isInBody_ && !isInDirective && before != At) offerAggregates();
            if (before != At) offerFunctions();
        } else if (isInClientInput() && before == RightParen) {
            offerWordsAfterAtom();
        } else if (!isDirective(first_, "component") && !isDirective(first_, "param")) {
            if (isDirective(first_, "never") && word_ == first_ + 2) offerWords({"now", "finally"});
            if (isInBody_) offerVariables();
            offerRelations();
            if (isInBody_) offerPredefined();
        }
    }

    void offer(const std::string& word, std::string label) {
        if (word.starts_with(result_.typed) && offered_.insert(word).second)
            result_.choices.push_back({word, std::move(label)});
    }

    void offerWords(const std::vector<std::string>& words) {
        for (const std::string& word : words) offer(word, word);
    }

    void offerWordsAfterAtom() {
        bool awaits = false;
        for (std::size_t at = first_; at < word_; ++at)
            awaits = awaits || textAt(at) == "until" || textAt(at) == "after";
        if (isDirective(first_, "workload")) {
            awaits ? offerWords({"else", "weight"}) : offerWords({"until"});
        } else if (!awaits) {
            offerWords({"after"});
        }
    }

    /// A parameter can be used only below its line. Those of included files are not in the text.
    void offerParameters() {
        Names below;
        for (std::size_t at = 0; at < tokens_.size(); ++at) {
            if (!isDirective(at, "param") || kindAt(at + 2) != Name) continue;
            const std::string name = '$' + std::string(textAt(at + 2));
            std::size_t last = at + 2;
            while (!endsStatement(last + 1)) ++last;
            const std::size_t begin = tokens_[at + 2].begin;
            if (at < first_) offer(name, '$' + std::string(text_.substr(begin, tokens_[last].end - begin)));
            if (at >= first_) below.insert(name);
        }
        if (!known_) return;
        for (const Parameter& parameter : known_->syntax.parameters) {
            const std::string name = '$' + parameter.name;
            if (!below.contains(name)) offer(name, name + " = " + parameter.definition);
        }
    }

    void offerFunctions() {
        for (const auto& [function, name] : language::functionSpellings)
            offer(std::string(name), signatureText(function));
    }

    void offerVariables() {
        const auto statement = std::span(tokens_).subspan(first_);
        for (std::size_t at = first_; at < last_; ++at) {
            const bool opensSomething =
                isAnyOf(kindAt(at + 1), {LeftParen, LeftBracket, At}) ||
                (kindAt(at + 1) == Less && language::meaningOf(language::aggregateSpellings, textAt(at)));
            const bool isOwnWord = !isKeyword(text_, statement, at - first_) && (at == 0 || kindAt(at - 1) != Dot);
            if (at != word_ && kindAt(at) == Name && language::isName(textAt(at)) && !opensSomething && isOwnWord)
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
        offer(std::string(language::restartedName), "restarted()");
        if (observes_) offer(std::string(language::crashedName), "crashed(node)");
        offerFunctions();
    }

    /// Those of the text that this component can see: its own, static ones, and all that are sent. Properties and the
    /// observer see those of every section.
    void offerRelations() {
        std::map<std::string, std::string> labels;
        bool isVisible = true;
        bool isObserving = false;
        bool isInObserver = false;
        for (std::size_t at = 0; at < tokens_.size(); ++at) {
            if (opensSection(at)) {
                isVisible = observes_ || at == section_;
                isInObserver = isDirective(at, "observer");
            }
            if (at == 0 || endsStatement(at - 1))
                isObserving = isInObserver || isDirective(at, "never") || isDirective(at, "sometimes");
            const bool opensAtom = kindAt(at + 1) == At || (isVisible && kindAt(at + 1) == LeftParen);
            if (opensAtom && (observes_ || !isObserving) && canNameRelation(at))
                labels.emplace(textAt(at), std::string(textAt(at)) + "(…)");
        }
        if (known_) addKnownRelations(labels);
        for (auto& [name, label] : labels) offer(name, std::move(label));
    }

    bool canNameRelation(std::size_t at) const {
        if (at == word_ || kindAt(at) != Name || (at > 0 && kindAt(at - 1) == At)) return false;
        return !isBuiltInName(textAt(at)) && !callsFunction(text_, tokens_, at);
    }

    void addKnownRelations(std::map<std::string, std::string>& labels) const {
        const std::optional<ComponentId> here =
            section_ ? known_->syntax.findComponent(textAt(*section_ + 2)) : std::nullopt;
        for (const Relation& relation : known_->relations) {
            const bool isVisible =
                observes_ || (relation.scope != Scope::Observed && (!relation.owner || relation.owner == here));
            if (isVisible && !relation.locates && (!relation.lists || isInBody_))
                labels[relation.name] = signatureText(relation);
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
    /// The `.component` or `.observer` above the word.
    std::optional<std::size_t> section_;
    /// The word is in a property or a rule of the observer.
    bool observes_ = false;
    Names offered_;
    Completions result_;
};

}  // namespace

Completions complete(std::string_view text, std::size_t offset, const CheckedProgram* known) {
    return Completer(text, std::min(offset, text.size()), known).complete();
}

}  // namespace perdix::editing
