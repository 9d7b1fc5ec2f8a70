// A fact lasts one tick unless a rule carries it. Beginners first keep too little, and then too much:
//
//   tally(count<p>) :- vote(p)           counts only the votes that arrive in one tick
//   .persist vote                        mends that, but memory now only grows
//   done@c() :~ tally(3), client(c)      and this is sent in every tick from then on
//
//   fleeting  a relation that is empty in a tick without input
//   standing  a relation or a body that, once it has facts, has some in every later tick
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <ranges>

#include "core/analysis/analyses.h"
#include "core/editing/pitfalls/pitfall.h"
#include "core/language/printer.h"
#include "core/language/revision.h"
#include "core/language/terms.h"

namespace perdix::editing {
namespace {

/// How many rules a value is followed through.
constexpr int longestTrail = 4;

std::string bodyText(const Rule& rule) {
    std::vector<std::string> literals;
    literals.reserve(rule.body.size());
    for (const Literal& literal : rule.body) literals.push_back(toString(literal));
    return fmt::format("{}", fmt::join(literals, ", "));
}

std::string atomText(const std::string& name, const std::vector<std::string>& variables) {
    return toString(makeAtom(name, makeVariables(variables)));
}

bool calculatesWith(const Rule& rule, const std::string& variable) {
    bool found = false;
    forEachTerm(
        rule, [&](const Term& term) { found = found || (isArithmetic(term) && variablesOf(term).contains(variable)); });
    return found;
}

class StateSearch {
public:
    StateSearch(const Analyses& analyses, ComponentId component, Pitfalls& found)
        : program_(analyses.program()),
          flow_(analyses.valueFlow()),
          usage_(analyses.usage(component)),
          lifetimes_(analyses.lifetimes(component)),
          component_(component),
          found_(found) {}

    void run() {
        findStanding();
        for (const RuleRef ref : program_.rulesOf(component_)) {
            const Rule& rule = program_.rule(ref);
            checkCount(rule);
            if (rule.kind == RuleKind::Message && program_.relations[*rule.head.relation()].output) checkOutput(rule);
            if (isPersistence(rule)) checkGrowth(rule);
        }
    }

private:
    /// For each column of a relation that follows from kept facts, the column of those facts that it repeats.
    using Origins = std::map<std::size_t, std::size_t>;

    /// What follows from a persisted relation.
    struct Consequences {
        /// Later inputs are looked up in it, or it keeps something from happening twice.
        bool isConsulted = false;
        /// Some rule sums it up, as one counts the votes of a quorum.
        bool isAggregated = false;
        /// The message rules, each with the variables that repeat a column.
        std::map<RuleRef, std::map<std::size_t, std::string>> messages;
    };

    void report(PitfallKind kind, const Rule& rule, const SourceRange& place, std::string message,
                std::vector<Fix> fixes) {
        found_.push_back({kind, rule.range, {Severity::Warning, place, std::move(message)}, std::move(fixes)});
    }

    std::string freshName(const std::string& wanted) {
        if (taken_.empty()) taken_ = language::takenNames(program_);
        return takeFreshName(wanted, taken_);
    }

    bool isFleeting(RelationId relation) const { return !lifetimes_.of(relation).outlivesInput; }

    /// The first atom that gives the variable its values, if they come straight from messages that are not kept.
    const Atom* fleetingSourceOf(const Rule& rule, const std::string& variable, int trail) const {
        const Atom* source = nullptr;
        for (const Atom* atom : requiredAtoms(program_, rule)) {
            for (std::size_t column = 0; column < atom->arguments.size(); ++column) {
                if (!isVariable(atom->arguments[column], variable)) continue;
                if (!source && arrives(*atom->relation(), column, trail)) source = atom;
            }
        }
        return source;
    }

    bool arrives(RelationId id, std::size_t column, int trail) const {
        // A bundle arrives whole.
        if (program_.relations[id].sealing) return false;
        if (usage_[id].received()) return isFleeting(id);
        const auto copiesArrival = [&](RuleRef ref) {
            const auto* variable = program_.rule(ref).head.arguments[column].as<Variable>();
            return variable && fleetingSourceOf(program_.rule(ref), variable->name, trail - 1);
        };
        return trail > 0 && !usage_[id].derivers.empty() && std::ranges::all_of(usage_[id].derivers, copiesArrival);
    }

    /// The atom whose facts the aggregate counts, if those are messages of one tick.
    const Atom* fleetingFactsOf(const Rule& rule, const Aggregate& count) const {
        if (count.kind == AggregateKind::CountMatches) {
            const std::vector<const Atom*> atoms = requiredAtoms(program_, rule);
            const bool isOne = atoms.size() == 1 && !atoms.front()->arguments.empty();
            return isOne && arrives(*atoms.front()->relation(), 0, longestTrail) ? atoms.front() : nullptr;
        }
        const auto* counted = count.operands.front().as<Variable>();
        return counted ? fleetingSourceOf(rule, counted->name, longestTrail) : nullptr;
    }

