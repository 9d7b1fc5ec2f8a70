// What the Optimize pane says of one plan.
#pragma once

#include "core/workspace/results.h"
#include "widgets/optimize/planner.h"
#include "widgets/plot/plan_plot.h"

namespace perdix::widgets {

/// A recipe's speed-up against the original, from a run that finished.
struct MeasuredRecipe {
    std::string source;
    std::string recipe;
    measure::Gain gain;
    std::vector<std::string> caveats;
};

/// None unless the original came first in the run.
std::vector<MeasuredRecipe> measuredRecipesOf(const workspace::Run& run);

/// The latest measurement of the plan, or null.
const MeasuredRecipe* measurementOf(const optimize::Plan& plan, const Plans& plans,
                                    const std::vector<MeasuredRecipe>& measured);

/// "13 machines: 2.61×".
QString titleOf(const optimize::Plan& plan);
/// The figures, with names in backticks.
QString summaryOf(const optimize::Plan& plan, const MeasuredRecipe* measured);
/// Each step with its reason and assumptions, as HTML.
QString stepsMarkup(const optimize::Plan& plan);

}  // namespace perdix::widgets
