#include "core/language/parser.h"

#include <fmt/format.h>

#include "core/language/explicit_notation.h"
#include "core/language/files.h"
#include "core/language/limits.h"
#include "core/language/rule_parser.h"
#include "core/language/spelling.h"

namespace perdix {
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
    std::vector<std::filesystem::path> includeChain;
    bool sawStatement = false;
};

std::filesystem::path identityOf(const std::filesystem::path& path) {
    std::error_code error;
    std::filesystem::path canonical = std::filesystem::weakly_canonical(path, error);
    if (error) return path;
    return canonical;
}

class FileParser {
public:
    FileParser(const SourcePtr& source, Loading& loading)
        : source_(source), tokens_(source), loading_(loading), program_(loading.parsed.program) {}

    /// Returns the file's notation.
    Notation parse() {
        loading_.includeChain.push_back(identityOf(source_->path));
        while (tokens_.beginStatement()) parseStatement();
        loading_.includeChain.pop_back();
        for (std::string& line : tokens_.remainingComments()) program_.closingComments.push_back(std::move(line));
        const Notation notation = notation_ ? *notation_ : guessNotation(source_->text);
        if (notation == Notation::Explicit) loading_.explicitFiles.insert(source_);
        return notation;
    }

private:
    void parseStatement() {
        start_ = tokens_.peekRange();
        const std::string subject(tokens_.peekText(tokens_.peek() == Dot ? 2 : 0));
        try {
            if (tokens_.accept(Dot)) {
                parseDirective();
            } else {
                section().rules.push_back(finish(parseRule(tokens_)));
            }
        } catch (const SyntaxError& error) {
            addError(loading_.parsed.diagnostics, error.range, error.what());
            loading_.parsed.doubtfulNames.insert(subject);
            tokens_.recover();
        }
    }

    void parseDirective() {
        const SourceRange word = tokens_.expect(Name, "the name of a directive");
        const std::optional<Directive> directive = meaningOf(directiveSpellings, word.text());
        if (!directive) {
            throw SyntaxError(
                word, fmt::format("`{}` is no directive{}", word.text(), didYouMean(word.text(), directiveNames())));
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

    int parseCount(std::string_view what) { return static_cast<int>(tokens_.expectInteger(what, 1, limits::nodes)); }

    void parseComponent() {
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
            declaration.attributes.emplace_back(argument.range.text());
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
        const std::filesystem::path path = (source_->path.parent_path() / parseString(tokens_)).lexically_normal();
        endUnprintedStatement();
        Diagnostics& diagnostics = loading_.parsed.diagnostics;
        if (std::ranges::count(loading_.includeChain, identityOf(path)) > 0) {
            return addError(diagnostics, place, fmt::format("{} includes itself", path.string()));
        }
        if (loading_.includeChain.size() > limits::includeDepth) {
            return addError(diagnostics, place, fmt::format("includes are nested over {} deep", limits::includeDepth));
        }
        Outcome<SourcePtr> included = readSource(path);
        for (Diagnostic& problem : included.diagnostics) {
            if (!problem.range.known()) problem.range = place;
            diagnostics.push_back(std::move(problem));
        }
        if (included.value) FileParser(*included.value, loading_).parse();
    }

    ClientInput parseClientInput(std::string_view outputWord) {
        const SourceRange first = tokens_.peekRange();
        ClientInput input;
        input.message.name = tokens_.expectName("a relation");
        tokens_.expect(At, "`@` and the node to send to");
        input.component = tokens_.expectName("a component");
        if (tokens_.accept(LeftBracket)) {
            input.instance = static_cast<int>(tokens_.expectInteger("an index", 0, limits::nodes));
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
    TokenStream tokens_;
    Loading& loading_;
    Program& program_;
    SourceRange start_;
    std::optional<Notation> notation_;
};

}  // namespace

ParsedProgram parseProgram(const SourcePtr& source) {
    Loading loading;
    loading.parsed.program.notation = FileParser(source, loading).parse();
    lowerExplicitRules(loading.parsed, loading.explicitFiles);
    return std::move(loading.parsed);
}

std::vector<std::string> directiveNames() {
    return wordsOf(directiveSpellings);
}

Notation guessNotation(std::string_view text) {
    const std::vector<Token> tokens = tokenize(text);
    const auto spells = [&](std::size_t at, std::initializer_list<std::string_view> words) {
        return at + words.size() < tokens.size() &&
               std::ranges::all_of(
                   words,
                   [&](std::string_view word) {
                       const Token& token = tokens[std::exchange(at, at + 1)];
                       return text.substr(token.begin, token.end - token.begin) == word;
                   });
    };
    for (std::size_t at = 0; at < tokens.size(); ++at) {
        if (spells(at, {delayName, "("}) || spells(at, {"t'", "=", "t", "+", "1"})) return Notation::Explicit;
    }
    return Notation::Compact;
}

}  // namespace perdix
