#include "core/optimize/structures.h"

#include <fmt/format.h>

#include <algorithm>
#include <future>
#include <utility>

#include "core/language/printer.h"
#include "core/language/provenance.h"
#include "core/rewrite/apply.h"
#include "core/rewrite/candidates.h"

namespace perdix::optimize {
namespace {

/// A structure that does no better than this part of the best, at any number of nodes, is not cut further.
constexpr double leastPromise = 0.6;
/// A survey judges several cuts.
constexpr int stepsInSurvey = 2;
constexpr std::size_t allocationsAsCostlyAsRule = 8;

/// Which rules move, and from the remains of which earlier cut.
std::string describeCut(const CheckedProgram& program, const DecoupleStep& step, const std::vector<RuleRef>& moving) {
    std::string text = fmt::format("{} {}", step.component.text, nameOf(*step.kind));
    for (const RuleRef ref : moving) {
        if (!language::isGenerated(program, ref)) text += '\n' + toString(program.rule(ref));
    }
    return text;
}

}  // namespace

Exploration::Exploration(const CostModel& model, const Variant& start, const MachineBudget& budget,
                         const std::stop_token& stop)
    : model_(model), budget_(budget), stop_(stop), frontier_(budget.nodes + 1, Seconds::max()) {
    add(start, {});
    while (!leads_.empty() && mayGoOn()) {
        const auto best =
            std::ranges::max_element(leads_, {}, [this](const Lead& lead) { return promiseOf(*lead.structure); });
        if (promiseOf(*best->structure) < leastPromise) break;
        const Lead lead = std::move(*best);
        leads_.erase(best);
        expand(lead);
    }
    complete_ = mayGoOn();
}

bool Exploration::mayGoOn() const {
    return spent_ < budget_.effort && !stop_.stop_requested();
}

bool Exploration::admits(const Allocation& allocation) const {
    return allocation.nodes <= budget_.nodes &&
           (!budget_.addedHops || allocation.hops - model_.originalHops() <= *budget_.addedHops);
}

void Exploration::add(Variant variant, Signature signature) {
    Structure& structure = structures_.emplace_back(std::move(variant), model_.observations());
    for (const ComponentId id : structure.given.get().ids())
        structure.choices.push_back(chooser_.choiceFor(structure.rates, id));
    const int horizon = budget_.nodes + (2 * structure.table.nodes(structure.given.get()));
    structure.allocations = allocate(structure.table, structure.given.get(), structure.choices, horizon);
    spent_ += structure.allocations.size() / allocationsAsCostlyAsRule;
    for (const Allocation& allocation : structure.allocations) {
        for (int nodes = allocation.nodes;
             admits(allocation) && nodes <= budget_.nodes && allocation.load < frontier_[nodes]; ++nodes)
            frontier_[nodes] = allocation.load;
    }
    leads_.push_back({&structure, std::move(signature)});
}

// Its best showing against the frontier. That at the full budget decides among those that are each best somewhere.
double Exploration::promiseOf(const Structure& structure) const {
    constexpr double weightOfFullBudget = 0.25;
    double anywhere = 0;
    double atFullBudget = 0;
    for (const Allocation& allocation : structure.allocations) {
        if (!admits(allocation)) continue;
        anywhere = std::max(anywhere, frontier_[allocation.nodes] / allocation.load);
        atFullBudget = std::max(atFullBudget, frontier_.back() / allocation.load);
    }
    return ((1 - weightOfFullBudget) * anywhere) + (weightOfFullBudget * atFullBudget);
}

bool Exploration::isHot(const Structure& structure, ComponentId component) const {
    return std::ranges::any_of(structure.allocations, [&](const Allocation& one) {
        return admits(one) && isNearBottleneck(structure.table, one, component);
    });
}

void Exploration::expand(const Lead& lead) {
    for (const ComponentId id : lead.structure->choices.ids()) {
        if (mayGoOn() && isHot(*lead.structure, id)) proposeCuts(lead, id);
    }
    // Applying steps takes most of the time, so they are applied side by side. They are added in their order.
    const std::vector<Attempt> attempts = std::exchange(proposed_, {});
    std::vector<std::future<StepResult>> results;
    results.reserve(attempts.size());
    for (const Attempt& attempt : attempts)
        results.push_back(
            std::async(std::launch::async, [&attempt] { return applyStep(attempt.before, attempt.step); }));
    for (std::size_t index = 0; index < attempts.size(); ++index) {
        if (std::optional<Variant> after = results[index].get().variant)
            add(std::move(*after), attempts[index].signature);
    }
}

void Exploration::proposeCuts(const Lead& lead, ComponentId component) {
    const Structure& structure = *lead.structure;
    for (int count = 0; count < stepsInSurvey; ++count) spend(structure.variant);
    for (const Candidate& candidate : survey(structure.variant, component, stop_).candidates) {
        const std::vector<RuleRef>& rules = candidate.judgement.rules;
        if (std::ranges::none_of(rules, [&](RuleRef ref) { return isActive(structure.rates.of(ref).facts); })) continue;
        if (const auto* split = std::get_if<SplitStep>(&candidate.step)) {
            proposeSplit(lead, *split);
        } else {
            propose(lead, structure.variant, candidate.step, rules);
        }
    }
}

// A split alone gains nothing, so it is tried only with a cut between its halves.
void Exploration::proposeSplit(const Lead& lead, const SplitStep& step) {
    if (!mayGoOn()) return;
    const std::optional<Variant> split = applyStep(lead.structure->variant, step).variant;
    if (!split) return;
    for (int count = 0; count <= stepsInSurvey; ++count) spend(*split);
    const CheckedProgram& program = split->folded();
    const ComponentId component = *program.syntax.findComponent(step.component.text);
    const RelationUsage& joined = split->analyses().usage(component)[*program.findRelation(component, step.name.text)];
    for (const Candidate& candidate : survey(*split, component, stop_).candidates) {
        const auto moves = [&](RuleRef ref) { return std::ranges::count(candidate.judgement.rules, ref) > 0; };
        if (std::holds_alternative<DecoupleStep>(candidate.step) &&
            moves(joined.readers.front()) != moves(joined.derivers.front()))
            propose(lead, *split, candidate.step, candidate.judgement.rules);
    }
}

void Exploration::propose(const Lead& lead, const Variant& before, const Step& step,
                          const std::vector<RuleRef>& moving) {
    Signature signature = lead.signature;
    signature.insert(describeCut(before.folded(), std::get<DecoupleStep>(step), moving));
    if (!mayGoOn() || !tried_.insert(signature).second) return;
    spend(before);
    proposed_.push_back({before, step, std::move(signature)});
}

void Exploration::spend(const Variant& variant) {
    for (const Component& component : variant.expanded()->syntax.components) spent_ += component.rules.size();
}

}  // namespace perdix::optimize