    /// Whether the head's column is sent or compared as it is. One tick's count may rightly be added to a total.
    bool isTakenAsTotal(const Rule& rule, std::size_t column, int trail) const {
        if (rule.kind == RuleKind::Message) return true;
        if (rule.kind == RuleKind::NextTick || trail == 0) return false;
        return std::ranges::any_of(usage_[*rule.head.relation()].readers, [&](RuleRef ref) {
            const Rule& reader = program_.rule(ref);
            return std::ranges::any_of(program_.dynamicAtoms(reader), [&](const Atom* atom) {
                return atom->meaning == rule.head.meaning && takesAsTotal(reader, atom->arguments[column], trail);
            });
        });
    }

    bool takesAsTotal(const Rule& reader, const Term& count, int trail) const {
        const auto* variable = count.as<Variable>();
        if (!variable) return !count.as<Wildcard>();
        const auto isIn = [&](const Literal& literal) { return variablesOf(literal).contains(variable->name); };
        const auto isOrdered = [&](const Literal& literal) {
            const auto* comparison = std::get_if<Comparison>(&literal);
            return comparison && !isEquation(*comparison) && isIn(literal);
        };
        if (calculatesWith(reader, variable->name))
            return !calculatesWith({.head = reader.head}, variable->name) &&
                   std::ranges::any_of(reader.body, isOrdered);
        if (std::ranges::count_if(reader.body, isIn) > 1) return true;
        for (std::size_t column = 0; column < reader.head.arguments.size(); ++column) {
            if (isVariable(reader.head.arguments[column], variable->name) && isTakenAsTotal(reader, column, trail - 1))
                return true;
        }
        return false;
    }

    void checkCount(const Rule& rule) {
        for (std::size_t column = 0; column < rule.head.arguments.size(); ++column) {
            const Term& term = rule.head.arguments[column];
            const auto* count = term.as<Aggregate>();
            if (!count || (count->kind != AggregateKind::Count && count->kind != AggregateKind::CountMatches)) continue;
            const Atom* source = fleetingFactsOf(rule, *count);
            if (!source || !isTakenAsTotal(rule, column, longestTrail)) continue;
            return report(PitfallKind::FleetingCount, rule, term.range,
                          fmt::format("this counts only the `{0}` facts that arrive in the same tick, because nothing "
                                      "keeps `{0}` for later ticks",
                                      source->name),
                          {{fmt::format("Keep `{}` with `.persist`", source->name),
                            {linesAfter(rule.range, ".persist " + source->name)}}});
        }
    }

    bool isStanding(const Rule& rule) const {
        return std::ranges::all_of(program_.dynamicAtoms(rule), [this](const Atom* atom) {
            return !atom->negated && standing_.contains(*atom->relation());
        });
    }

    void findStanding() {
        std::vector<RuleRef> waiting = program_.rulesOf(component_);
        while (!waiting.empty()) {
            const Rule& rule = program_.rule(waiting.back());
            waiting.pop_back();
            if (rule.kind == RuleKind::Message || !(isPersistence(rule) || isStanding(rule))) continue;
            if (standing_.insert(*rule.head.relation()).second)
                std::ranges::copy(usage_[*rule.head.relation()].readers, std::back_inserter(waiting));
        }
    }

    void checkOutput(const Rule& rule) {
        if (!isStanding(rule)) return;
        std::vector<Fix> fixes;
        if (!findAggregate(rule) && !rule.body.empty()) {
            Names variables = variablesOf(rule.head);
            variables.merge(variablesOf(*rule.destination));
            const std::string name = freshName(rule.head.name + "Sent");
            const std::string sent = atomText(name, {variables.begin(), variables.end()});
            fixes.push_back(
                {fmt::format("Remember what was sent in `{}`, and send it once", name),
                 {furtherLiteral(rule, '!' + sent),
                  linesAfter(rule.range, fmt::format("{} :+ {}\n.persist {}", sent, bodyText(rule), name))}});
        }
        report(PitfallKind::EndlessOutput, rule, rule.head.range,
               fmt::format("`{}` is sent again in every tick, because its body needs only facts that stay",
                           rule.head.name),
               std::move(fixes));
    }

    /// Without a workload, any value that a client sends may be new.
    bool differsForEachCommand(RelationId relation, std::size_t column) const {
        return flow_.spreadOf(relation, column) >= (program_.syntax.workload ? Spread::EveryCommand : Spread::Open);
    }

    /// The inputs whose arrival gives the relation new facts. State that is only looked at on the way does not count.
    std::set<RelationId> triggersOf(RelationId relation) const {
        std::set<RelationId> reached{relation};
        for (std::vector waiting{relation}; !waiting.empty();) {
            const RelationId next = waiting.back();
            waiting.pop_back();
            for (const RuleRef ref : usage_[next].derivers) {
                for (const Atom* atom : requiredAtoms(program_, program_.rule(ref))) {
                    if (isFleeting(*atom->relation()) && reached.insert(*atom->relation()).second)
                        waiting.push_back(*atom->relation());
                }
            }
        }
        std::erase_if(reached, [this](RelationId one) { return !usage_[one].isInput(); });
        return reached;
    }

