#include "core/exchange/hydroflow/exporter.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "core/exchange/draft.h"
#include "core/exchange/foreign_rules.h"
#include "core/exchange/hydroflow/block.h"
#include "core/exchange/hydroflow/lowering.h"
#include "core/exchange/hydroflow/rust_text.h"
#include "core/language/parameters.h"
#include "core/language/printer.h"
#include "core/language/rule_printer.h"

namespace perdix::exchange::hydroflow {
namespace {

constexpr std::string_view preface =
    R"(// Exported by Perdix, in Hydroflow's dialect of Dedalus: one `datalog!` block for each component. It is for the version
// of Hydroflow that the artifact of "Optimizing Distributed Protocols with Query Rewrites" (SIGMOD 2024) uses, which has
// `repeat_iter`. Hydro has had no such dialect since 0.14.
//
// The channel ends are yours to wire: each `todo!` stands for a sink, a stream or the rows of a table. An address is an
// integer, so give every node and client a number of its own. Comments that start with `perdix:` hold what the dialect
// cannot say, and let `perdix import` read this file back.
)";

/// The dialect's grammar takes these for aggregates wherever they stand.
const Names& dialectKeywords() {
    static const Names words = {"choose", "count", "index", "max", "min", "sum"};
    return words;
}

/// Relations and components become names in Rust.
const Names& reservedWords() {
    static const Names words = {"Self",   "abstract", "as",       "async",
                                "await",  "become",   "box",      "break",
                                "const",  "continue", "crate",    "do",
                                "dyn",    "else",     "enum",     "extern",
                                "false",  "final",    "fn",       "for",
                                "if",     "impl",     "in",       "let",
                                "loop",   "macro",    "match",    "mod",
                                "move",   "mut",      "override", "priv",
                                "pub",    "ref",      "return",   "self",
                                "static", "struct",   "super",    "trait",
                                "true",   "try",      "type",     "typeof",
                                "unsafe", "unsized",  "use",      "virtual",
                                "where",  "while",    "yield",    std::string(lessThanName)};
    return words;
}

Names namesIn(const CheckedProgram& program) {
    Names names = reservedWords();
    for (const Relation& relation : program.relations) names.insert(relation.name);
    return names;
}

std::string todo(std::string_view what) {
    return fmt::format("todo!({})", rustString(what));
}

std::string rowsOf(const std::vector<Value>& row) {
    if (row.empty()) return "[()]";
    if (const auto* text = std::get_if<std::string>(&row.front().data))
        return fmt::format("[({},)]", rustString(*text));
    if (const auto* number = std::get_if<std::int64_t>(&row.front().data)) return fmt::format("[({},)]", *number);
    return todo("the number of " + toString(row.front()));
}

/// The dialect has only comments that end with their lines, and a user's must not be taken for a note.
std::string commentsText(const std::vector<std::string>& comments) {
    std::string text;
    for (const std::string& comment : comments) {
        if (!comment.starts_with("/*") && !comment.starts_with(noteMarker)) {
            text += comment + '\n';
        } else {
            text += fmt::format("{}\n", fmt::join(commentLines("# ", comment), "\n"));
        }
    }
    return text;
}

std::string line(const std::string& statement, const Comments& comments) {
    std::vector<std::string> lines = comments.before;
    if (!comments.after.empty()) lines.push_back(comments.after);
    return commentsText(lines) + statement + '\n';
}

std::string note(const std::string& statement, const Comments& comments = {}) {
    return line(std::string(noteMarker) + statement, comments);
}

std::string port(std::string_view directive, const std::string& name, const std::string& code,
                 std::string_view meaning) {
    return fmt::format(".{} {} `{}`  {}{}", directive, name, code, noteMarker, meaning);
}

/// In the dialect, a head's `max(…)` is an aggregate, so a term that has a function needs brackets there.
bool callsFunction(const Term& term) {
    bool calls = false;
    forEachTerm(term, [&](const Term& part) {
        calls = calls || (part.as<Operation>() && isFunction(part.as<Operation>()->op));
    });
    return calls;
}

std::string headArgumentText(const Term& term) {
    const auto* aggregate = term.as<Aggregate>();
    if (!aggregate) return callsFunction(term) ? '(' + toString(term) + ')' : toString(term);
    const std::string name(language::spell(aggregateNames, aggregate->kind));
    if (aggregate->kind == AggregateKind::CountMatches) return name + "(*)";
    if (aggregate->kind == AggregateKind::Seal) return fmt::format("{}({})", name, aggregate->sealedRelation);
    return name + language::argumentList(aggregate->operands);
}

std::string ruleText(const Rule& rule) {
    if (rule.origin == RuleOrigin::PersistDirective) return toString(rule);
    std::vector<std::string> arguments(rule.head.arguments.size());
    std::ranges::transform(rule.head.arguments, arguments.begin(), headArgumentText);
    language::RuleText text{
        fmt::format("{}{}({}) {}", rule.head.name, rule.destination ? '@' + toString(*rule.destination) : "",
                    fmt::join(arguments, ", "), language::spell(language::arrowSpellings, rule.kind)),
        {}};
    for (const Literal& literal : rule.body)
        text.body.push_back(std::holds_alternative<Atom>(literal) ? toString(literal) : '(' + toString(literal) + ')');
    return language::wrapped(text);
}

void simplifyVariables(Rule& rule) {
    Names taken = variablesOf(rule);
    taken.insert(dialectKeywords().begin(), dialectKeywords().end());
    std::map<std::string, std::string> renamed;
    rewriteTerms(rule, [&](Term& term) {
        auto* variable = std::get_if<Variable>(&term.node);
        if (!variable || (asciiName(variable->name) == variable->name && !dialectKeywords().contains(variable->name)))
            return;
        const auto [entry, added] = renamed.try_emplace(variable->name);
        if (added) entry->second = takeFreshName(asciiName(variable->name), taken);
        variable->name = entry->second;
    });
}

class BlockWriter {
public:
    BlockWriter(const CheckedProgram& program, ComponentId id, ConstantTables& constants, Diagnostics& warnings)
        : program_(program),
          id_(id),
          restartSignal_(program.restartSignalOf(id)),
          constants_(constants),
          warnings_(warnings),
          taken_(namesIn(program)) {}

