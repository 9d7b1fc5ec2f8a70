#include "core/analysis/key_constraints.h"

#include <algorithm>
#include <deque>

namespace perdix {
namespace {

/// Beyond its columns, a relation has at most so many possible keys, each of at most so many symbols. A counter would
/// have no end of them.
constexpr std::size_t mostAddedKeys = 16;
constexpr std::size_t largestFunction = 7;

/// A meeting, with what is equal in it.
struct Scene {
    Meeting meeting;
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
            const MeetingFinder finder(analyses_, demand_, component);
            for (const RuleRef ref : program_.rulesOf(component)) addScene(finder.meetingOf(ref), program_.rule(ref));
            for (const RelationId id : program_.relations.ids()) addBundles(finder, component, id);
        }
        if (demand_.functions) spreadFunctions();
        for (Scene& scene : scenes_) problem_.constraints.push_back(constraintOf(scene));
        return std::move(problem_);
    }

private:
    void addScene(Meeting meeting, const Rule& rule) {
        static const std::vector<Equation> none;
        if (meeting.members.empty() && !meeting.obstacle) return;
        Equalities equalities(rule, meeting.literals, [this](RelationId id) -> const auto& {
            return demand_.functions ? analyses_.dependencies().of(id) : none;
        });
        Scene& scene = scenes_.emplace_back(Scene{std::move(meeting), &rule, std::move(equalities), {}});
        for (const Member& member : scene.meeting.members)
            scene.columns.push_back(scene.equalities.classesOf(member.terms));
    }

    /// One bundle goes to one partition, so its facts and its marker meet, on the columns outside the seal.
    void addBundles(const MeetingFinder& finder, ComponentId component, RelationId id) {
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
        addScene({.rule = senders.front(),
                  .members = {std::move(marker), {id, argumentsOf(bundle.head)}},
                  .obstacle = obstacle,
                  .culprit = id},
                 bundle);
    }

    /// Offers the value as a key to each member that can calculate it. Returns the relations that gained one.
    std::set<RelationId> offer(const Scene& scene, ClassId value, std::size_t leastMembers) {
        std::vector<std::vector<KeyFunction>> ways;
        ways.reserve(scene.columns.size());
        for (const Classes& columns : scene.columns) ways.push_back(scene.equalities.express(value, columns));
        std::set<RelationId> gained;
        if (std::cmp_less(std::ranges::count_if(ways, [](const auto& one) { return !one.empty(); }), leastMembers))
            return gained;
        for (std::size_t i = 0; i < ways.size(); ++i) {
            const RelationId relation = scene.meeting.members[i].relation;
            IdVector<KeyId, KeyFunction>& keys = problem_.keys[relation];
            for (KeyFunction& way : ways[i]) {
                const bool packs = way.symbol.kind == Symbol::Kind::Operation && way.symbol.op >= Operator::MakeTuple;
                if (packs || way.size() > largestFunction || keys.size() >= scene.columns[i].size() + mostAddedKeys ||
                    std::ranges::count(keys, way) > 0)
                    continue;
                keys.add(std::move(way));
                gained.insert(relation);
            }
        }
        return gained;
    }

    /// A function is worth trying as a key where it makes members meet, and wherever it then has to follow.
    void spreadFunctions() {
        std::map<RelationId, std::vector<std::size_t>> scenesOf;
        std::set<std::size_t> waiting;
        for (std::size_t index = 0; index < scenes_.size(); ++index) {
            const Scene& scene = scenes_[index];
            if (scene.meeting.obstacle) continue;
            for (const Member& member : scene.meeting.members) scenesOf[member.relation].push_back(index);
            for (const ClassId value : scene.equalities.calculated()) offer(scene, value, scene.columns.size());
            waiting.insert(index);
        }
        while (!waiting.empty()) {
            Scene& scene = scenes_[waiting.extract(waiting.begin()).value()];
            for (std::size_t i = 0; i < scene.columns.size(); ++i) {
                const IdVector<KeyId, KeyFunction>& keys = problem_.keys[scene.meeting.members[i].relation];
                for (std::size_t key = scene.columns[i].size(); key < keys.size(); ++key) {
                    const ClassId value = scene.equalities.apply(keys[KeyId(key)], scene.columns[i]);
                    for (const RelationId gainer : offer(scene, value, scene.columns.size()))
                        waiting.insert(scenesOf[gainer].begin(), scenesOf[gainer].end());
                }
            }
        }
    }

    KeySet keysGiving(Scene& scene, std::size_t member, ClassId value) const {
        KeySet found;
        const IdVector<KeyId, KeyFunction>& keys = problem_.keys[scene.meeting.members[member].relation];
        const bool namesOwner = member == 0 && scene.meeting.placement == Placement::Owner;
        for (const KeyId key : keys.ids()) {
            if (scene.equalities.same(scene.equalities.apply(keys[key], scene.columns[member]), value) &&
                (!namesOwner || isComputable(*scene.rule, scene.meeting.members[member], keys[key])))
                found.insert(key);
        }
        return found;
    }

    bool groupDecides(Scene& scene, ClassId value) const {
        const std::vector<KeyFunction> ways =
            scene.equalities.express(value, scene.equalities.classesOf(*scene.meeting.group));
        return !ways.empty() && (demand_.functions || ways.front().isColumn());
    }

    std::optional<KeyObstacle> tryValue(Scene& scene, ClassId value, KeyChoice& choice) const {
        std::optional<KeyObstacle> first;
        for (std::size_t i = 0; i < scene.columns.size() && !first; ++i) {
            if (!narrow(choice, scene.meeting.members[i].relation, keysGiving(scene, i, value)))
                first = scene.meeting.members[i].obstacle;
        }
        return first != KeyObstacle::JoinsOnNothing && scene.meeting.group && !groupDecides(scene, value)
                   ? KeyObstacle::GroupsAcrossKeys
                   : first;
    }

    KeyConstraint constraintOf(Scene& scene) const {
        const Meeting& meeting = scene.meeting;
        KeyConstraint constraint{meeting.rule, {}, meeting.obstacle, meeting.culprit};
        if (meeting.obstacle) return constraint;
        for (const KeyFunction& key : problem_.keys[meeting.members.front().relation]) {
            KeyChoice choice;
            const std::optional<KeyObstacle> obstacle =
                tryValue(scene, scene.equalities.apply(key, scene.columns.front()), choice);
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
    std::vector<Scene> scenes_;
    /// Hold the terms that the scenes of bundles point to.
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

}  // namespace perdix
