// A schematic tree for where no run shows a rule at work: its atoms, each on the component that reads it.
#pragma once

#include "core/rewrite/variant.h"
#include "core/teaching/fact_tree.h"

namespace perdix::teaching {

/// The rule may be from before the step that made the variant. The tree goes on through the rules in focus.
FactTree sketchOf(const Variant& variant, RuleUid rule, const Focus& focus);

}  // namespace perdix::teaching
