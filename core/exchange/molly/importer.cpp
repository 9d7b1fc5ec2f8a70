#include "core/exchange/molly/importer.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/exchange/foreign_rules.h"
#include "core/exchange/molly/lockstep_importer.h"
#include "core/exchange/molly/roles.h"
#include "core/exchange/molly/scaffold.h"
#include "core/language/limits.h"
#include "core/language/printer.h"

namespace perdix::exchange::molly {
namespace {

/// Null for an atom with no arguments, which is wherever its rule is.
const Term* locationOf(const Atom& atom) {
    return atom.arguments.empty() ? nullptr : &atom.arguments.front();
}

const std::string* nodeNameIn(const Term* location) {
    return location && location->as<Value>() ? std::get_if<std::string>(&location->as<Value>()->data) : nullptr;
}

bool isSamePlace(const Term& left, const Term& right) {
    return &left == &right || (!left.as<Wildcard>() && toString(left) == toString(right));
}

class ClauseImporter {
public:
    ClauseImporter(const Roles& roles, Scaffold& scaffold, Draft& draft)
        : roles_(roles), scaffold_(scaffold), draft_(draft) {}

    void addTableFact(const Clause& clause) {
        if (!rejectsNode(clause)) draft_.add(clause.rule);
    }

    void add(const Clause& clause) {
        Rule rule = clause.rule;
        if (roles_.assertions.contains(rule.head.name)) {
            return draft_.leaveOut(
                rule.range, rule.comments,
                fmt::format("`{}` belongs to the assertions, which are no part of the protocol", rule.head.name));
        }
        if (roles_.tables.contains(rule.head.name)) return passOverTable(clause);
        if (rejectsNode(clause)) return;
        const Term* location = locationOfBody(clause.rule);
        if (const std::optional<std::string> obstacle = obstacleTo(clause.rule, location))
            return draft_.leaveOut(rule.range, rule.comments, *obstacle);

        draft_.addLines(std::exchange(rule.comments.before, {}));
        if (countsMatches(rule)) draft_.warn(rule.head.range, std::string(countWarning));
        readPast(clause, rule);
        if (location && !readsNode(clause.rule)) scaffold_.confine(rule, *location);
        if (clause.tick) addTick(clause, rule);
        if (isElsewhere(clause.rule.head, location) && rule.kind != RuleKind::Message) {
            draft_.warn(rule.head.range,
                        "this head is at another node than its body, so it becomes a message, which "
                        "arrives later");
            rule.kind = RuleKind::Message;
        }
        if (rule.kind == RuleKind::Message) address(rule);
        if (roles_.counterOf(rule)) return addCounter(std::move(rule));
        draft_.add(std::move(rule));
    }

private:
    bool isEverywhere(const Atom& atom) const {
        return !locationOf(atom) || roles_.tables.contains(atom.name) ||
               (roles_.readsCrashes && atom.name == crashName);
    }

    /// Whether a match of the body is on the node of its location and no other.
    bool readsNode(const Rule& rule) const {
        return std::ranges::any_of(atomsOf(rule.body),
                                   [this](const Atom* one) { return !one->negated && !isEverywhere(*one); });
    }

    /// Every node has the tables, so a rule that reads nothing else can run where its result is needed.
    const Term* locationOfBody(const Rule& rule) const {
        const std::vector<const Atom*> atoms = atomsOf(rule.body);
        const auto first = std::ranges::min_element(
            atoms, {}, [this](const Atom* one) { return std::pair(isEverywhere(*one), one->negated); });
        if (first != atoms.end() && (!isEverywhere(**first) || rule.kind == RuleKind::Message))
            return locationOf(**first);
        return locationOf(rule.head);
    }

    static bool isElsewhere(const Atom& atom, const Term* location) {
        return location && locationOf(atom) && !isSamePlace(*locationOf(atom), *location);
    }

