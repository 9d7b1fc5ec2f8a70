// Finds and renames a relation in rules by what its atoms mean. A name is not enough: a relation of the program may
// hide a seal's marker, and then one name stands for two relations.
#pragma once

#include <string>

#include "core/language/terms.h"

namespace perdix::language {

/// Properties and the observer read all relations of a name, in whichever component. So no step may take facts out of
/// these names, or put new ones in.
Names namesInProperties(const Program& program);

bool refersTo(const Atom& atom, RelationId relation);
/// The atom then stands for whatever has that name.
void rename(Atom& atom, std::string name);
/// Renames it in the body, and in the head unless that is a message.
void rename(Rule& rule, RelationId relation, const std::string& name);

}  // namespace perdix::language