    std::string write() {
        const Component& component = program_.component(id_);
        for (const Declaration& declaration : component.declarations) declare(declaration);
        std::string rules;
        for (const Rule& rule : component.rules) rules += textOf(lower(rule, constants_));
        for (const auto& [name, ends] : channels_) {
            ports_ +=
                fmt::format(".async {} `{}` `{}`\n", name,
                            ends.sends ? fmt::format("dest_sink({})", todo("to its receivers")) : "null()",
                            ends.receives ? fmt::format("source_stream({})", todo("from its senders")) : "null()");
        }
        return note(directiveOf(component), component.comments) + aliasNotes_ + ports_ + '\n' + rules;
    }

private:
    struct Ends {
        bool sends = false;
        bool receives = false;
    };

    /// `own` starts with `$` for a built-in or a component's list that must not be taken for a relation of the user's.
    std::string foreignName(const std::string& own) {
        const std::string bare = own.substr(own.starts_with('$') ? 1 : 0);
        if (own == asciiName(own) && !reservedWords().contains(own) && !dialectKeywords().contains(own)) return own;
        const auto [entry, added] = aliases_.try_emplace(own);
        if (added) {
            entry->second = takeFreshName(asciiName(bare) + '_', taken_);
            aliasNotes_ += note(fmt::format("{}{}{}", entry->second, aliasWord, own));
        }
        return entry->second;
    }

    void warn(const SourceRange& range, const std::string& message, Comments& comments) {
        warnings_.push_back({Severity::Warning, range, message});
        comments.before.push_back("// TODO: " + message);
    }

    void declare(const Declaration& declaration) {
        const std::string name = foreignName(declaration.name);
        std::string text = std::string(noteMarker) + directiveOf(declaration);
        Comments comments = declaration.comments;
        if (declaration.kind == DeclarationKind::Timer) {
            if (declaration.longestPeriod)
                warn(declaration.range,
                     "Hydroflow's timers do not draw their periods, so this one keeps to its shortest", comments);
            const std::string code =
                fmt::format("source_interval(Duration::from_micros({})) -> map(|_| ())", declaration.period.count());
            text = port("input", name, code, directiveOf(declaration));
        } else if (declaration.kind == DeclarationKind::Log) {
            const std::string code = fmt::format("for_each(|fact| {})", todo("write it, and flush before sending"));
            text = port("output", name, code, directiveOf(declaration));
        }
        ports_ += line(text, comments);
    }

    void translate(Atom& atom, const Rule& rule) {
        if (isLessThan(atom, rule)) {
            atom = makeAtom(std::string(lessThanName), {atom.arguments[2], atom.arguments[1]});
            return;
        }
        const Relation* relation = atom.relation() ? &program_.relations[*atom.relation()] : nullptr;
        const std::vector<Value>* constant = constants_.rowOf(atom.name);
        const bool readsTable = constant || (relation ? relation->scope == Scope::Static : isTable(*atom.builtIn()));
        const std::string code =
            fmt::format("repeat_iter({})", constant ? rowsOf(*constant) : todo("the rows of " + atom.name));
        atom.name = foreignName((std::exchange(atom.predefined, false) ? "$" : "") + atom.name);
        if (readsTable && tables_.insert(atom.name).second) ports_ += port("input", atom.name, code, staticNote) + '\n';
        if (relation && relation->scope == Scope::Sent) channels_[atom.name].receives = true;
    }

