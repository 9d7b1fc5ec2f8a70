// Shows why a step is right with proof trees: the same proof before and after it, where it passes through the rules
// that the step touches.
#pragma once

#include <stop_token>

#include "core/rewrite/variant.h"
#include "core/teaching/fact_tree.h"

namespace perdix::teaching {

/// One figure, or two if another way through the rules has another mechanism to show.
/// The judgement must hold, and be of the step that makes `after` of `before`. It simulates, so it is slow, and it
/// throws RuleFailure if a static rule fails.
std::vector<Figure> figuresOfStep(const Variant& original, const Variant& before, const Variant& after,
                                  const Judgement& judgement, const std::stop_token& stop = {});

}  // namespace perdix::teaching
