#include "core/language/parse/parser.h"

#include <fmt/format.h>

#include "core/language/limits.h"
#include "core/language/parse/client_input_parser.h"
#include "core/language/parse/explicit_notation.h"
#include "core/language/parse/foreign_habits.h"
#include "core/language/parse/lookalikes.h"
#include "core/language/parse/parameter_parser.h"
#include "core/language/parse/rule_parser.h"
#include "core/language/reading.h"
#include "core/language/spelling.h"

namespace perdix::language {
namespace {

using enum TokenKind;

enum class Directive : std::uint8_t {
    Component,
    Input,
    Output,
    Relation,
    Persist,
    Timer,
    Log,
    Assume,
    Reliable,
    Include,
    Workload,
    Send,
    Never,
    Sometimes,
    Observer,
    Param,
    Notation,
};

constexpr auto directiveSpellings = std::to_array<Spelling<Directive>>({
    {Directive::Component, "component"},
    {Directive::Input, "input"},
    {Directive::Output, "output"},
    {Directive::Relation, "relation"},
    {Directive::Persist, "persist"},
    {Directive::Timer, "timer"},
    {Directive::Log, "log"},
    {Directive::Assume, "assume"},
    {Directive::Reliable, "reliable"},
    {Directive::Include, "include"},
    {Directive::Workload, "workload"},
    {Directive::Send, "send"},
    {Directive::Never, "never"},
    {Directive::Sometimes, "sometimes"},
    {Directive::Observer, "observer"},
    {Directive::Param, "param"},
    {Directive::Notation, "notation"},
});

/// What the files of one program share while they are read.
struct Loading {
    ParsedProgram parsed;
    std::set<SourcePtr> explicitFiles;
    Reading reading;
    const IncludedFiles& kept;
    const ParameterSettings& settings;
    bool isInObserver = false;
    bool sawStatement = false;
    bool lacksFile = false;
};

class FileParser {
public:
    /// `folder` is that of the file, as seen from the main file's.
    FileParser(const SourcePtr& source, std::filesystem::path folder, Loading& loading)
        : source_(source),
          folder_(std::move(folder)),
          tokens_(source, loading.reading.limits()),
          loading_(loading),
          program_(loading.parsed.program) {
        tokens_.useParameters(program_.parameters);
    }

    /// Returns the file's notation.
    Notation parse() {
        ParsedProgram& parsed = loading_.parsed;
        loading_.reading.enter(source_);
        if (!tokens_.readStatements(parsed.diagnostics, [this] { parseStatement(); })) parsed.abandoned = true;
        loading_.reading.leave();
        for (std::string& line : tokens_.remainingComments()) program_.closingComments.push_back(std::move(line));
        const Notation notation =
            notation_ || parsed.abandoned ? notation_.value_or(Notation::Compact) : guessNotation(source_->text);
        if (notation == Notation::Explicit) loading_.explicitFiles.insert(source_);
        return notation;
    }

private:
    void parseStatement() {
        start_ = tokens_.peekRange();
        loading_.reading.countRule(start_);
        const std::string subject(tokens_.peekText(tokens_.peek() == Dot ? 2 : 0));
        try {
            if (tokens_.accept(Dot)) {
                parseDirective();
            } else {
                section().rules.push_back(finish(parseRule(tokens_)));
            }
        } catch (const SyntaxError&) {
            loading_.parsed.doubtfulNames.insert(subject);
            throw;
        }
    }

    void parseDirective() {
        const SourceRange word = tokens_.expect(Name, "the name of a directive");
        const std::optional<Directive> directive = meaningOf(directiveSpellings, spellingOf(word));
        if (spellingOf(word) == "decl") rejectTypedDeclaration(tokens_, word);
        if (spellingOf(word) == "lockstep") rejectLockstep(word);
        if (!directive) {
            rejectTemporalWord(word);
            throw SyntaxError(word, fmt::format("`{}` is no directive{}", spellingOf(word),
                                                didYouMean(spellingOf(word), directiveNames())));
        }
        switch (*directive) {
        case Directive::Component: return parseComponent();
        case Directive::Input: return declare(parseSignature(DeclarationKind::Input));
        case Directive::Output: return declare(parseSignature(DeclarationKind::Output));
        case Directive::Relation: return declare(parseSignature(DeclarationKind::Relation));
        case Directive::Persist: return parsePersist();
        case Directive::Timer: return parseTimer();
        case Directive::Log: return declare({DeclarationKind::Log, tokens_.expectName("a relation")});
        case Directive::Assume: return parseAssumption();
        case Directive::Reliable: return parseDomainClause(DomainClauseKind::Reliable);
        case Directive::Include: return parseInclude();
        case Directive::Workload: return addWorkload(finish(parseWorkload(tokens_)));
        case Directive::Send: return program_.scenario.push_back(finish(parseSend(tokens_)));
        case Directive::Never: return parseProperty(parseKindOfNever());
        case Directive::Sometimes: return parseProperty(PropertyKind::Sometimes);
        case Directive::Observer: return parseObserver();
        case Directive::Param: return defineParameter();
        case Directive::Notation: return parseNotation();
        }
    }

