#include "core/language/provenance.h"

#include <algorithm>

namespace perdix::language {
namespace {

template <class Uid, class Source>
void makeRoomFor(Uid uid, IdVector<Uid, Source>& sources) {
    if (uid.index >= sources.size()) sources.resize(std::size_t{uid.index} + 1);
}

/// A program as written has no records at all.
template <class Uid, class Source>
const Source& sourceIn(const IdVector<Uid, Source>& sources, Uid uid) {
    static const Source written;
    return uid.index < sources.size() ? sources[uid] : written;
}

}  // namespace

Provenance::Provenance(const CheckedProgram& written) {
    for (const Rule& rule : written.syntax.statics.rules) makeRoomFor(rule.uid, rules_);
    for (const Component& component : written.syntax.components) {
        makeRoomFor(component.uid, components_);
        for (const Rule& rule : component.rules) makeRoomFor(rule.uid, rules_);
    }
    for (const Relation& relation : written.relations) makeRoomFor(relation.uid, relations_);
}

const RuleSource& Provenance::of(RuleUid rule) const {
    return sourceIn(rules_, rule);
}

const RelationSource& Provenance::of(RelationUid relation) const {
    return sourceIn(relations_, relation);
}

const ComponentSource& Provenance::of(ComponentUid component) const {
    return sourceIn(components_, component);
}

std::optional<RuleUid> Provenance::writtenRuleOf(RuleUid rule) const {
    while (of(rule).rule) rule = *of(rule).rule;
    return of(rule).role == RuleRole::Written ? std::optional(rule) : std::nullopt;
}

void assignUids(CheckedProgram& written) {
    std::size_t rules = 0;
    for (Rule& rule : written.syntax.statics.rules) rule.uid = RuleUid(rules++);
    for (std::size_t index = 0; Component & component : written.syntax.components) {
        component.uid = ComponentUid(index++);
        for (Rule& rule : component.rules) rule.uid = RuleUid(rules++);
    }
    for (std::size_t index = 0; Relation & relation : written.relations) relation.uid = RelationUid(index++);
}

const Provenance& provenanceOf(const CheckedProgram& program) {
    static const Provenance allWritten;
    return program.provenance ? *program.provenance : allWritten;
}

RuleRole roleOf(const CheckedProgram& program, const Rule& rule) {
    return provenanceOf(program).of(rule.uid).role;
}

bool isGenerated(const CheckedProgram& program, const Rule& rule) {
    return provenanceOf(program).of(rule.uid).isGenerated();
}

bool isGenerated(const CheckedProgram& program, RuleRef rule) {
    return isGenerated(program, program.rule(rule));
}

bool hasOnlyGeneratedRules(const Provenance& provenance, const Component& component) {
    return std::ranges::all_of(component.rules,
                               [&](const Rule& rule) { return provenance.of(rule.uid).isGenerated(); });
}

std::optional<ComponentId> componentWith(const CheckedProgram& program, ComponentUid uid) {
    const auto& components = program.syntax.components;
    const auto found = std::ranges::find(components, uid, &Component::uid);
    if (found == components.end()) return std::nullopt;
    return ComponentId(static_cast<std::size_t>(found - components.begin()));
}

std::optional<RelationId> relationWith(const CheckedProgram& program, ComponentId component, RelationUid uid) {
    std::optional<RelationId> shared;
    for (RelationId id; id.index < program.relations.size(); ++id.index) {
        const Relation& relation = program.relations[id];
        if (relation.uid != uid) continue;
        if (relation.owner == component) return id;
        if (!relation.owner) shared = id;
    }
    return shared;
}

}  // namespace perdix::language
