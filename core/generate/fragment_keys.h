// A fragment is a largest set of a component's rules that hang together by relations other than static ones. Its key
// is what all the facts of any match have in common. Here that is `id`:
//
//   votes(p, id) :- vote(p, id)
//   tally(id, count<p>) :- votes(p, id)
#pragma once

#include <map>

#include "core/engine/store/table.h"
#include "core/language/checked_program.h"

namespace perdix::generate {

/// Two rules that send the same relation are in one fragment.
std::vector<std::vector<RuleRef>> fragmentsOf(const CheckedProgram& program, ComponentId component);

/// For each relation that the fragment reads or derives, the columns of the key, in one order for all.
using FragmentKey = std::map<RelationId, engine::Columns>;

/// Each rule must have a positive atom that is not static. The key may have no columns.
FragmentKey keyOf(const CheckedProgram& program, const std::vector<RuleRef>& fragment);

/// The variables that stand for the key in one of the fragment's rules. A name is empty where the rule has `_`.
std::vector<std::string> keyVariablesOf(const CheckedProgram& program, const Rule& rule, const FragmentKey& key);

}  // namespace perdix::generate