    std::optional<std::string> obstacleTo(const Rule& rule, const Term* location) const {
        for (const Atom* atom : atomsOf(rule.body)) {
            if (isEverywhere(*atom)) continue;
            if (isElsewhere(*atom, location) || (atom->negated && locationOf(*atom)->as<Wildcard>()))
                return fmt::format("this rule reads `{}` at other nodes, and a join across nodes has no translation",
                                   atom->name);
        }
        const Term* destination = locationOf(rule.head);
        if (rule.kind == RuleKind::Message && !destination) return "this message has no location to go to";
        if (findAggregate(rule) && rule.kind != RuleKind::Message && isElsewhere(rule.head, location))
            return "this rule aggregates over several nodes, which has no translation";
        return std::nullopt;
    }

    bool rejectsNode(const Clause& clause) {
        const Rule& rule = clause.rule;
        const std::string* name = nodeNameIn(locationOf(rule.head));
        const bool isBad = clause.isFact() && locationOf(rule.head) && !name;
        if (isBad) draft_.leaveOut(rule.range, rule.comments, "a fact starts with the name of its node, as a string");
        if (!name || scaffold_.hasNode(*name)) return isBad;
        draft_.leaveOut(rule.range, rule.comments, fmt::format("{} is not among the nodes", toString(Value{*name})));
        return true;
    }

    void passOverTable(const Clause& clause) {
        if (clause.isFact()) return;
        const Comments& comments = clause.rule.comments;
        draft_.addComments(comments);
        draft_.remark(fmt::format("`{}` never changes, so it is static, above.", clause.rule.head.name));
    }

    void readPast(const Clause& clause, Rule& rule) {
        for (const auto& [position, tick] : clause.pastAtoms) {
            Atom& atom = std::get<Atom>(rule.body[position]);
            if (roles_.tables.contains(atom.name) || (roles_.readsCrashes && atom.name == crashName)) continue;
            const std::string name = atom.name;
            atom = scaffold_.asItWas(atom, tick);
            draft_.warn(atom.range,
                        fmt::format("`{}` keeps the facts of `{}` from the node's own tick {}, and is empty until then",
                                    atom.name, name, tick));
        }
    }

    void addTick(const Clause& clause, Rule& rule) {
        rule.body.emplace_back(scaffold_.now(*clause.tick));
        if (*clause.tick > 1) {
            draft_.warn(rule.range,
                        fmt::format("nodes share no clock, so tick {} is when the node's own timer has fired {}",
                                    *clause.tick, counted(*clause.tick - 1, "time")));
        }
    }

    void address(Rule& rule) const {
        Names taken = variablesOf(rule);
        rule.destination = makeVariable(takeFreshName("To", taken));
        rule.body.emplace_back(scaffold_.named(*rule.destination, *locationOf(rule.head)));
    }

    /// The rule applies on a beat. Between beats, a second one keeps the value for as long as the first would apply.
    void addCounter(Rule rule) {
        draft_.warn(rule.range, fmt::format("`{}` counts ticks, which a settling node would run through at once, so it "
                                            "counts the beats of a timer",
                                            rule.head.name));
        Rule waiting = rule;
        waiting.comments = {};
        Names taken = variablesOf(rule);
        const std::vector<Atom*> atoms = atomsOf(waiting.body);
        Atom& counter = **std::ranges::find(atoms, roles_.counterOf(waiting));
        for (Term& argument : counter.arguments) {
            if (argument.as<Wildcard>()) argument = makeVariable(takeFreshName("X", taken));
        }
        waiting.head = counter;
        waiting.body.emplace_back(negated(scaffold_.beat()));
        rule.body.emplace_back(scaffold_.beat());
        draft_.add(std::move(rule));
        draft_.add(std::move(waiting));
    }