    /// Whether an input that meets the state only asks if its own command is complete, as `vote(_, id)` does beside
    /// `tally(id, n)`. Any other input looks something up.
    bool completesCommand(const Atom& input, RelationId kept,
                          const std::map<std::size_t, std::string>& variables) const {
        const auto isConstant = [](const Term& term) { return term.as<Value>() != nullptr; };
        const auto isInInput = [&](const std::string& name) { return variablesOf(input).contains(name); };
        return std::ranges::includes(triggersOf(kept), triggersOf(*input.relation())) &&
               std::ranges::none_of(input.arguments, isConstant) &&
               std::ranges::any_of(std::views::values(variables), isInInput);
    }

    void follow(RelationId kept, RelationId relation, const Origins& origins, bool isAggregated,
                std::set<RelationId>& seen, Consequences& consequences) const {
        if (!seen.insert(relation).second) return;
        consequences.isAggregated = consequences.isAggregated || isAggregated;
        for (const RuleRef ref : usage_[relation].readers) {
            const Rule& reader = program_.rule(ref);
            const std::vector<const Atom*> atoms = program_.dynamicAtoms(reader);
            std::map<std::size_t, std::string> variables;
            for (const Atom* atom : atoms) {
                for (const auto& [column, origin] : *atom->relation() == relation ? origins : Origins()) {
                    if (const auto* one = atom->arguments[column].as<Variable>()) variables.emplace(origin, one->name);
                }
            }
            const bool sumsUp = isAggregated || findAggregate(reader);
            const auto consults = [&](const Atom* atom) {
                if (*atom->relation() == relation) return atom->negated;
                return isFleeting(*atom->relation()) && !(sumsUp && completesCommand(*atom, kept, variables));
            };
            consequences.isConsulted = consequences.isConsulted || std::ranges::any_of(atoms, consults);
            if (reader.kind == RuleKind::Message) consequences.messages.emplace(ref, variables);
            if (reader.kind == RuleKind::SameTick)
                follow(kept, *reader.head.relation(), originsIn(reader.head, variables), sumsUp, seen, consequences);
        }
    }

    static Origins originsIn(const Atom& head, const std::map<std::size_t, std::string>& variables) {
        Origins origins;
        for (const auto& [origin, name] : variables) {
            for (std::size_t column = 0; column < head.arguments.size(); ++column) {
                if (isVariable(head.arguments[column], name)) origins.emplace(column, origin);
            }
        }
        return origins;
    }

    /// Only where the facts are summed up for one message, and its rule tells the commands apart. Other facts may be
    /// kept just so that a message is sent again, until a negation stops it.
    std::vector<Fix> forgetting(const Rule& persistence, const Consequences& consequences) {
        if (consequences.messages.size() != 1 || !consequences.isAggregated) return {};
        const auto& [ref, variables] = *consequences.messages.begin();
        std::vector<std::string> there;
        std::vector<std::string> here;
        bool tellsCommandsApart = false;
        for (const auto& [column, name] : variables) {
            there.push_back(name);
            here.push_back(toString(persistence.head.arguments[column]));
            tellsCommandsApart = tellsCommandsApart || differsForEachCommand(*persistence.head.relation(), column);
        }
        const Rule& message = program_.rule(ref);
        if (!tellsCommandsApart || std::ranges::any_of(program_.dynamicAtoms(message), &Atom::negated)) return {};
        const std::string done = freshName(persistence.head.name + "Done");
        return {{fmt::format("Forget a command's `{}` once `{}` is sent", persistence.head.name, message.head.name),
                 {{persistence.range, fmt::format("{0} :+ {0}, !{1}\n{2} :- {3}", toString(persistence.head),
                                                  atomText(done, here), atomText(done, there), bodyText(message))}}}};
    }

    void checkGrowth(const Rule& persistence) {
        const RelationId kept = *persistence.head.relation();
        Origins origins;
        bool grows = false;
        for (std::size_t column = 0; column < persistence.head.arguments.size(); ++column) {
            origins.emplace(column, column);
            grows = grows || differsForEachCommand(kept, column);
        }
        if (!grows || usage_[kept].logged || lifetimes_.of(kept).inputs.empty()) return;
        Consequences consequences;
        std::set<RelationId> seen;
        follow(kept, kept, origins, false, seen, consequences);
        if (consequences.isConsulted) return;
        report(PitfallKind::GrowingState, persistence, persistence.range,
               fmt::format("`{}` gains facts with each command and never loses one, so the node's memory only grows",
                           persistence.head.name),
               forgetting(persistence, consequences));
    }

    const CheckedProgram& program_;
    const ValueFlow& flow_;
    const ComponentUsage& usage_;
    const Lifetimes& lifetimes_;
    ComponentId component_;
    Pitfalls& found_;
    std::set<RelationId> standing_;
    Names taken_;
};

}  // namespace

void findStatePitfalls(const Analyses& analyses, ComponentId component, Pitfalls& found) {
    StateSearch(analyses, component, found).run();
}

}  // namespace perdix::editing
