#include "core/exchange/molly/parser.h"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

#include "core/exchange/foreign_rules.h"
#include "core/language/parse/rule_parser.h"
#include "core/language/reading.h"

namespace perdix::exchange::molly {
namespace {

using enum language::TokenKind;
namespace fs = std::filesystem;

std::int64_t parseTick(language::TokenStream& tokens) {
    return tokens.expectInteger("`next`, `async` or a tick", 0, std::numeric_limits<int>::max());
}

Clause parseClause(language::TokenStream& tokens) {
    Clause clause;
    Rule& rule = clause.rule;
    if (tokens.peek() != Name) tokens.fail("a rule, a fact or an include");
    rule.head = language::parseAtom(tokens);
    if (tokens.accept(At)) {
        if (tokens.acceptWord("next")) {
            rule.kind = RuleKind::NextTick;
        } else if (tokens.acceptWord("async")) {
            rule.kind = RuleKind::Message;
        } else {
            clause.tick = parseTick(tokens);
        }
    }
    if (!tokens.accept(SameTickArrow)) return clause;
    std::size_t position = 0;
    rule.body = language::parseLiterals(tokens, [&](language::TokenStream& /*same*/) {
        const SourceRange first = tokens.peekRange();
        const bool isNegated = tokens.peek(1) == Name && tokens.acceptWord("notin");
        Literal literal = isNegated ? negated(language::parseAtom(tokens)) : language::parseLiteral(tokens);
        if (auto* atom = std::get_if<Atom>(&literal)) {
            if (tokens.accept(At)) clause.pastAtoms[position] = parseTick(tokens);
            atom->range = tokens.since(first);
        }
        ++position;
        return literal;
    });
    separateNegations(rule);
    return clause;
}

bool isFile(const fs::path& path) {
    std::error_code unused;
    return fs::is_regular_file(path, unused);
}

/// The folder and then those in it, level by level, as far as a look around takes no time.
std::vector<fs::path> foldersFrom(const fs::path& top) {
    constexpr std::size_t mostEntries = 2000;
    constexpr int levels = 2;
    std::vector<fs::path> folders{top};
    std::size_t entries = 0;
    for (std::size_t first = 0, level = 0; level < levels; ++level) {
        const std::size_t last = folders.size();
        for (; first < last; ++first) {
            std::error_code error;
            for (fs::directory_iterator entry(folders[first], error);
                 !error && entry != end(entry) && ++entries < mostEntries; entry.increment(error)) {
                if (std::error_code unused; entry->is_directory(unused)) folders.push_back(entry->path());
            }
        }
        std::sort(folders.begin() + static_cast<std::ptrdiff_t>(last), folders.end());
    }
    return folders;
}

/// Looks in and under the folder, and then in and under its parent.
std::optional<fs::path> findNearby(const fs::path& folder, const fs::path& wanted) {
    for (const fs::path& top : {folder / ".", folder / ".."}) {
        for (const fs::path& near : foldersFrom(top)) {
            if (isFile(near / wanted.filename())) return (near / wanted.filename()).lexically_normal();
        }
    }
    return std::nullopt;
}

class Parser {
public:
    Parser(const Limits& limits, Diagnostics& diagnostics) : diagnostics_(diagnostics), reading_(limits) {}

    void parseGiven(const SourcePtr& source) {
        if (roots_.empty() || roots_.back() != source->path.parent_path()) roots_.push_back(source->path.parent_path());
        if (seen_.insert(language::identityOf(source->path)).second) parse(source);
    }

    std::vector<Statement> statements;

private:
    void parse(const SourcePtr& source) {
        language::TokenStream tokens({source, 0, source->text.size()}, language::Grammar::Foreign, reading_.limits());
        reading_.enter(source);
        statements.emplace_back(Aside{{""}, {}});
        const bool finished = tokens.readStatements(diagnostics_, [&] {
            parseStatement(tokens);
            if (abandoned_) tokens.skipRest();
        });
        abandoned_ = abandoned_ || !finished;
        reading_.leave();
        statements.emplace_back(Aside{tokens.remainingComments(), {}});
        statements.emplace_back(Aside{{""}, {}});
    }

    static Comments endStatement(language::TokenStream& tokens) {
        if (tokens.peek() != EndOfFile) tokens.expect(Semicolon, "`;`");
        return tokens.endStatement();
    }

    void parseStatement(language::TokenStream& tokens) {
        const SourceRange first = tokens.peekRange();
        if (tokens.peek(1) == String && tokens.acceptWord("include")) {
            const SourceRange place = tokens.peekRange();
            const fs::path wanted = language::parseString(tokens);
            Comments comments = endStatement(tokens);
            if (!comments.after.empty()) comments.before.push_back(comments.after);
            statements.emplace_back(Aside{std::move(comments.before), {}});
            return include(wanted, place);
        }
        reading_.countRule(first);
        Clause clause = parseClause(tokens);
        clause.rule.range = tokens.since(first);
        clause.rule.comments = endStatement(tokens);
        statements.emplace_back(std::move(clause));
    }

    void warn(const SourceRange& place, std::string message) {
        statements.emplace_back(Aside{{}, Diagnostic{Severity::Warning, place, std::move(message)}});
    }

    std::optional<fs::path> locate(const fs::path& wanted, const SourceRange& place) {
        const fs::path folder = place.file->path.parent_path();
        for (const fs::path& base : {folder, roots_.front(), roots_.back()}) {
            if (isFile(base / wanted)) return (base / wanted).lexically_normal();
        }
        const auto [entry, isNew] = nearby_.try_emplace({folder, wanted});
        if (isNew) entry->second = findNearby(folder, wanted);
        if (entry->second) {
            const fs::path way =
                language::identityOf(*entry->second).lexically_relative(language::identityOf(folder / "."));
            warn(place, fmt::format("there is no {}, so {} is used", wanted.string(), way.string()));
        } else {
            warn(place,
                 fmt::format("there is no {}, here or in a folder nearby, so its rules are missing", wanted.string()));
        }
        return entry->second;
    }

    void include(const fs::path& wanted, const SourceRange& place) {
        reading_.countInclude(place);
        const std::optional<fs::path> path = locate(wanted, place);
        if (!path || !seen_.insert(language::identityOf(*path)).second) return;
        const Outcome<SourcePtr> included = reading_.include(*path, place);
        std::ranges::copy(included.diagnostics, std::back_inserter(diagnostics_));
        if (included.value) parse(*included.value);
    }

    Diagnostics& diagnostics_;
    language::Reading reading_;
    /// The folders of the files that were given.
    std::vector<fs::path> roots_;
    std::set<fs::path> seen_;
    std::map<std::pair<fs::path, fs::path>, std::optional<fs::path>> nearby_;
    bool abandoned_ = false;
};

}  // namespace

std::vector<Statement> parseFiles(const std::vector<SourcePtr>& sources, const Limits& limits,
                                  Diagnostics& diagnostics) {
    Parser parser(limits, diagnostics);
    for (const SourcePtr& source : sources) parser.parseGiven(source);
    return std::move(parser.statements);
}

}  // namespace perdix::exchange::molly
