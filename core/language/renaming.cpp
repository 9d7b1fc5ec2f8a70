#include "core/language/renaming.h"

#include "core/language/located.h"

namespace perdix::language {

Names namesInProperties(const Program& program) {
    Names names;
    const auto addFrom = [&](const std::vector<Literal>& body) {
        for (const Atom* atom : atomsOf(body)) names.insert(unlocatedName(atom->name));
    };
    for (const SafetyProperty& property : program.properties) addFrom(property.body);
    for (const Rule& rule : program.observer.rules) addFrom(rule.body);
    return names;
}

bool refersTo(const Atom& atom, RelationId relation) {
    return atom.relation() && *atom.relation() == relation;
}

void rename(Atom& atom, std::string name) {
    atom.name = std::move(name);
    atom.predefined = false;
    atom.meaning = std::monostate();
}

void rename(Rule& rule, RelationId relation, const std::string& name) {
    if (const Atom* sealed = sealedAtom(rule); sealed && refersTo(*sealed, relation)) {
        for (Term& argument : rule.head.arguments) {
            if (auto* seal = std::get_if<Aggregate>(&argument.node)) seal->sealedRelation = name;
        }
    }
    if (rule.kind != RuleKind::Message && refersTo(rule.head, relation)) rename(rule.head, name);
    for (Atom* atom : atomsOf(rule.body)) {
        if (refersTo(*atom, relation)) rename(*atom, name);
    }
}

}  // namespace perdix::language
