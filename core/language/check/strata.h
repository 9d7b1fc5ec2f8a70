#pragma once

#include <set>
#include <vector>

#include "core/language/diagnostic.h"
#include "core/language/syntax.h"

namespace perdix::language {

/// Same-tick rules that reach their fixpoint together.
struct Stratum {
    std::vector<std::size_t> rules;
    std::set<RelationId> relations;
};

/// The section's same-tick rules, each stratum after those that it reads. Names must be resolved.
std::vector<Stratum> stratify(const Section& section);

bool isRecursive(const Stratum& stratum, const Section& section);

/// Reports recursion through a negation or an aggregate. Only a component can break it with a next-tick rule.
void checkStratification(const Section& section, bool isComponent, Diagnostics& diagnostics);

}  // namespace perdix::language