    std::string textOf(Rule rule) {
        Comments comments = rule.comments;
        std::set<std::string> gaps = gapsIn(rule);
        for (const Atom* atom : atomsOf(rule.body)) {
            if (atom->relation() && *atom->relation() == restartSignal_) gaps.insert("restarts");
        }
        if (!gaps.empty())
            warn(rule.range,
                 fmt::format("this rule for `{}` needs Rust, since Hydroflow's dialect lacks {}", rule.head.name,
                             fmt::join(gaps, ", ")),
                 comments);
        if (findAggregate(rule, AggregateKind::Choose) || findAggregate(rule, AggregateKind::Index))
            warn(rule.range, "in Hydroflow `choose` and `index` go by arrival, and not by the order of values",
                 comments);

        simplifyVariables(rule);
        rule.head.name = foreignName(rule.head.name);
        if (rule.destination) channels_[rule.head.name].sends = true;
        for (Atom* atom : atomsOf(rule.body)) translate(*atom, rule);
        for (Term& argument : rule.head.arguments) {
            auto* seal = std::get_if<Aggregate>(&argument.node);
            if (seal && seal->kind == AggregateKind::Seal) seal->sealedRelation = foreignName(seal->sealedRelation);
        }
        return line(ruleText(rule), comments);
    }

    const CheckedProgram& program_;
    ComponentId id_;
    std::optional<RelationId> restartSignal_;
    ConstantTables& constants_;
    Diagnostics& warnings_;
    Names taken_;
    std::map<std::string, std::string> aliases_;
    Names tables_;
    std::map<std::string, Ends> channels_;
    std::string aliasNotes_;
    std::string ports_;
};

std::string notesOf(const Section& section) {
    std::string text;
    for (const Declaration& one : section.declarations) text += note(directiveOf(one), one.comments);
    for (const Rule& rule : section.rules) text += note(toString(rule), rule.comments);
    return text;
}

/// They are no notes, since an import would then have parameters that change nothing.
std::string commentsOn(const std::vector<Parameter>& parameters) {
    std::string text;
    for (const Parameter& parameter : parameters)
        text += line("// Exported with " + directiveOf(parameter), parameter.comments);
    return text;
}

std::string openingNotes(const Program& syntax, const std::vector<Parameter>& parameters,
                         const ConstantTables& constants) {
    std::string text = commentsText(syntax.openingComments);
    for (const ForcedStep& forced : syntax.forcedSteps) text += note(directiveOf(forced), forced.comments);
    for (const DomainClause& clause : syntax.domainClauses) text += note(directiveOf(clause), clause.comments);
    text += commentsOn(parameters) + notesOf(syntax.statics);
    for (const Fact& fact : constants.facts()) text += note(toString(fact));
    return text;
}

std::string closingNotes(const Program& syntax) {
    std::string text;
    if (syntax.observer.range.known()) text += note(".observer", syntax.observer.comments) + notesOf(syntax.observer);
    for (const SafetyProperty& property : syntax.properties) text += note(directiveOf(property), property.comments);
    for (const ClientInput* workload : workloadsOf(syntax))
        text += note(workloadDirective(*workload), workload->comments);
    for (const ClientInput& input : syntax.scenario) text += note(sendDirective(input), input.comments);
    return text + commentsText(syntax.closingComments);
}

/// With so many hashes that nothing in the text can end it.
std::string rawString(const std::string& text) {
    std::string hashes = "#";
    while (text.find('"' + hashes) != std::string::npos) hashes += hashes;
    return fmt::format("r{0}\"\n{1}\"{0}", hashes, text);
}

}  // namespace

Outcome<std::string> exportProgram(const CheckedProgram& written) {
    CheckedProgram program = written;
    language::fixParameters(program.syntax);
    const std::vector<Parameter>& parameters = written.syntax.parameters;
    const Program& syntax = program.syntax;
    ConstantTables constants(namesIn(program));
    Diagnostics warnings;
    if (!parameters.empty())
        warnings.push_back({Severity::Warning, parameters.front().range,
                            "Hydroflow's dialect lacks parameters, so the export has their present values"});
    IdVector<ComponentId, std::string> blocks;
    for (const ComponentId id : syntax.components.ids())
        blocks.add(BlockWriter(program, id, constants, warnings).write());
    blocks.front().insert(0, openingNotes(syntax, parameters, constants));
    blocks.back() += closingNotes(syntax);

    std::string text(preface);
    Names functions = reservedWords();
    for (const ComponentId id : blocks.ids()) {
        text += fmt::format("\npub fn {}() -> Hydroflow {{\n    datalog!({})\n}}\n",
                            takeFreshName(asciiName(syntax.components[id].name), functions), rawString(blocks[id]));
    }
    sortByPlace(warnings);
    return {std::move(text), std::move(warnings)};
}

}  // namespace perdix::exchange::hydroflow
