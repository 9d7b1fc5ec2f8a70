#include "core/analysis/key_constraints.h"

#include <algorithm>
#include <deque>

namespace perdix::analysis {
namespace {

/// Beyond its columns, a relation has at most so many possible keys, each of at most so many symbols. A counter would
/// have no end of them.
constexpr std::size_t mostAddedKeys = 16;
constexpr std::size_t largestFunction = 7;

/// A co-partitioning constraint, with the congruence closure of its rule's terms.
struct ClosedConstraint {
    CoPartitioning constraint;
    const Rule* rule = nullptr;
    Equalities equalities;
    /// For each member.
    std::vector<Classes> columns;
};

/// False if the relation is left with no key.
bool narrow(KeyChoice& choice, RelationId relation, const KeySet& keys) {
    KeySet& allowed = choice.try_emplace(relation, keys).first->second;
    std::erase_if(allowed, [&](KeyId key) { return !keys.contains(key); });
    return !allowed.empty();
}

class ProblemBuilder {
public:
    ProblemBuilder(const Analyses& analyses, const KeyDemand& demand)
        : analyses_(analyses), program_(analyses.program()), demand_(demand) {
        for (const Relation& relation : program_.relations) {
            IdVector<KeyId, KeyFunction>& keys = problem_.keys.emplace_back();
            while (keys.size() < relation.arity()) keys.add(KeyFunction::ofColumn(keys.size()));
        }
    }

    KeyProblem build() {
        for (const ComponentId component : componentsBoundBy(analyses_, demand_)) {
            const CoPartitioningFinder finder(analyses_, demand_, component);
            for (const RuleRef ref : program_.rulesOf(component))
                addConstraint(finder.constraintOf(ref), program_.rule(ref));
            for (const RelationId id : program_.relations.ids()) addBundles(finder, component, id);
        }
        if (demand_.functions) spreadFunctions();
        for (ClosedConstraint& closed : closures_) problem_.constraints.push_back(keyConstraintOf(closed));
        return std::move(problem_);
    }

private:
    void addConstraint(CoPartitioning constraint, const Rule& rule) {
        static const std::vector<Equation> none;
        if (constraint.members.empty() && !constraint.obstacle) return;
        Equalities equalities(rule, constraint.literals, [this](RelationId id) -> const auto& {
            return demand_.functions ? analyses_.dependencies().of(id) : none;
        });
        ClosedConstraint& closed =
            closures_.emplace_back(ClosedConstraint{std::move(constraint), &rule, std::move(equalities), {}});
        for (const Member& member : closed.constraint.members)
            closed.columns.push_back(closed.equalities.classesOf(member.terms));
    }

    /// One bundle goes to one partition, so its facts and its marker are co-partitioned, on the columns outside the
    /// seal.
    void addBundles(const CoPartitioningFinder& finder, ComponentId component, RelationId id) {
        const std::optional<Sealing>& sealing = program_.relations[id].sealing;
        if (!sealing) return;
        const std::vector<RuleRef>& senders = analyses_.usage(component)[sealing->marker].senders;
        if (senders.empty() || (!finder.needsKey(id) && !finder.needsKey(sealing->marker))) return;
        Rule& bundle = bundles_.emplace_back();
        for (const Attribute& attribute : program_.relations[id].attributes)
            bundle.head.arguments.push_back(makeVariable(attribute.name));
        Member marker{sealing->marker, argumentsOf(bundle.head)};
        const auto first = marker.terms.begin() + static_cast<std::ptrdiff_t>(sealing->first);
        marker.terms.erase(first, first + static_cast<std::ptrdiff_t>(sealing->width));
        const std::optional<KeyObstacle> obstacle =
            marker.terms.empty() ? std::optional(KeyObstacle::BundleHasNoKey) : std::nullopt;
        addConstraint({.rule = senders.front(),
                       .members = {std::move(marker), {id, argumentsOf(bundle.head)}},
                       .obstacle = obstacle,
                       .culprit = id},
                      bundle);
    }

    /// Offers the value as a key to each member that can calculate it. Returns the relations that gained one.
    std::set<RelationId> offer(const ClosedConstraint& closed, ClassId value, std::size_t leastMembers) {
        std::vector<std::vector<KeyFunction>> ways;
        ways.reserve(closed.columns.size());
        for (const Classes& columns : closed.columns) ways.push_back(closed.equalities.express(value, columns));
        std::set<RelationId> gained;
        if (std::cmp_less(std::ranges::count_if(ways, [](const auto& one) { return !one.empty(); }), leastMembers))
            return gained;
        for (std::size_t i = 0; i < ways.size(); ++i) {
            const RelationId relation = closed.constraint.members[i].relation;
            IdVector<KeyId, KeyFunction>& keys = problem_.keys[relation];
            for (KeyFunction& way : ways[i]) {
                const bool packs = way.symbol.kind == Symbol::Kind::Operation &&
                                   (way.symbol.op == Operator::MakeTuple || way.symbol.op == Operator::MakeSet);
                if (packs || way.size() > largestFunction || keys.size() >= closed.columns[i].size() + mostAddedKeys ||
                    std::ranges::count(keys, way) > 0)
                    continue;
                keys.add(std::move(way));
                gained.insert(relation);
            }
        }
        return gained;
    }

