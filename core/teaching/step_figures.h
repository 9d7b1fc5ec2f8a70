// Shows why a step is right with proof trees: the same proof before and after it, where it passes through the rules
// that the step touches.
#pragma once

#include <stop_token>

#include "core/rewrite/variant.h"
#include "core/simulate/trace.h"
#include "core/teaching/fact_tree.h"

namespace perdix::teaching {

struct StepFigures {
    /// One, or two if a second way through the rules has more to show.
    std::vector<Figure> figures;
    /// The scenario after the step. Null if the program has none.
    TracePtr run;
};

/// The judgement must hold, and be of the step that makes `after` of `before`. It simulates, so it is slow, and it
/// throws RuleFailure if a static rule fails.
StepFigures figuresOfStep(const Variant& original, const Variant& before, const Variant& after,
                          const Judgement& judgement, const std::stop_token& stop = {});

}  // namespace perdix::teaching
