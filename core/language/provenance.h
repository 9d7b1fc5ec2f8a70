// What each rule, relation and component that a rewrite made was derived from. Parts are named by their uids, so a
// record stays true through all later steps. Copies share a uid: the cases in which the expansion writes one rule, and
// a local relation that a decoupling leaves in both halves.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/language/checked_program.h"

namespace perdix::language {

enum class RuleRole : std::uint8_t {
    Written,
    /// The halves of a split rule. They still count as the user's, so steps can name them.
    Join,
    Broadcast,
    /// Passes the facts of one relation on to another component, one by one.
    Forwarder,
    /// Puts the facts of one relation into the batches of a channel.
    Packer,
    /// Gives facts their own name back, where they had to travel under another.
    Alias,
    /// Finds the changes to state that the other half of a component reads, or keeps a copy of that state there.
    Mirror,
    /// Finds the node that now does the work of an address.
    Routing,
    /// Any other rule that the expansion writes.
    Mechanism,
};

struct RuleSource {
    RuleRole role = RuleRole::Written;
    /// The rule that it is a half or a copy of, or whose messages it serves.
    std::optional<RuleUid> rule;
    /// The relation that it was written for. The halves of a split rule have the relation between them.
    std::optional<RelationUid> relation;

    bool isGenerated() const {
        return role != RuleRole::Written && role != RuleRole::Join && role != RuleRole::Broadcast;
    }
};

struct RelationSource {
    /// The relation whose facts it holds. Unset for a written relation, and for the bookkeeping of a channel.
    std::optional<RelationUid> relation;
    /// For the result of a split rule's join: the column of `relation` that each of its columns fills, if any. Every
    /// other relation that a step makes has the columns of its source.
    std::optional<std::vector<std::optional<std::size_t>>> columns;
    /// The user's rules for `relation` derive this one in its place.
    bool replaces = false;
    /// The name that a step asked for, if the relation had to take another. Later steps may use either.
    std::string askedName;
};

enum class ComponentRole : std::uint8_t { Written, Decoupled, Relay, Coordinator };

struct ComponentSource {
    ComponentRole role = ComponentRole::Written;
    /// The component that it was cut from, or that it serves.
    std::optional<ComponentUid> component;
};

class Provenance {
public:
    Provenance() = default;
    /// Every part of the program counts as written.
    explicit Provenance(const CheckedProgram& written);

    const RuleSource& of(RuleUid rule) const;
    const RelationSource& of(RelationUid relation) const;
    const ComponentSource& of(ComponentUid component) const;
    /// The rule at the end of the chain of sources. Unset if the chain ends at a generated rule.
    std::optional<RuleUid> writtenRuleOf(RuleUid rule) const;

    /// Each gives a uid that no part has had.
    RuleUid addRule(const RuleSource& source) { return rules_.add(source); }
    RelationUid addRelation(RelationSource source) { return relations_.add(std::move(source)); }
    ComponentUid addComponent(const ComponentSource& source) { return components_.add(source); }

private:
    IdVector<RuleUid, RuleSource> rules_;
    IdVector<RelationUid, RelationSource> relations_;
    IdVector<ComponentUid, ComponentSource> components_;
};

/// Numbers the parts of a program as written in their order, so that two loadings of one text agree.
void assignUids(CheckedProgram& written);

const Provenance& provenanceOf(const CheckedProgram& program);
RuleRole roleOf(const CheckedProgram& program, const Rule& rule);
bool isGenerated(const CheckedProgram& program, const Rule& rule);
bool isGenerated(const CheckedProgram& program, RuleRef rule);
/// Whether none of the user's rules is left in the component, so that it only passes messages on.
bool hasOnlyGeneratedRules(const Provenance& provenance, const Component& component);

std::optional<ComponentId> componentWith(const CheckedProgram& program, ComponentUid uid);
/// Unset if the component cannot see that relation. If it has a local copy of a seal's marker, this is the copy.
std::optional<RelationId> relationWith(const CheckedProgram& program, ComponentId component, RelationUid uid);

}  // namespace perdix::language
