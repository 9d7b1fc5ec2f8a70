#include "core/language/revision.h"

#include <fmt/format.h>

#include <algorithm>
#include <string_view>

#include "core/language/check/checker.h"
#include "core/language/deprecated_marks.h"
#include "core/language/parameters.h"
#include "core/language/renaming.h"
#include "core/language/spelling.h"

namespace perdix::language {
namespace {

/// The checker makes a component's list and a seal's marker itself, and a relation of the program may hide either.
bool isPredefined(const Relation& relation) {
    return relation.lists || relation.marks;
}

/// Finds the relation that one of the next program was before the revision. A revision never gives a name another
/// meaning: where rules must use another name, that is a new relation.
class Predecessors {
public:
    explicit Predecessors(const CheckedProgram& before) {
        for (const Relation& relation : before.relations) {
            if (relation.owner) {
                locals_[{relation.name, before.component(*relation.owner).uid}] = relation.uid;
                anyLocal_[relation.name] = relation.uid;
            } else {
                (isPredefined(relation) ? predefined_ : shared_)[relation.name] = relation.uid;
            }
        }
    }

    /// A local relation can have been shared, or be a copy of a marker that now travels under another name.
    std::optional<RelationUid> ofLocal(std::string_view name, ComponentUid owner) const {
        if (const auto local = locals_.find({name, owner}); local != locals_.end()) return local->second;
        return firstIn(name, {&shared_, &predefined_});
    }

    /// A local relation becomes shared when it is forwarded under its own name, which no other relation then has.
    std::optional<RelationUid> ofShared(const Relation& relation) const {
        return isPredefined(relation) ? firstIn(relation.name, {&predefined_})
                                      : firstIn(relation.name, {&shared_, &anyLocal_});
    }

private:
    using ByName = std::map<std::string_view, RelationUid>;

    static std::optional<RelationUid> firstIn(std::string_view name, std::initializer_list<const ByName*> searched) {
        for (const ByName* names : searched) {
            if (const auto found = names->find(name); found != names->end()) return found->second;
        }
        return std::nullopt;
    }

