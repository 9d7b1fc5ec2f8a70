// Which variables a body binds. The order of a body means nothing, so each answer is a fixpoint.
#pragma once

#include "core/language/terms.h"

namespace perdix {

using Literals = std::vector<const Literal*>;

Literals literalsOf(const std::vector<Literal>& body);

/// The variables that matching a value against the term binds: the term itself, or those of a tuple.
Names patternVariables(const Term& term);

/// The variables that the literals bind, on top of those already bound. Names must be resolved.
Names boundVariables(const Literals& literals, Names bound = {});

/// The variables that occur in one negated atom and nowhere else, and so are wildcards.
Names negationWildcards(const Rule& rule);

/// Of some literals of a rule, those that can be evaluated without the others.
Literals selfContained(const Rule& rule, Literals literals);

/// For a rule with `seal<r>`: the body without `r` and without what needs it. Each match of it gives one bundle.
Literals outsideSeal(const Rule& rule);

}  // namespace perdix
