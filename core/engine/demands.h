// A demand is a comparison, added to a rule, that fixes the value of a variable or a term. It turns the rule into a
// question about a few facts, so that a query needs to read only those.
#pragma once

#include "core/language/check/binding.h"
#include "core/language/evaluation.h"
#include "core/language/fact_pattern.h"

namespace perdix::engine {

using language::Bindings;

/// The rule with the demand that these terms have these values. The demands come at the end of its body.
Rule demanding(const Rule& rule, const std::vector<const Term*>& terms,
               const std::vector<std::optional<Value>>& values);
Rule demanding(const Rule& rule, const Bindings& bindings);

/// The variables that the literals' equations fix, whatever the facts are.
Bindings fixedBy(const Rule& rule, const Literals& literals);

/// What the atom asks for, as far as the bindings say.
language::FactPattern patternOf(const Atom& atom, const Bindings& bindings);

/// The name and the values up to the first that is unknown. Among sorted facts, all that match the pattern are in the
/// run that begins with this.
Fact prefixOf(const language::FactPattern& pattern);
bool beginsWith(const Fact& fact, const Fact& prefix);

}  // namespace perdix::engine