    /// A program in rounds has a parser of its own. Here each of its lines would be another error.
    [[noreturn]] void rejectLockstep(const SourceRange& word) const {
        if (loading_.sawStatement) throw FatalSyntaxError(word, "`.lockstep` can only be a program's first statement");
        throw FatalSyntaxError(word,
                               "this program runs in rounds, so only `perdix check`, `perdix simulate --lockstep END` "
                               "and `perdix verify --lockstep END` take it");
    }

    Section& section() {
        if (loading_.isInObserver) return program_.observer;
        return program_.components.empty() ? program_.statics : program_.components.back();
    }

    /// Comments that no statement of the tree can hold wait in `closingComments` for the next one that can.
    Comments endStatement() {
        Comments comments = tokens_.endStatement();
        std::vector<std::string>& lines = comments.before;
        lines.insert(lines.begin(), program_.closingComments.begin(), program_.closingComments.end());
        program_.closingComments.clear();
        if (!std::exchange(loading_.sawStatement, true)) {
            const auto pastLastBlank = std::find(lines.rbegin(), lines.rend(), "").base();
            program_.openingComments.assign(lines.begin(), pastLastBlank);
            lines.erase(lines.begin(), pastLastBlank);
        }
        return comments;
    }

    void endUnprintedStatement() {
        Comments comments = endStatement();
        program_.closingComments = std::move(comments.before);
        if (!comments.after.empty()) program_.closingComments.push_back(std::move(comments.after));
    }

    template <class Statement>
    Statement finish(Statement statement) {
        statement.range = tokens_.since(start_);
        if constexpr (requires { statement.spelling; }) statement.spelling = tokens_.spellingWithParameters(start_);
        statement.comments = endStatement();
        return statement;
    }

    void declare(Declaration declaration) { section().declarations.push_back(finish(std::move(declaration))); }

    int parseCount(std::string_view what) { return tokens_.expectNodeCount(what, 1); }

    void parseComponent() {
        if (program_.components.size() == tokens_.limits().sizeOf(Limit::Nodes))
            throw FatalSyntaxError(start_, tokens_.limits().tooManyNodes());
        // It opens even if its line is broken, or the rules below would all be in error too.
        Component& component = program_.components.emplace_back();
        loading_.isInObserver = false;
        component.range = tokens_.since(start_);
        component.name = tokens_.expectName("the component's name");
        const bool countGiven = tokens_.peek() == Integer || tokens_.peek() == Minus || tokens_.peek() == DollarName;
        if (countGiven) component.instances = parseCount("the number of instances");
        if (tokens_.acceptWord("for")) {
            component.standsFor = tokens_.expectName("the component that this one stands for");
            const std::optional<ComponentId> original = program_.findComponent(*component.standsFor);
            if (original && !countGiven) component.instances = program_.components[*original].instances;
        }
        if (tokens_.acceptWord("partitions")) component.partitions = parseCount("the number of partitions");
        component = finish(component);
    }

    Declaration parseSignature(DeclarationKind kind) {
        Declaration declaration{kind, tokens_.expectName("a relation")};
        for (const Term& argument : parseArguments(tokens_)) {
            if (!argument.as<Variable>() && !argument.as<Wildcard>()) {
                throw SyntaxError(argument.range, "expected the name of an attribute");
            }
            declaration.attributes.emplace_back(spellingOf(argument.range));
        }
        return declaration;
    }

    void parsePersist() {
        Rule rule{.kind = RuleKind::NextTick, .origin = RuleOrigin::PersistDirective};
        rule.head.range = tokens_.peekRange();
        rule.head.name = tokens_.expectName("a relation");
        rule.body.emplace_back(rule.head);
        section().rules.push_back(finish(std::move(rule)));
    }

    void parseTimer() {
        Declaration timer{DeclarationKind::Timer, tokens_.expectName("the timer's relation")};
        const Period period = parsePeriod(tokens_);
        timer.period = period.shortest;
        if (period.longest > period.shortest) timer.longestPeriod = period.longest;
        declare(std::move(timer));
    }

    void parseAssumption() {
        if (tokens_.acceptWord("forgettable")) {
            declare({DeclarationKind::AssumeForgettable, tokens_.expectName("a relation")});
        } else if (tokens_.acceptWord("forced")) {
            program_.forcedSteps.push_back({parseString(tokens_), endStatement()});
        } else if (tokens_.acceptWord("unique")) {
            Declaration claim{DeclarationKind::AssumeUnique, tokens_.expectName("a relation")};
            tokens_.expect(Dot, "a dot and an attribute, as in `.assume unique put.id`");
            claim.attributes.push_back(tokens_.expectName("an attribute"));
            declare(std::move(claim));
        } else if (tokens_.acceptWord("restartable")) {
            parseDomainClause(DomainClauseKind::Restartable);
        } else if (tokens_.acceptWord("no") && tokens_.acceptWord("restart")) {
            parseDomainClause(DomainClauseKind::NoRestart);
        } else {
            tokens_.fail("`forgettable`, `unique`, `restartable`, `no restart` or `forced`");
        }
    }