    /// A function is worth trying as a key where it co-partitions the members, and wherever it then has to follow.
    void spreadFunctions() {
        std::map<RelationId, std::vector<std::size_t>> closuresOf;
        std::set<std::size_t> waiting;
        for (std::size_t index = 0; index < closures_.size(); ++index) {
            const ClosedConstraint& closed = closures_[index];
            if (closed.constraint.obstacle) continue;
            for (const Member& member : closed.constraint.members) closuresOf[member.relation].push_back(index);
            for (const ClassId value : closed.equalities.calculated()) offer(closed, value, closed.columns.size());
            waiting.insert(index);
        }
        while (!waiting.empty()) {
            ClosedConstraint& closed = closures_[waiting.extract(waiting.begin()).value()];
            for (std::size_t i = 0; i < closed.columns.size(); ++i) {
                const IdVector<KeyId, KeyFunction>& keys = problem_.keys[closed.constraint.members[i].relation];
                for (std::size_t key = closed.columns[i].size(); key < keys.size(); ++key) {
                    const ClassId value = closed.equalities.apply(keys[KeyId(key)], closed.columns[i]);
                    for (const RelationId gainer : offer(closed, value, closed.columns.size()))
                        waiting.insert(closuresOf[gainer].begin(), closuresOf[gainer].end());
                }
            }
        }
    }

    KeySet keysGiving(ClosedConstraint& closed, std::size_t member, ClassId value) const {
        KeySet found;
        const IdVector<KeyId, KeyFunction>& keys = problem_.keys[closed.constraint.members[member].relation];
        const bool namesOwner = member == 0 && closed.constraint.firing == Firing::Owner;
        for (const KeyId key : keys.ids()) {
            if (closed.equalities.same(closed.equalities.apply(keys[key], closed.columns[member]), value) &&
                (!namesOwner || isComputable(*closed.rule, closed.constraint.members[member], keys[key])))
                found.insert(key);
        }
        return found;
    }

    bool groupDecides(ClosedConstraint& closed, ClassId value) const {
        const std::vector<KeyFunction> ways =
            closed.equalities.express(value, closed.equalities.classesOf(*closed.constraint.group));
        return !ways.empty() && (demand_.functions || ways.front().isColumn());
    }

    std::optional<KeyObstacle> tryValue(ClosedConstraint& closed, ClassId value, KeyChoice& choice) const {
        std::optional<KeyObstacle> first;
        for (std::size_t i = 0; i < closed.columns.size() && !first; ++i) {
            if (!narrow(choice, closed.constraint.members[i].relation, keysGiving(closed, i, value)))
                first = closed.constraint.members[i].obstacle;
        }
        return first != KeyObstacle::JoinsOnNothing && closed.constraint.group && !groupDecides(closed, value)
                   ? KeyObstacle::GroupsAcrossKeys
                   : first;
    }

    KeyConstraint keyConstraintOf(ClosedConstraint& closed) const {
        const CoPartitioning& required = closed.constraint;
        KeyConstraint constraint{required.rule, {}, required.obstacle, required.culprit};
        if (required.obstacle) return constraint;
        for (const KeyFunction& key : problem_.keys[required.members.front().relation]) {
            KeyChoice choice;
            const std::optional<KeyObstacle> obstacle =
                tryValue(closed, closed.equalities.apply(key, closed.columns.front()), choice);
            if (!obstacle) constraint.choices.push_back(std::move(choice));
            constraint.obstacle = std::max(constraint.obstacle, obstacle);
        }
        if (!constraint.choices.empty()) constraint.obstacle.reset();
        return constraint;
    }

    const Analyses& analyses_;
    const CheckedProgram& program_;
    const KeyDemand& demand_;
    KeyProblem problem_;
    std::vector<ClosedConstraint> closures_;
    /// Hold the terms that the constraints of bundles point to.
    std::deque<Rule> bundles_;
};

}  // namespace

KeyProblem findKeyProblem(const Analyses& analyses, const KeyDemand& demand) {
    return ProblemBuilder(analyses, demand).build();
}

bool isComputable(const Rule& rule, const Member& member, const KeyFunction& key) {
    const Names bound = boundVariables(literalsOf(rule.body));
    return std::ranges::all_of(key.columns(), [&](std::size_t column) {
        const Term& term = *member.terms[column];
        return !term.as<Aggregate>() && !hasWildcard(term) && containsAll(bound, variablesOf(term));
    });
}

}  // namespace perdix::analysis
