#include "core/exchange/molly/lockstep_importer.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/exchange/draft.h"
#include "core/exchange/foreign_rules.h"
#include "core/exchange/molly/roles.h"
#include "core/language/check/binding.h"
#include "core/language/lockstep/program.h"
#include "core/language/lockstep/text.h"

namespace perdix::exchange::molly {
namespace {

/// The strings that can reach each attribute, whatever the time and the negations are.
class StringFlow {
public:
    explicit StringFlow(const std::vector<Clause>& clauses) {
        for (bool grew = true; std::exchange(grew, false);) {
            for (const Clause& clause : clauses) {
                const Atom& head = clause.rule.head;
                for (std::size_t column = 0; column < head.arguments.size(); ++column) {
                    for (const std::string& text : stringsOf(head.arguments[column], clause.rule))
                        grew = columns_[{head.name, column}].insert(text).second || grew;
                }
            }
        }
    }

    Names stringsOf(const Term& term, const Rule& rule) {
        if (const auto* value = term.as<Value>(); value && kindOf(*value) == TypeKind::String)
            return {std::get<std::string>(value->data)};
        if (const auto* one = term.as<Aggregate>();
            one && (one->kind == AggregateKind::Min || one->kind == AggregateKind::Max))
            return stringsOf(one->operands.front(), rule);
        if (!term.as<Variable>()) return {};
        std::optional<Names> common;
        for (const Atom* atom : atomsOf(rule.body)) {
            if (atom->negated || atom->name == crashName) continue;
            for (std::size_t column = 0; column < atom->arguments.size(); ++column) {
                if (!isVariable(atom->arguments[column], term.as<Variable>()->name)) continue;
                const Names& here = columns_[{atom->name, column}];
                if (!common) common = here;
                std::erase_if(*common, [&](const std::string& text) { return !here.contains(text); });
            }
        }
        return common.value_or(Names());
    }

private:
    std::map<std::pair<std::string, std::size_t>, Names> columns_;
};

class LockstepImporter {
public:
    LockstepImporter(const std::vector<Statement>& statements, std::vector<std::string> nodes) {
        syntax_.nodes = std::move(nodes);
        syntax_.comments.before = {
            "# Imported from Molly's dialect. Check it with `perdix verify FILE --lockstep END`."};
        std::vector<std::string>& waiting = syntax_.closingComments;
        for (const Statement& statement : statements) {
            if (const auto* aside = std::get_if<Aside>(&statement)) {
                std::ranges::copy(aside->comments, std::back_inserter(waiting));
                if (aside->warning) warn(aside->warning->range, aside->warning->message, waiting);
                continue;
            }
            Rule& rule = syntax_.clauses.emplace_back(std::get<Clause>(statement)).rule;
            std::ranges::move(rule.comments.before, std::back_inserter(waiting));
            if (countsMatches(rule)) warn(rule.head.range, std::string(countWarning), waiting);
            rule.comments.before = std::exchange(waiting, {});
            defined_.insert(rule.head.name);
        }
    }

    /// A node may have no fact of its own, and only ever receive.
    void addReceivers() {
        StringFlow flow(syntax_.clauses);
        Names nodes(syntax_.nodes.begin(), syntax_.nodes.end());
        for (const Clause& clause : syntax_.clauses) {
            if (clause.rule.kind == RuleKind::Message && !clause.rule.head.arguments.empty())
                nodes.merge(flow.stringsOf(clause.rule.head.arguments.front(), clause.rule));
        }
        syntax_.nodes.assign(nodes.begin(), nodes.end());
    }

    Outcome<std::string> finish(const Limits& limits) {
        if (syntax_.nodes.empty()) {
            syntax_.nodes = {"a"};
            warn(syntax_.clauses.front().rule.range, std::string(noNodeWarning), syntax_.comments.before);
        }
        declareMissing();
        bindLocations();
        Outcome<language::LockstepProgramPtr> checked = language::checkLockstep(syntax_, limits);
        std::ranges::move(checked.diagnostics, std::back_inserter(diagnostics_));
        if (!checked.value) return {std::nullopt, std::move(diagnostics_)};
        if (!defined_.contains(std::string(language::preName)) || !defined_.contains(std::string(language::postName)))
            warn({}, "`verify` needs rules for both `pre` and `post`; if they are in another file, import that one too",
                 syntax_.comments.before);
        return {language::printLockstep(syntax_), std::move(diagnostics_)};
    }

private:
    void warn(const SourceRange& place, std::string message, std::vector<std::string>& comments) {
        std::ranges::move(warningLines(message), std::back_inserter(comments));
        diagnostics_.push_back({Severity::Warning, place, std::move(message)});
    }

    void declareMissing() {
        for (const Clause& clause : syntax_.clauses) {
            for (const Atom* atom : atomsOf(clause.rule.body)) {
                if (atom->name == crashName || !known_.insert(atom->name).second || defined_.contains(atom->name))
                    continue;
                Declaration& declaration = syntax_.declarations.emplace_back(
                    Declaration{DeclarationKind::Relation, atom->name, attributesFor({atom})});
                declaration.range = atom->range;
                warn(atom->range, undefinedWarning(atom->name), declaration.comments.before);
            }
        }
    }

    /// In Molly a rule runs on the node that its first atom names, even if that atom is negated. So `N` is any node in
    /// `idle(N) :- notin busy(N)`.
    static std::optional<Term> openLocationOf(const Rule& rule) {
        const std::vector<const Atom*> atoms = atomsOf(rule.body);
        if (atoms.empty() || atoms.front()->arguments.empty()) return std::nullopt;
        const Term& location = atoms.front()->arguments.front();
        const auto* variable = location.as<Variable>();
        if (!variable || boundVariables(literalsOf(rule.body)).contains(variable->name)) return std::nullopt;
        const bool isNeeded = rule.kind == RuleKind::Message || !negationWildcards(rule).contains(variable->name);
        return isNeeded ? std::optional(location) : std::nullopt;
    }

    void bindLocations() {
        known_.insert(defined_.begin(), defined_.end());
        const std::string name = takeFreshName("isNode", known_);
        bool isRead = false;
        for (Clause& clause : syntax_.clauses) {
            const std::optional<Term> location = openLocationOf(clause.rule);
            if (!location) continue;
            clause.rule.body.emplace_back(makeAtom(name, {*location}));
            isRead = true;
        }
        if (!isRead) return;
        for (const std::string& node : syntax_.nodes) {
            Rule fact{.head = makeAtom(name, {makeValue({node})})};
            if (node == syntax_.nodes.front())
                fact.comments = paragraph("For the rules whose node only a negation names.");
            syntax_.clauses.push_back({std::move(fact)});
        }
    }

    language::LockstepSyntax syntax_;
    Diagnostics diagnostics_;
    /// The relations in heads.
    Names defined_;
    /// Those in bodies, and in the end all.
    Names known_;
};

}  // namespace

Outcome<std::string> importInLockstep(const std::vector<Statement>& statements, std::vector<std::string> nodes,
                                      const ImportOptions& options) {
    LockstepImporter importer(statements, std::move(nodes));
    if (options.nodes.empty()) importer.addReceivers();
    Outcome<std::string> imported = importer.finish(options.limits);
    if (!options.outputs.empty())
        imported.diagnostics.push_back(
            {Severity::Warning,
             {},
             "in rounds there is no client, so there are no outputs; `simulate` shows every fact"});
    return imported;
}

}  // namespace perdix::exchange::molly
