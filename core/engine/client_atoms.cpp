#include "core/engine/client_atoms.h"

#include <algorithm>

namespace perdix::engine {

std::vector<const Atom*> atomsListingClients(const Literals& literals) {
    std::vector<const Atom*> atoms;
    Literals others;
    for (const Literal* literal : literals) {
        const auto* atom = std::get_if<Atom>(literal);
        if (atom && isBuiltIn(*atom, BuiltIn::Client)) {
            atoms.push_back(atom);
        } else {
            others.push_back(literal);
        }
    }
    if (atoms.empty()) return atoms;
    const Names bound = boundVariables(others);
    std::erase_if(atoms, [&](const Atom* atom) {
        const auto* variable = atom->arguments.front().as<Variable>();
        return variable && bound.contains(variable->name);
    });
    return atoms;
}

}  // namespace perdix::engine
