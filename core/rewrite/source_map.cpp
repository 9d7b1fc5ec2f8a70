#include "core/rewrite/source_map.h"

#include <map>

#include "core/language/provenance.h"

namespace perdix::rewrite {

SourceMap::SourceMap(const CheckedProgram& folded, const CheckedProgram& expanded) {
    for (const Component& component : expanded.syntax.components) {
        std::optional<ComponentId> found = language::componentWith(folded, component.uid);
        const std::optional<ComponentUid> served = language::provenanceOf(expanded).of(component.uid).component;
        if (!found && served) found = language::componentWith(folded, *served);
        components_.add(found.value_or(ComponentId()));
    }
    mapRules(folded, expanded);
    mapRelations(folded, expanded);
}

void SourceMap::mapRules(const CheckedProgram& folded, const CheckedProgram& expanded) {
    std::map<RuleUid, RuleRef> places;
    for (const ComponentId id : folded.syntax.components.ids()) {
        for (const RuleRef ref : folded.rulesOf(id)) places.try_emplace(folded.rule(ref).uid, ref);
    }
    for (const Component& component : expanded.syntax.components) {
        std::vector<std::optional<RuleRef>>& mapped = rules_.emplace_back();
        for (const Rule& rule : component.rules) {
            const auto place = places.find(rule.uid);
            mapped.push_back(place == places.end() ? std::nullopt : std::optional(place->second));
        }
    }
}

void SourceMap::mapRelations(const CheckedProgram& folded, const CheckedProgram& expanded) {
    std::map<std::pair<RelationUid, std::optional<ComponentId>>, RelationId> places;
    for (const RelationId id : folded.relations.ids())
        places[{folded.relations[id].uid, folded.relations[id].owner}] = id;
    for (const Relation& relation : expanded.relations) {
        auto place = relation.owner ? places.find({relation.uid, components_[*relation.owner]}) : places.end();
        // A relation that is sent in the folded program becomes local when a batch carries its facts.
        if (place == places.end()) place = places.find({relation.uid, std::nullopt});
        relations_.add(place == places.end() ? std::nullopt : std::optional(place->second));
    }
}

}  // namespace perdix::rewrite
