// What the importers and exporters do to rules that have not been checked.
#pragma once

#include <functional>

#include "core/language/terms.h"

namespace perdix::exchange {

/// Visits every term and subterm, innermost first, so that it may replace them.
void rewriteTerms(Term& term, const std::function<void(Term&)>& change);
void rewriteTerms(Rule& rule, const std::function<void(Term&)>& change);

/// Elsewhere a variable that only negations have is a wildcard in each. Here it may be in one at most.
void separateNegations(Rule& rule);

/// For each column of these atoms of one relation, the first variable that stands there.
std::vector<std::string> attributesFor(const std::vector<const Atom*>& atoms);

/// A name of ASCII letters, digits and underscores, as near to the text as can be.
std::string asciiName(std::string_view text);

Atom negated(Atom atom);
/// A component's list of instances.
Atom makeList(const std::string& component, Term node);
Term makeValue(Value value);

}  // namespace perdix::exchange
