#include "core/optimize/lineage.h"

namespace perdix::optimize {

Lineage::Lineage(const Variant& variant, const CheckedProgram& original)
    : program_(variant.folded()), provenance_(language::provenanceOf(program_)) {
    for (const Component& component : program_.syntax.components) {
        ComponentUid uid = component.uid;
        while (!language::componentWith(original, uid)) uid = provenance_.of(uid).component.value();
        origins_.add(*language::componentWith(original, uid));
    }
    for (const ComponentId id : original.syntax.components.ids()) {
        for (const RuleRef ref : original.rulesOf(id)) originalRules_[original.rule(ref).uid] = ref;
    }
    for (const Relation& relation : original.relations) originalRelations_[relation.uid] = relation.name;
}

std::optional<RuleRef> Lineage::originOf(RuleRef rule) const {
    for (std::optional uid = program_.rule(rule).uid; uid; uid = provenance_.of(*uid).rule) {
        if (const auto found = originalRules_.find(*uid); found != originalRules_.end()) return found->second;
    }
    return std::nullopt;
}

std::optional<Ancestor> Lineage::ancestorOf(RelationId relation) const {
    Ancestor ancestor;
    for (std::size_t column = 0; column < program_.relations[relation].arity(); ++column)
        ancestor.columns.emplace_back(column);
    RelationUid uid = program_.relations[relation].uid;
    while (!originalRelations_.contains(uid)) {
        const language::RelationSource& source = provenance_.of(uid);
        if (!source.relation) return std::nullopt;
        for (std::optional<std::size_t>& column : ancestor.columns) {
            if (column && source.columns) column = (*source.columns)[*column];
        }
        uid = *source.relation;
    }
    ancestor.relation = originalRelations_.at(uid);
    return ancestor;
}

/// The rules of this role that derive or read the same split relation as `half`.
std::vector<RuleRef> Lineage::halvesAround(RuleRef half, language::RuleRole role) const {
    std::vector<RuleRef> halves;
    for (const ComponentId id : origins_.ids()) {
        for (const RuleRef ref : program_.rulesOf(id)) {
            if (sourceOf(ref).role == role && sourceOf(ref).relation == sourceOf(half).relation) halves.push_back(ref);
        }
    }
    return halves;
}

std::vector<RuleRef> Lineage::joinsOf(RuleRef broadcast) const {
    return halvesAround(broadcast, language::RuleRole::Join);
}

// A broadcast that was split again is gone, and its join then stands for itself.
RuleRef Lineage::broadcastOf(RuleRef join) const {
    const std::vector<RuleRef> broadcasts = halvesAround(join, language::RuleRole::Broadcast);
    return broadcasts.empty() ? join : broadcasts.front();
}

}  // namespace perdix::optimize
