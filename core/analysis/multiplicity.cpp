#include "core/analysis/multiplicity.h"

#include <algorithm>

#include "core/language/check/binding.h"
#include "core/language/placement.h"

namespace perdix::analysis {
namespace {

bool isKnown(const Term& term, const Names& known) {
    return !hasWildcard(term) && containsAll(known, variablesOf(term));
}

/// A term's value gives away its variable, a tuple's items, and the `x` of `x + 1`.
void learnFrom(const Term& term, Names& known) {
    known.merge(patternVariables(term));
    const auto* operation = term.as<Operation>();
    if (!operation || (operation->op != Operator::Add && operation->op != Operator::Subtract)) return;
    if (isKnown(operation->operands[0], known)) learnFrom(operation->operands[1], known);
    if (isKnown(operation->operands[1], known)) learnFrom(operation->operands[0], known);
}

void learnFrom(const Comparison& comparison, Names& known) {
    if (!isEquation(comparison)) return;
    if (isKnown(comparison.left, known)) learnFrom(comparison.right, known);
    if (isKnown(comparison.right, known)) learnFrom(comparison.left, known);
}

ColumnSet knownColumns(const Atom& atom, const Names& known) {
    ColumnSet columns;
    for (std::size_t column = 0; column < atom.arguments.size(); ++column) {
        if (isKnown(atom.arguments[column], known)) columns.insert(column);
    }
    return columns;
}

/// Closes `known` under the body's equations and functions, and under the atoms that `isUnique` vouches for.
template <class IsUnique>
Names closure(const Rule& rule, const std::vector<const Term*>& knownTerms, IsUnique isUnique) {
    Names known;
    std::size_t before = 0;
    do {
        before = known.size();
        for (const Term* term : knownTerms) learnFrom(*term, known);
        for (const Literal& literal : rule.body) {
            if (const auto* comparison = std::get_if<Comparison>(&literal)) {
                learnFrom(*comparison, known);
                continue;
            }
            const auto& atom = std::get<Atom>(literal);
            if (atom.negated || containsAll(known, variablesOf(atom))) continue;
            if (atom.builtIn() ? signatureOf(*atom.builtIn()).functional : isUnique(atom, knownColumns(atom, known))) {
                known = boundVariables({&literal}, std::move(known));
            }
        }
    } while (known.size() > before);
    return known;
}

class FactCounter {
public:
    FactCounter(const Analyses& analyses, ComponentId component, const SingleInput& isSingle,
                const std::vector<const Declaration*>& claims)
        : program_(analyses.program()), usage_(analyses.usage(component)), isSingle_(isSingle) {
        for (const Declaration* claim : claims) {
            const RelationId id = *program_.findRelation(component, claim->name);
            const std::vector<Attribute>& attributes = program_.relations[id].attributes;
            unique_.emplace(
                id, std::ranges::find(attributes, claim->attributes.front(), &Attribute::name) - attributes.begin());
        }
    }

    bool atMostOne(RelationId id, const ColumnSet& columns) {
        const Relation& relation = program_.relations[id];
        const auto isUnique = [&](std::size_t column) { return unique_.contains({id, column}); };
        if (columns.size() == relation.arity() || std::ranges::any_of(columns, isUnique)) return true;
        // A recursion meets this first answer, which is the safe one.
        const auto [answer, isNew] = answers_.try_emplace({id, columns}, false);
        if (!isNew) return answer->second;
        if (relation.lists) return answer->second = program_.component(*relation.lists).instances == 1;
        if (usage_[id].isInput()) {
            return answer->second = usage_[id].derivers.empty() && !relation.sealing && !relation.marks &&
                                    !usage_[id].stream && isSingle_(id);
        }
        const Rule* rule = onlyRuleFor(id);
        return answer->second = rule && rule->kind == RuleKind::SameTick && atMostOneFrom(*rule, columns);
    }

private:
    const Rule* onlyRuleFor(RelationId id) const {
        if (program_.relations[id].scope != Scope::Static) {
            return usage_[id].derivers.size() == 1 ? &program_.rule(usage_[id].derivers.front()) : nullptr;
        }
        const auto derives = [&](const Rule& rule) { return *rule.head.relation() == id; };
        const std::vector<Rule>& rules = program_.syntax.statics.rules;
        return std::ranges::count_if(rules, derives) == 1 ? &*std::ranges::find_if(rules, derives) : nullptr;
    }

    bool atMostOneFrom(const Rule& rule, const ColumnSet& columns) {
        std::vector<const Term*> knownTerms;
        for (const std::size_t column : columns) knownTerms.push_back(&rule.head.arguments[column]);
        const Names known = closure(rule, knownTerms, [this](const Atom& atom, const ColumnSet& bound) {
            return atMostOne(*atom.relation(), bound);
        });
        // The group decides its aggregates.
        return std::ranges::all_of(rule.head.arguments, [&](const Term& term) {
            return term.as<Aggregate>() || std::ranges::count(knownTerms, &term) > 0 || isKnown(term, known);
        });
    }

