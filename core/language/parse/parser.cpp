#include "core/language/parse/parser.h"

#include <fmt/format.h>

#include "core/language/limits.h"
#include "core/language/parse/explicit_notation.h"
#include "core/language/parse/foreign_habits.h"
#include "core/language/parse/lookalikes.h"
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
    Include,
    Workload,
    Send,
    Never,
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
    {Directive::Include, "include"},
    {Directive::Workload, "workload"},
    {Directive::Send, "send"},
    {Directive::Never, "never"},
    {Directive::Notation, "notation"},
});

/// What the files of one program share while they are read.
struct Loading {
    ParsedProgram parsed;
    std::set<SourcePtr> explicitFiles;
    Reading reading;
    const IncludedFiles& kept;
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
          program_(loading.parsed.program) {}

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
        if (!directive) {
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
        case Directive::Include: return parseInclude();
        case Directive::Workload: return parseWorkload();
        case Directive::Send: return program_.scenario.push_back(finish(parseClientInput("after")));
        case Directive::Never: return program_.properties.push_back(finish(SafetyProperty{parseBody(tokens_)}));
        case Directive::Notation: return parseNotation();
        }
    }

    Section& section() { return program_.components.empty() ? program_.statics : program_.components.back(); }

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
        statement.comments = endStatement();
        return statement;
    }

    void declare(Declaration declaration) { section().declarations.push_back(finish(std::move(declaration))); }

    int parseCount(std::string_view what) { return tokens_.expectNodeCount(what, 1); }

    void parseComponent() {
        if (program_.components.size() == tokens_.limits().sizeOf(Limit::Nodes))
            throw TextTooLarge(start_, tokens_.limits().tooManyNodes());
        // It opens even if its line is broken, or the rules below would all be in error too.
        Component& component = program_.components.emplace_back();
        component.range = tokens_.since(start_);
        component.name = tokens_.expectName("the component's name");
        const bool countGiven = tokens_.peek() == Integer || tokens_.peek() == Minus;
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
        constexpr std::int64_t longestCount = 1'000'000'000;
        Declaration timer{DeclarationKind::Timer, tokens_.expectName("the timer's relation")};
        const std::int64_t count = tokens_.expectInteger("the period", 1, longestCount);
        const auto unit = meaningOf(timeUnitSpellings, tokens_.peekText());
        if (!unit) tokens_.fail("`s`, `ms` or `us` after a whole number");
        tokens_.take();
        timer.period = count * *unit;
        declare(std::move(timer));
    }

    void parseAssumption() {
        if (tokens_.acceptWord("forgettable")) {
            declare({DeclarationKind::AssumeForgettable, tokens_.expectName("a relation")});
        } else if (tokens_.acceptWord("forced")) {
            program_.forcedSteps.push_back({parseString(tokens_), endStatement()});
        } else {
            tokens_.fail("`forgettable` or `forced`");
        }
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

    ClientInput parseClientInput(std::string_view outputWord) {
        const SourceRange first = tokens_.peekRange();
        ClientInput input;
        input.message.name = tokens_.expectName("a relation");
        tokens_.expect(At, "`@` and the node to send to");
        input.component = tokens_.expectName("a component");
        if (tokens_.accept(LeftBracket)) {
            input.instance = tokens_.expectNodeCount("an index", 0);
            tokens_.expect(RightBracket, "`]`");
        }
        input.message.arguments = parseArguments(tokens_);
        input.message.range = tokens_.since(first);
        if (tokens_.acceptWord(outputWord)) input.output = parseAtom(tokens_);
        return input;
    }

    void parseWorkload() {
        ClientInput workload = parseClientInput("until");
        if (!workload.output) tokens_.fail("`until` and the output that completes the command");
        if (program_.workload) throw SyntaxError(tokens_.since(start_), "a program may have only one workload");
        program_.workload = finish(std::move(workload));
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

ParsedProgram parseProgram(const SourcePtr& source, const Limits& limits, const IncludedFiles& kept) {
    Loading loading{.reading = Reading(limits), .kept = kept};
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