    void parseDomainClause(DomainClauseKind kind) {
        program_.domainClauses.push_back(finish(DomainClause{kind, tokens_.expectName("a component")}));
    }

    void parseInclude() {
        const SourceRange place = tokens_.peekRange();
        const std::filesystem::path written = parseString(tokens_);
        endUnprintedStatement();
        loading_.reading.countInclude(place);
        const std::filesystem::path name = (folder_ / written).lexically_normal();
        const auto kept = loading_.kept.find(name);
        const Outcome<SourcePtr> included =
            loading_.reading.include((source_->path.parent_path() / written).lexically_normal(), place,
                                     kept == loading_.kept.end() ? nullptr : &kept->second);
        std::ranges::copy(included.diagnostics, std::back_inserter(loading_.parsed.diagnostics));
        if (included.value) {
            loading_.parsed.included.try_emplace(name, (*included.value)->text);
            FileParser(*included.value, name.parent_path(), loading_).parse();
        } else {
            loading_.lacksFile = true;
        }
        if (loading_.parsed.abandoned) tokens_.skipRest();
    }

    void defineParameter() {
        try {
            program_.parameters.push_back(finish(parseParameter(tokens_, program_.parameters, loading_.settings)));
        } catch (const SyntaxError& error) {
            // Each use of it would be an error too.
            throw FatalSyntaxError(error.place(), error.what());
        }
    }

    void addWorkload(ClientInput workload) {
        if (program_.workload) return program_.furtherWorkloads.push_back(std::move(workload));
        program_.workload = std::move(workload);
    }

    /// A body may itself begin with a relation or a variable of these names, as in `.never now(t), t < 0`.
    PropertyKind parseKindOfNever() {
        const TokenKind next = tokens_.peekSecondOnLine();
        if (next != Name && next != DollarName && next != Bang && next != Integer && next != String &&
            next != LeftBrace && next != LineEnd && next != EndOfFile)
            return PropertyKind::Never;
        if (tokens_.acceptWord("now")) return PropertyKind::NeverNow;
        return tokens_.acceptWord("finally") ? PropertyKind::NeverFinally : PropertyKind::Never;
    }

    void parseProperty(PropertyKind kind) {
        rejectNegationWord(tokens_);
        if (tokens_.peek() == Name && (tokens_.peekSecondOnLine() == Name || tokens_.peekSecondOnLine() == Bang)) {
            throw SyntaxError(tokens_.peekRange(),
                              fmt::format("`{}` cannot stand here; a property begins with `.never`, `.never now`, "
                                          "`.never finally` or `.sometimes`",
                                          tokens_.peekText()));
        }
        if (tokens_.peek() == LineEnd || tokens_.peek() == EndOfFile)
            tokens_.fail("the facts that the property is about");
        program_.properties.push_back(finish(SafetyProperty{.body = parseBody(tokens_), .kind = kind}));
    }

    void parseObserver() {
        loading_.isInObserver = true;
        if (program_.observer.range.known()) return endUnprintedStatement();
        program_.observer = finish(program_.observer);
    }

    void parseNotation() {
        const std::optional<Notation> notation = meaningOf(notationSpellings, tokens_.peekText());
        if (!notation) tokens_.fail("`compact` or `explicit`");
        const SourceRange word = tokens_.take();
        if (notation_ && notation_ != notation) throw SyntaxError(word, "a file has one notation throughout");
        notation_ = notation;
        endUnprintedStatement();
    }

    SourcePtr source_;
    std::filesystem::path folder_;
    TokenStream tokens_;
    Loading& loading_;
    Program& program_;
    SourceRange start_;
    std::optional<Notation> notation_;
};

}  // namespace

ParsedProgram parseProgram(const SourcePtr& source, const Limits& limits, const IncludedFiles& kept,
                           const ParameterSettings& settings, const IncludeFence* fence) {
    Loading loading{.reading = Reading(limits, fence), .kept = kept, .settings = settings};
    loading.parsed.program.notation = FileParser(source, {}, loading).parse();
    // Checking the rest would only bury that error under others, for each name that the file defines.
    if (loading.lacksFile) loading.parsed.abandoned = true;
    if (!loading.parsed.abandoned) lowerExplicitRules(loading.parsed, loading.explicitFiles);
    return std::move(loading.parsed);
}

std::vector<std::string> directiveNames() {
    return wordsOf(directiveSpellings);
}

Notation guessNotation(std::string_view text) {
    const auto spells = [text](Token token, std::initializer_list<std::string_view> words) {
        return std::ranges::all_of(words, [&](std::string_view word) {
            if (plainSpelling(text.substr(token.begin, token.end - token.begin)) != word) return false;
            token = nextToken(text, token.end);
            return true;
        });
    };
    for (Token token = nextToken(text, 0); token.kind != EndOfFile; token = nextToken(text, token.end)) {
        if (token.kind == Name && (spells(token, {delayName, "("}) || spells(token, {"t'", "=", "t", "+", "1"})))
            return Notation::Explicit;
    }
    return Notation::Compact;
}

}  // namespace perdix::language
