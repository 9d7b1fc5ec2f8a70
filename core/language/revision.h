#pragma once

#include <map>
#include <string>

#include "core/language/diagnostic.h"
#include "core/language/placement.h"
#include "core/language/provenance.h"
#include "core/language/terms.h"

namespace perdix::language {

/// Every name of a relation, a component or a built-in. A generated name must be none of them.
Names takenNames(const CheckedProgram& program);

/// An editable copy of a program and its placement. Checking it gives the next program, in which all that was kept has
/// the uid that it had, and all that was added has a source. An atom that has a meaning keeps it, wherever its rule
/// goes.
class Revision {
public:
    /// The program must outlive it.
    explicit Revision(const CheckedProgram& before);

    Program syntax;
    Placement placement;

    const CheckedProgram& before() const { return *before_; }
    const Provenance& provenance() const { return provenance_; }
    const Limits& limits() const { return before_->limits; }

    /// `wanted`, or `wanted2` and so on: the first name that nothing has. It is then taken.
    std::string freshName(const std::string& wanted) { return takeFreshName(wanted, taken_); }
    /// The uid for a rule or a component that the caller puts into the syntax.
    RuleUid addRule(const RuleSource& source) { return provenance_.addRule(source); }
    ComponentUid addComponent(const std::string& name, const ComponentSource& source);
    /// Relations are defined by the rules that use them, so this only says what a new name will stand for.
    RelationUid addRelation(const std::string& name, RelationSource source);
    RelationUid addedRelation(const std::string& name) const { return addedRelations_.at(name); }

    /// Lets a rule that was taken from another component run in this one, from where its channels then start.
    void moveRule(Rule rule, Component& to);

    Outcome<ProgramPtr> check() &&;

private:
    ComponentId formerPlaceOf(const Component& component) const;
    void spellMarker(RelationId marker, Component& component);
    void identifyRelations(CheckedProgram& after);

    const CheckedProgram* before_;
    Provenance provenance_;
    Names taken_;
    std::map<std::string, RelationUid> addedRelations_;
    /// The local relations that `spellMarker` has added, which may have their marker's name.
    std::map<std::pair<ComponentUid, std::string>, RelationUid> markerUnions_;
};

}  // namespace perdix::language
