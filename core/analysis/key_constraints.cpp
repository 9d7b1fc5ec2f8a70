#include "core/analysis/key_constraints.h"

#include <algorithm>

#include "core/language/printer.h"

namespace perdix {
namespace {

/// Which terms of a rule are sure to have the same value.
class EqualTerms {
public:
    explicit EqualTerms(const Rule& rule) {
        for (const Literal& literal : rule.body) {
            const auto* comparison = std::get_if<Comparison>(&literal);
            if (!comparison ||
                (comparison->comparator != Comparator::Bind && comparison->comparator != Comparator::Equal))
                continue;
            if (hasWildcard(comparison->left) || hasWildcard(comparison->right) ||
                same(comparison->left, comparison->right))
                continue;
            parents_.emplace(root(comparison->left), root(comparison->right));
        }
    }

    bool same(const Term& left, const Term& right) const {
        return &left == &right || (!hasWildcard(left) && !hasWildcard(right) && root(left) == root(right));
    }

    ColumnSet columnsWith(const Term& term, const Atom& atom) const {
        ColumnSet columns;
        for (std::size_t column = 0; column < atom.arguments.size(); ++column) {
            if (same(term, atom.arguments[column])) columns.insert(column);
        }
        return columns;
    }

private:
    std::string root(const Term& term) const {
        std::string text = toString(term);
        for (auto up = parents_.find(text); up != parents_.end(); up = parents_.find(text)) text = up->second;
        return text;
    }

    std::map<std::string, std::string> parents_;
};

/// False if the relation is left with no column.
bool narrow(KeyChoice& choice, RelationId relation, const ColumnSet& columns) {
    ColumnSet& allowed = choice.try_emplace(relation, columns).first->second;
    std::erase_if(allowed, [&](std::size_t column) { return !columns.contains(column); });
    return !allowed.empty();
}

class ConstraintFinder {
public:
    ConstraintFinder(const Analyses& analyses, ComponentId component)
        : program_(analyses.program()), usage_(analyses.usage(component)), lifetimes_(analyses.lifetimes(component)) {}

    bool needsKey(RelationId relation) const { return !usage_[relation].readers.empty() && !isReplicated(relation); }

    std::optional<KeyConstraint> ofRule(RuleRef ref) const {
        const Rule& rule = program_.rule(ref);
        const RelationId head = *rule.head.relation();
        if (rule.kind != RuleKind::Message && isReplicated(head)) return std::nullopt;
        std::vector<const Atom*> atoms = program_.dynamicAtoms(rule);
        std::vector<const Atom*> anchors = requiredAtoms(program_, rule);
        const auto isUnkeyed = [this](const Atom* atom) { return isReplicated(*atom->relation()); };
        std::erase_if(atoms, isUnkeyed);
        std::erase_if(anchors, isUnkeyed);

        const auto bare = std::ranges::find_if(atoms, [](const Atom* atom) { return atom->arguments.empty(); });
        if (bare != atoms.end()) return KeyConstraint{ref, {}, KeyObstacle::NoAttributes, *(*bare)->relation()};
        if (anchors.empty()) return KeyConstraint{ref, {}, KeyObstacle::FiresEverywhere, head};
        if (findAggregate(rule, AggregateKind::Index)) return KeyConstraint{ref, {}, KeyObstacle::Index, head};

        KeyConstraint constraint{ref, {}, KeyObstacle::JoinsOnNothing, head};
        const EqualTerms equal(rule);
        for (const Term& term : anchors.front()->arguments) {
            KeyChoice choice;
            const std::optional<KeyObstacle> obstacle = tryTerm(rule, atoms, equal, term, choice);
            if (!obstacle) constraint.choices.push_back(std::move(choice));
            constraint.obstacle = std::max(constraint.obstacle, obstacle);
        }
        if (!constraint.choices.empty()) constraint.obstacle.reset();
        return constraint;
    }

    /// One bundle goes to one partition, so its facts and its marker share a key that is outside the seal.
    std::optional<KeyConstraint> ofBundles(RelationId id) const {
        const Relation& relation = program_.relations[id];
        if (!relation.sealing) return std::nullopt;
        const Sealing& sealing = *relation.sealing;
        const std::vector<RuleRef>& senders = usage_[sealing.marker].senders;
        if (senders.empty() || (!needsKey(id) && !needsKey(sealing.marker))) return std::nullopt;
        KeyConstraint constraint{senders.front(), {}, std::nullopt, id};
        for (std::size_t column = 0; column < relation.arity() - sealing.width; ++column) {
            constraint.choices.push_back(
                {{id, {column < sealing.first ? column : column + sealing.width}}, {sealing.marker, {column}}});
        }
        if (constraint.choices.empty()) constraint.obstacle = KeyObstacle::BundleHasNoKey;
        return constraint;
    }

private:
    /// A relation that nothing here fills is constant too, but is meant to be received, and is keyed as if it were.
    bool isReplicated(RelationId relation) const {
        return lifetimes_.of(relation).constant && !usage_[relation].derivers.empty();
    }

    std::optional<KeyObstacle> tryTerm(const Rule& rule, const std::vector<const Atom*>& atoms, const EqualTerms& equal,
                                       const Term& term, KeyChoice& choice) const {
        for (const Atom* atom : atoms) {
            if (!narrow(choice, *atom->relation(), equal.columnsWith(term, *atom))) return KeyObstacle::JoinsOnNothing;
        }
        const bool groups = findAggregate(rule) && !sealedAtom(rule);
        if (groups && std::ranges::none_of(headTerms(rule), [&](const Term* one) { return equal.same(term, *one); })) {
            return KeyObstacle::GroupsAcrossKeys;
        }
        const RelationId head = *rule.head.relation();
        if (rule.kind != RuleKind::Message && needsKey(head) &&
            !narrow(choice, head, equal.columnsWith(term, rule.head))) {
            return KeyObstacle::HeadDropsKey;
        }
        return std::nullopt;
    }

    const CheckedProgram& program_;
    const ComponentUsage& usage_;
    const Lifetimes& lifetimes_;
};

}  // namespace

std::vector<KeyConstraint> findKeyConstraints(const Analyses& analyses, ComponentId component) {
    const ConstraintFinder finder(analyses, component);
    std::vector<KeyConstraint> constraints;
    const auto add = [&](std::optional<KeyConstraint> constraint) {
        if (constraint) constraints.push_back(std::move(*constraint));
    };
    for (const RuleRef ref : analyses.program().rulesOf(component)) add(finder.ofRule(ref));
    for (const RelationId id : analyses.program().relations.ids()) add(finder.ofBundles(id));
    return constraints;
}

}  // namespace perdix