    const Roles& roles_;
    Scaffold& scaffold_;
    Draft& draft_;
};

/// Each relation's atoms, heads first.
using Uses = std::map<std::string, std::vector<const Atom*>>;

Uses usesIn(const std::vector<const Clause*>& clauses) {
    Uses uses;
    for (const Clause* clause : clauses) uses[clause->rule.head.name].push_back(&clause->rule.head);
    for (const Clause* clause : clauses) {
        for (const Atom* atom : atomsOf(clause->rule.body)) uses[atom->name].push_back(atom);
    }
    return uses;
}

std::vector<std::string> nodesOf(const std::vector<const Clause*>& clauses, const ImportOptions& options) {
    Names located;
    for (const Clause* clause : clauses) {
        const std::string* name = nodeNameIn(locationOf(clause->rule.head));
        if (name && clause->isFact()) located.insert(*name);
    }
    if (options.nodes.empty()) return {located.begin(), located.end()};
    std::vector<std::string> given;
    Names seen;
    std::ranges::copy_if(options.nodes, std::back_inserter(given),
                         [&](const auto& one) { return seen.insert(one).second; });
    return given;
}

Draft draftOf(const std::vector<Statement>& statements, const std::vector<const Clause*>& clauses, const Uses& uses,
              const Names& outputs, std::vector<std::string> nodes) {
    const SourceRange& start = clauses.front()->rule.range;
    Draft draft;
    draft.remark("Imported from Molly's dialect. Each comment that starts with IMPORT wants a look.");
    draft.warn(start,
               "in Molly all nodes tick together and a message takes one tick; here nodes share no clock, and "
               "messages take any time");
    if (const auto post = uses.find(std::string(language::postName)); post != uses.end())
        draft.warn(post->second.front()->range,
                   "to keep the assertions, and to check them in Molly's rounds, use `perdix import --lockstep`");
    if (nodes.empty()) {
        nodes = {"a"};
        draft.warn(start, std::string(noNodeWarning));
    }
    Names taken;
    for (const auto& [name, atoms] : uses) taken.insert(name);
    Scaffold scaffold(std::move(taken), std::move(nodes));
    const Roles roles = findRoles(clauses, outputs);
    ClauseImporter importer(roles, scaffold, draft);

    draft.addBlankLine();
    scaffold.writeNames(draft);
    if (roles.readsCrashes) {
        const std::vector<const Atom*>& crashes = uses.at(std::string(crashName));
        draft.warn(crashes.front()->range, "no node can know of crashes, so `crash` is empty");
        draft.add(Declaration{DeclarationKind::Relation, std::string(crashName), attributesFor(crashes)});
    }
    for (const Clause* clause : clauses) {
        if (clause->isFact() && roles.tables.contains(clause->rule.head.name)) importer.addTableFact(*clause);
    }
    scaffold.startComponent(draft);
    for (const Statement& statement : statements) {
        if (const auto* aside = std::get_if<Aside>(&statement)) {
            draft.addLines(aside->comments);
            if (aside->warning) draft.warn(aside->warning->range, aside->warning->message);
        } else {
            importer.add(std::get<Clause>(statement));
        }
    }
    scaffold.writeTime(draft);
    for (const std::string& output : outputs) writeOutput(output, attributesFor(uses.at(output)), draft);
    return draft;
}

}  // namespace

Outcome<std::string> importSources(const std::vector<SourcePtr>& sources, const ImportOptions& options) {
    Diagnostics diagnostics;
    const std::vector<Statement> statements = parseFiles(sources, options.limits, diagnostics);
    std::vector<const Clause*> clauses;
    for (const Statement& statement : statements) {
        if (const auto* clause = std::get_if<Clause>(&statement)) clauses.push_back(clause);
    }
    if (hasErrors(diagnostics)) return {std::nullopt, std::move(diagnostics)};
    if (clauses.empty()) addError(diagnostics, {}, "there is no rule or fact to import");

    const Uses uses = usesIn(clauses);
    for (const std::string& output : options.outputs) {
        if (uses.contains(output)) continue;
        std::vector<std::string> names;
        for (const auto& [name, atoms] : uses) names.push_back(name);
        addError(diagnostics, {},
                 fmt::format("there is no relation `{}` to report{}", output, didYouMean(output, names)));
    }
    std::vector<std::string> nodes = nodesOf(clauses, options);
    if (nodes.size() > options.limits.sizeOf(Limit::Nodes)) addError(diagnostics, {}, options.limits.tooManyNodes());
    if (hasErrors(diagnostics)) return {std::nullopt, std::move(diagnostics)};
    if (options.lockstep) {
        Outcome<std::string> imported = importInLockstep(statements, std::move(nodes), options);
        std::ranges::move(diagnostics, std::back_inserter(imported.diagnostics));
        return imported;
    }
    return draftOf(statements, clauses, uses, {options.outputs.begin(), options.outputs.end()}, std::move(nodes))
        .finish(std::move(diagnostics), options.limits);
}

}  // namespace perdix::exchange::molly
