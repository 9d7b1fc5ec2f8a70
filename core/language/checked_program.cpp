#include "core/language/checked_program.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/language/diagnostic.h"
#include "core/language/spelling.h"
#include "core/language/terms.h"

namespace perdix {

std::optional<ComponentId> Program::findComponent(std::string_view name) const {
    for (std::size_t index = 0; index < components.size(); ++index) {
        if (components[ComponentId(index)].name == name) return ComponentId(index);
    }
    return std::nullopt;
}

std::string noSuchComponent(const Program& program, const std::string& name) {
    std::vector<std::string> names;
    for (const Component& component : program.components) names.push_back(component.name);
    return fmt::format("there is no component `{}`{}", name, didYouMean(name, names));
}

bool Relation::admits(const Fact& fact) const {
    return fact.relation == name && std::ranges::equal(fact.values, attributes, hasType, {}, &Attribute::type);
}

std::vector<RuleRef> CheckedProgram::rulesOf(ComponentId id) const {
    std::vector<RuleRef> refs;
    refs.reserve(component(id).rules.size());
    for (std::size_t index = 0; index < component(id).rules.size(); ++index) refs.push_back({id, index});
    return refs;
}

std::optional<RelationId> CheckedProgram::findRelation(ComponentId id, std::string_view name) const {
    std::optional<RelationId> generated;
    for (std::size_t index = 0; index < relations.size(); ++index) {
        const Relation& relation = relations[RelationId(index)];
        if (relation.name != name || relation.owner.value_or(id) != id || relation.scope == Scope::Observed) continue;
        if (!relation.lists && !relation.marks) return RelationId(index);
        generated = RelationId(index);
    }
    return generated;
}

std::optional<RelationId> CheckedProgram::dynamicRelation(const Atom& atom) const {
    const RelationId* id = atom.relation();
    if (!id || relations[*id].scope == Scope::Static) return std::nullopt;
    return *id;
}

std::vector<const Atom*> CheckedProgram::dynamicAtoms(const Rule& rule) const {
    std::vector<const Atom*> atoms = atomsOf(rule.body);
    std::erase_if(atoms, [this](const Atom* atom) { return !dynamicRelation(*atom); });
    return atoms;
}

std::set<RelationId> CheckedProgram::clientInputs(ComponentId id) const {
    std::set<RelationId> inputs;
    for (const Declaration& declaration : component(id).declarations) {
        if (declaration.kind == DeclarationKind::Input) inputs.insert(*findRelation(id, declaration.name));
    }
    for (const ClientInput* input : clientInputsOf(syntax)) {
        if (input->component == component(id).name) inputs.insert(*input->message.relation());
    }
    return inputs;
}

std::optional<RelationId> CheckedProgram::restartSignalOf(ComponentId id) const {
    const std::optional<RelationId> found = findRelation(id, language::restartedName);
    if (!found || relations[*found].scope != Scope::Local || relations[*found].arity() > 0) return std::nullopt;
    const auto derivesIt = [&](const Rule& rule) {
        return rule.head.name == language::restartedName && !carriesForward(rule);
    };
    const auto isItsTimer = [&](const Declaration& one) {
        return one.name == language::restartedName && one.kind == DeclarationKind::Timer;
    };
    const Component& owner = component(id);
    if (std::ranges::any_of(owner.rules, derivesIt) || std::ranges::any_of(owner.declarations, isItsTimer))
        return std::nullopt;
    return found;
}

int CheckedProgram::nodeCount() const {
    int count = 0;
    for (const Component& one : syntax.components) count += one.instances * one.partitions;
    return count;
}

}  // namespace perdix
