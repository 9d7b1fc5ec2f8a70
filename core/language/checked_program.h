#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "core/language/limits.h"
#include "core/language/syntax.h"

namespace perdix::language {
class Placement;
class Provenance;
}  // namespace perdix::language

namespace perdix {

enum class Scope : std::uint8_t {
    /// The same on every node and at every tick.
    Static,
    /// Sent by a rule or a client, and so known program-wide. Each node has its own facts of it.
    Sent,
    /// Belongs to one component.
    Local,
    /// No part of the protocol. Only properties and the observer read it.
    Observed,
};

struct Attribute {
    std::string name;
    Type type;
};

/// How a relation that is sent with `seal<r>` is made up: the columns [first, first + width) are those of `r`.
struct Sealing {
    /// The `…Sealed` relation, which has the other columns.
    RelationId marker;
    std::size_t first = 0;
    std::size_t width = 0;
};

struct Relation {
    std::string name;
    Scope scope = Scope::Local;
    /// Set for local relations.
    std::optional<ComponentId> owner;
    std::vector<Attribute> attributes;
    /// Declared with `.output`.
    bool output = false;
    /// Set for the static relation that lists a component's instances.
    std::optional<ComponentId> lists;
    std::optional<Sealing> sealing;
    /// Set for a `…Sealed` relation: the relation whose bundles it marks.
    std::optional<RelationId> marks;
    /// Where it is declared, or else first derived.
    SourceRange range;
    /// Where a step leaves a copy of a local relation in two components, both have its uid.
    RelationUid uid{};
    /// Set for what `r@n(x)` reads: the relation `r`. The first attribute is then the node.
    std::optional<RelationId> locates{};
    /// It is the built-in `crashed`.
    bool listsCrashed = false;

    std::size_t arity() const { return attributes.size(); }
    /// Whether the fact has this name, and values of these types.
    bool admits(const Fact& fact) const;
};

/// A program without errors, with every name resolved and every type known. It never changes.
struct CheckedProgram {
    Program syntax;
    IdVector<RelationId, Relation> relations;
    /// What steps have done. Both are null in a program as written; read them through `provenanceOf` and `placementOf`.
    std::shared_ptr<const language::Provenance> provenance{};
    std::shared_ptr<const language::Placement> placement{};
    /// Those that it was loaded with. They bound its rewrites, its simulations and its runs too.
    Limits limits = defaultLimits();

    const Component& component(ComponentId id) const { return syntax.components[id]; }
    const Rule& rule(RuleRef ref) const { return component(ref.component).rules[ref.index]; }
    std::vector<RuleRef> rulesOf(ComponentId id) const;
    /// The relation that a name means inside a component.
    std::optional<RelationId> findRelation(ComponentId id, std::string_view name) const;
    /// The relation that the atom reads, unless it is static or built in.
    std::optional<RelationId> dynamicRelation(const Atom& atom) const;
    /// The body's atoms, negated or not, that are neither static nor built in.
    std::vector<const Atom*> dynamicAtoms(const Rule& rule) const;
    /// What clients may send to the component: its `.input`s, and what the scenario and the workload send it.
    std::set<RelationId> clientInputs(ComponentId id) const;
    /// The component's `restarted`, if it has one that nothing but a restart makes true.
    std::optional<RelationId> restartSignalOf(ComponentId id) const;
    /// Processes, clients aside.
    int nodeCount() const;
};

using ProgramPtr = std::shared_ptr<const CheckedProgram>;

}  // namespace perdix
