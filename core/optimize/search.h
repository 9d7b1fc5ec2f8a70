// Finds the best recipe for a number of machines.
#pragma once

#include "core/optimize/structures.h"

namespace perdix::optimize {

struct Plan {
    /// Every step that the search added holds.
    Variant variant;
    Prediction prediction;
    /// For each step after those of the start: why it is there, as a sentence with names in backticks.
    std::vector<std::string> reasons;
    /// What the bottleneck is, and why this plan leaves it.
    std::string limit;
    /// Whether the prediction is what the plan did in virtual time, and not the model's alone.
    bool isChecked = false;
};

struct Optimization {
    /// By rising numbers of nodes, each the best for budgets from its own to the next one's. The first is the start,
    /// and the last the answer.
    std::vector<Plan> plans;
    /// Why the answer is no better; if it is the start, why nothing helps.
    std::string verdict;
    std::size_t structuresTried = 0;
    /// False if the search ran out of effort, so that a better recipe may exist.
    bool complete = true;
};

inline constexpr std::string_view basisOfPredictions =
    "Simulated, not measured: each node is a machine like this one, in one data centre.";

/// Whole sentences on what one of the plans rests on, and why the predictions or the choice among them may mislead.
std::vector<std::string> caveats(const Plan& plan, const Optimization& found, const CostModel& model);

/// What plans are ranked by. Nodes have a price: a tenth more of them must buy 1.5% more throughput.
double meritOf(double speedup, int nodes);

/// The errors of a budget that no recipe can meet.
Diagnostics checkBudget(const MachineBudget& budget, const Variant& start);

/// Adds steps to those of `start`, and checks the plans in virtual time if the model is from there.
/// If it is stopped, it gives the best that it has. The budget must have no errors.
Optimization findPlans(const CostModel& model, const Variant& start, const MachineBudget& budget,
                       const std::stop_token& stop = {});

}  // namespace perdix::optimize
