#include "core/optimize/reasons.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/measure/figure_text.h"
#include "core/rewrite/partition/partitioning.h"

namespace perdix::optimize {
namespace {

/// Explains a step by the loads that its components would have if they were not partitioned.
class StepExplainer {
public:
    StepExplainer(const Estimate& estimate, const CostModel& model)
        : program_(estimate.variant.folded()), table_(estimate.table), given_(estimate.given), model_(model) {}

    std::string operator()(const SplitStep& step) const {
        return fmt::format("Lets the sending of `{}` move without the join that makes it.", step.rule.relation.text);
    }

    std::string operator()(const DecoupleStep& step) const {
        const Shardings unpartitioned(given_.get().size());
        return fmt::format("In the end `{}` does {} and `{}` {} as much work as the original's busiest node.",
                           step.into.text, measure::formatPercent(wholeLoadOf(step.into, unpartitioned)),
                           step.component.text, measure::formatPercent(wholeLoadOf(step.component, unpartitioned)));
    }

    std::string operator()(const PartitionStep& step) const {
        const ComponentId id = *program_.syntax.findComponent(step.component.text);
        const Sharding& sharding = given_.get()[id];
        std::string reason = fmt::format("On one node, `{}` would hold the speed-up to {}.", step.component.text,
                                         formatSpeedup(1 / wholeLoadOf(step.component, given_.get())));
        if (sharding.keying && sharding.keying->spread.hottestKey() > 0)
            reason += fmt::format(" Keys are skewed, so its busiest partition gets {}.",
                                  measure::formatPercent(sharding.share));
        return reason;
    }

private:
    double wholeLoadOf(const StepWord& name, Shardings shardings) const {
        const ComponentId id = *program_.syntax.findComponent(name.text);
        shardings[id] = {};
        return table_.mostLoadOf(id, NodeRole::Rules, shardings) / model_.originalLoad();
    }

    const CheckedProgram& program_;
    const WorkTable& table_;
    const GivenShardings& given_;
    const CostModel& model_;
};

std::string whyNotPartitioned(const Variant& variant, ComponentId component) {
    const Judgement judgement =
        rewrite::judgePartitioning(RewriteKind::Dependencies, variant.analyses(), component, {});
    return judgement.holds() ? "no message that it gets has a key" : judgement.objections.front().reason;
}

}  // namespace

std::vector<std::string> reasonsFor(const Estimate& estimate, std::size_t skipped, const CostModel& model) {
    const StepExplainer explainer(estimate, model);
    std::vector<std::string> reasons;
    for (const Step& step : std::span(estimate.variant.steps()).subspan(skipped))
        reasons.push_back(std::visit(explainer, step));
    return reasons;
}

std::string describeLimit(const Estimate& estimate, const Prediction& prediction, const Structure& structure) {
    const Variant& variant = estimate.variant;
    const PredictedLoad& bottleneck = prediction.bottleneck();
    const Component& component = variant.folded().component(bottleneck.component);
    const std::string start = fmt::format("The bottleneck is `{}`", bottleneck.node);
    if (bottleneck.role == NodeRole::Relay ||
        language::hasOnlyGeneratedRules(language::provenanceOf(variant.folded()), component))
        return start + ", which only passes commands on: clients know no other address.";
    if (bottleneck.role == NodeRole::Coordinator)
        return start + ", which puts in order the inputs that every partition needs.";

    const KeyOption* choice = structure.choices[bottleneck.component];
    if (!choice && !language::partitioningOf(variant.folded(), bottleneck.component))
        return fmt::format("{}, which cannot be partitioned: {}.", start,
                           whyNotPartitioned(variant, bottleneck.component));
    const Keying& keying = choice ? choice->keying : *estimate.given.get()[bottleneck.component].keying;
    const double hottest = keying.spread.hottestKey();
    if (hottest * (component.partitions + 1) >= 1)
        return fmt::format("{}, where one key has {} of the facts, and a key cannot be split.", start,
                           measure::formatPercent(hottest));
    return start + ".";
}

}  // namespace perdix::optimize
