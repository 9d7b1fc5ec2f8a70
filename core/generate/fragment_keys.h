// A fragment is a largest set of a component's rules that hang together by relations other than static ones. Its key
// is what all the facts of any match have in common. Here that is `id`:
//
//   votes(p, id) :- vote(p, id)
//   tally(id, count<p>) :- votes(p, id)
#pragma once

#include <map>
#include <set>

#include "core/engine/store/table.h"
#include "core/language/checked_program.h"

namespace perdix::generate {

struct Fragment {
    std::vector<RuleRef> rules{};
    /// The persisted relations that it adds to, and does not read. They are no part of it, and need no key.
    std::set<RelationId> outlets{};
};

/// Parts the rules, so that same-tick rules do not hang together by heads that are among the `outlets`. Two rules that
/// send the same relation are in one fragment. A fragment that would read an outlet is left out.
std::vector<Fragment> fragmentsOf(const CheckedProgram& program, const std::vector<RuleRef>& rules,
                                  const std::set<RelationId>& outlets = {});

/// For each relation that the fragment reads or derives, the columns of the key, in one order for all.
using FragmentKey = std::map<RelationId, engine::Columns>;

/// Each rule must have a positive atom that is not static. The key may have no columns.
FragmentKey keyOf(const CheckedProgram& program, const Fragment& fragment);

/// The variables that stand for the key in one of the fragment's rules. A name is empty where the rule has `_`.
std::vector<std::string> keyVariablesOf(const CheckedProgram& program, const Rule& rule, const FragmentKey& key);

}  // namespace perdix::generate