    std::map<std::pair<std::string_view, ComponentUid>, RelationUid> locals_;
    ByName anyLocal_;
    ByName shared_;
    ByName predefined_;
};

/// The components to which the scenario or the workload sends the relation.
Names addressedByClients(const Program& program, RelationId relation) {
    Names components;
    for (const ClientInput* input : clientInputsOf(program)) {
        if (refersTo(input->message, relation)) components.insert(input->component);
    }
    return components;
}

bool isSealedIn(const Program& program, const std::string& name) {
    return std::ranges::any_of(program.components, [&](const Component& component) {
        return std::ranges::any_of(component.rules, [&](const Rule& rule) {
            return rule.head.name == name && findAggregate(rule, AggregateKind::Seal);
        });
    });
}

}  // namespace

Names takenNames(const CheckedProgram& program) {
    Names names = {std::string(delayName), std::string(restartedName), std::string(crashedName)};
    for (const Relation& relation : program.relations) names.insert(relation.name);
    for (const BuiltInSignature& builtIn : builtIns()) names.emplace(builtIn.name);
    return names;
}

Revision::Revision(const CheckedProgram& before)
    : syntax(before.syntax),
      placement(placementOf(before)),
      before_(&before),
      provenance_(before.provenance ? *before.provenance : Provenance(before)),
      taken_(takenNames(before)) {
    fixParameters(syntax);
}

ComponentUid Revision::addComponent(const std::string& name, const ComponentSource& source) {
    taken_.insert(name);
    return provenance_.addComponent(source);
}

RelationUid Revision::addRelation(const std::string& name, RelationSource source) {
    taken_.insert(name);
    return addedRelations_[name] = provenance_.addRelation(std::move(source));
}

void Revision::moveRule(Rule rule, Component& to) {
    for (Placement::Channel& channel : placement.disconnect(rule.uid)) {
        channel.from = to.uid;
        placement.connect(std::move(channel));
    }
    to.rules.push_back(std::move(rule));
}

/// A new component has its local relations from the one that it was derived from.
ComponentId Revision::formerPlaceOf(const Component& component) const {
    const std::optional<ComponentId> kept = componentWith(*before_, component.uid);
    return kept ? *kept : *componentWith(*before_, *provenance_.of(component.uid).component);
}

/// A rule that derives a marker makes a local relation, which hides the real one. That is harmless if markers reach the
/// component in no other way, and nothing else has their name. Otherwise the local relation takes in the real markers:
///
///     copySealed(id) :- copySealedForwarded(id)
///     copySealed(id) :- $copySealed(id)
void Revision::spellMarker(RelationId marker, Component& component) {
    const Relation& relation = before_->relations[marker];
    const bool hidden = before_->findRelation(formerPlaceOf(component), relation.name) != marker;
    const bool derived = std::ranges::any_of(component.rules, [&](const Rule& rule) {
        return refersTo(rule.head, marker) && (hidden || !carriesForward(rule));
    });
    const Names addressed = addressedByClients(syntax, marker);
    if (!derived || (!hidden && addressed.empty())) {
        for (Rule& rule : component.rules) {
            for (Atom* atom : atomsOf(rule.body)) {
                if (refersTo(*atom, marker)) atom->predefined = hidden;
            }
        }
        return;
    }

    const bool keepsName = !hidden && !addressed.contains(component.name);
    const std::string name = keepsName ? relation.name : freshName(relation.name + "Here");
    for (Rule& rule : component.rules) rename(rule, marker, name);
    // All its bundles may now travel under another name.
    const bool isSealed = isSealedIn(syntax, before_->relations[*relation.marks].name);
    if (!isSealed && !addressed.contains(component.name)) return;
    std::vector<Term> columns;
    columns.reserve(relation.arity());
    for (const Attribute& attribute : relation.attributes) columns.push_back(makeVariable(attribute.name));
    component.rules.push_back(
        {.head = makeAtom(name, columns),
         .body = {Atom{.name = relation.name, .arguments = columns, .predefined = isSealed}},
         .comments = paragraph(fmt::format("`{}` also has the markers that arrive with their bundles.", name)),
         .uid = addRule({RuleRole::Alias, std::nullopt, relation.uid})});
    const RelationUid uid = markerUnions_[{component.uid, name}] = provenance_.addRelation({relation.uid});
    if (Partitioning* partitioning = placement.partitioningOf(component.uid);
        partitioning && partitioning->keys.contains(relation.uid))
        partitioning->keys[uid] = partitioning->keys.at(relation.uid);
}

void Revision::identifyRelations(CheckedProgram& after) {
    const Predecessors predecessors(*before_);
    IdVector<ComponentId, ComponentUid> formerOwners;
    for (const Component& component : after.syntax.components)
        formerOwners.add(before_->component(formerPlaceOf(component)).uid);
    const auto ofLocal = [&](const Relation& relation) {
        const auto added = markerUnions_.find({after.component(*relation.owner).uid, relation.name});
        return added != markerUnions_.end() ? added->second
                                            : predecessors.ofLocal(relation.name, formerOwners[*relation.owner]);
    };
    for (Relation& relation : after.relations) {
        std::optional<RelationUid> uid = relation.owner ? ofLocal(relation) : predecessors.ofShared(relation);
        if (const auto added = addedRelations_.find(relation.name); !uid && added != addedRelations_.end())
            uid = added->second;
        relation.uid = uid ? *uid : provenance_.addRelation({});
    }
}

Outcome<ProgramPtr> Revision::check() && {
    for (const RelationId id : before_->relations.ids()) {
        if (!before_->relations[id].marks) continue;
        for (Component& component : syntax.components) spellMarker(id, component);
    }
    Outcome<CheckedProgram> checked = checkProgram({std::move(syntax), {}, {}}, limits());
    if (!checked.value) return {std::nullopt, std::move(checked.diagnostics)};
    CheckedProgram& after = *checked.value;
    identifyRelations(after);
    after.provenance = std::make_shared<const Provenance>(std::move(provenance_));
    after.placement = std::make_shared<const Placement>(std::move(placement));
    fillDeprecatedMarks(after);
    return {std::make_shared<const CheckedProgram>(std::move(after)), std::move(checked.diagnostics)};
}

}  // namespace perdix::language