    const CheckedProgram& program_;
    const ComponentUsage& usage_;
    const SingleInput& isSingle_;
    std::set<std::pair<RelationId, std::size_t>> unique_;
    std::map<std::pair<RelationId, ColumnSet>, bool> answers_;
};

/// Follows one input through a component. It is separable if, until it is safe in persisted relations, each of its
/// facts is treated alone, and nothing remembers the states through which those relations pass.
class Separation {
public:
    Separation(const Analyses& analyses, ComponentId component)
        : program_(analyses.program()), usage_(analyses.usage(component)), lifetimes_(analyses.lifetimes(component)) {}

    Separability of(RelationId input) {
        if (usage_[input].stream) return Separability::None;
        reach(input, Stage::SameTick);
        while (!waiting_.empty() && separable_) {
            const auto [relation, stage] = waiting_.back();
            waiting_.pop_back();
            for (const RuleRef reader : usage_[relation].readers) follow(program_.rule(reader), relation, stage);
        }
        // Separated messages would have to come both before and after the rest of their tick.
        if (!separable_ || (keptAtOnce_ && keptLater_)) return Separability::None;
        return keptAtOnce_ || keptLater_ ? Separability::KeepsBehaviour : Separability::Exact;
    }

private:
    enum class Stage : std::uint8_t { SameTick, LaterTick, Growing, Changing };

    void reach(RelationId relation, Stage stage) {
        if (usage_[relation].persisted) {
            keptAtOnce_ = keptAtOnce_ || stage == Stage::SameTick;
            keptLater_ = keptLater_ || stage == Stage::LaterTick;
            separable_ = separable_ && stage != Stage::Changing;
            stage = Stage::Growing;
        }
        if (seen_.emplace(relation, stage).second) waiting_.emplace_back(relation, stage);
    }

    void follow(const Rule& rule, RelationId read, Stage stage) {
        if (isPersistence(rule)) return;
        // The receiver of batches sees where the sender's ticks begin and end.
        separable_ = separable_ && !language::isBatched(program_, rule);
        if (stage == Stage::SameTick || stage == Stage::LaterTick) {
            separable_ = separable_ && isLinear(program_, rule);
            if (rule.kind != RuleKind::Message)
                reach(*rule.head.relation(), rule.kind == RuleKind::NextTick ? Stage::LaterTick : stage);
            return;
        }
        // A rule that needs another input does not run in the extra ticks.
        if (!lifetimes_.of(rule).outlivesInput) return;
        const auto negatesIt = [&](const Atom* atom) { return atom->negated && *atom->relation() == read; };
        const bool monotone = stage == Stage::Growing && !findAggregate(rule) &&
                              std::ranges::none_of(program_.dynamicAtoms(rule), negatesIt);
        const bool seesPassingState = std::ranges::any_of(program_.dynamicAtoms(rule), [this](const Atom* atom) {
            return atom->negated ? !lifetimes_.of(*atom->relation()).constant
                                 : !lifetimes_.of(*atom->relation()).lasting;
        });
        const bool remembers = rule.kind == RuleKind::NextTick ||
                               (rule.kind == RuleKind::SameTick && usage_[*rule.head.relation()].persisted);
        separable_ = separable_ && rule.kind != RuleKind::NextTick && !(seesPassingState && (keptLater_ || remembers));
        if (rule.kind == RuleKind::SameTick)
            reach(*rule.head.relation(), monotone && !seesPassingState ? Stage::Growing : Stage::Changing);
    }

    const CheckedProgram& program_;
    const ComponentUsage& usage_;
    const Lifetimes& lifetimes_;
    std::set<std::pair<RelationId, Stage>> seen_;
    std::vector<std::pair<RelationId, Stage>> waiting_;
    bool separable_ = true;
    bool keptAtOnce_ = false;
    bool keptLater_ = false;
};

}  // namespace

ColumnSet determinedColumns(const Rule& rule, const std::vector<const Term*>& knownHeadTerms, const Atom& atom) {
    return knownColumns(atom, closure(rule, knownHeadTerms, [](const Atom&, const ColumnSet&) { return false; }));
}

bool atMostOneFact(const Analyses& analyses, ComponentId component, RelationId relation, const ColumnSet& columns,
                   const SingleInput& isSingle, const std::vector<const Declaration*>& claims) {
    return FactCounter(analyses, component, isSingle, claims).atMostOne(relation, columns);
}

std::map<RelationId, ColumnSet> determinantsIn(const Analyses& analyses, ComponentId component) {
    const SingleInput none = [](RelationId) { return false; };
    // One counter for all, or each relation of a long chain would follow it back to its start.
    FactCounter counter(analyses, component, none, {});
    std::map<RelationId, ColumnSet> determinants;
    for (const RelationId id : analyses.program().relations.ids()) {
        if (analyses.usage(component)[id].derivers.empty()) continue;
        const std::size_t arity = analyses.program().relations[id].arity();
        ColumnSet columns;
        while (columns.size() < arity) columns.insert(columns.size());
        for (std::size_t column = arity; column-- > 0;) {
            columns.erase(column);
            if (!counter.atMostOne(id, columns)) columns.insert(column);
        }
        if (columns.size() < arity) determinants.emplace(id, std::move(columns));
    }
    return determinants;
}

Separability separabilityOf(const Analyses& analyses, ComponentId component, RelationId input) {
    return Separation(analyses, component).of(input);
}

}  // namespace perdix::analysis
