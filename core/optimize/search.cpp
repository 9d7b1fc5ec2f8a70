#include "core/optimize/search.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/language/limits.h"
#include "core/optimize/plan_check.h"
#include "core/optimize/reasons.h"
#include "core/rewrite/apply.h"
#include "core/rewrite/cautions.h"

namespace perdix::optimize {
namespace {

struct Offer {
    const Structure* structure;
    const Allocation* allocation;
    double speedup = 1;

    double merit() const { return meritOf(speedup, allocation->nodes); }
};

/// Turns offers into variants. Each partitioning held alone, but two may not hold together.
class Realiser {
public:
    std::optional<Variant> realise(const Offer& offer) {
        const Structure& structure = *offer.structure;
        Recipe steps;
        std::vector<ComponentId> partitioned;
        for (const ComponentId id : structure.choices.ids()) {
            const int count = offer.allocation->shardings[id].partitions;
            if (structure.choices[id] == nullptr || count == 1) continue;
            PartitionStep step = structure.choices[id]->step;
            step.count = count;
            steps.emplace_back(std::move(step));
            partitioned.push_back(id);
        }
        if (refused_.contains({&structure, partitioned})) return std::nullopt;
        std::optional<Variant> variant = apply(structure.variant, steps);
        std::ranges::reverse(steps);
        if (!variant && steps.size() > 1) variant = apply(structure.variant, steps);
        if (!variant) refused_.emplace(&structure, std::move(partitioned));
        return variant;
    }

private:
    std::optional<Variant> apply(Variant variant, const Recipe& steps) {
        for (const Step& step : steps) {
            const auto [next, isNew] = applied_.try_emplace(printRecipe(variant.steps()) + toString(step));
            if (isNew) next->second = applyStep(variant, step).variant;
            if (!next->second) return std::nullopt;
            variant = *next->second;
        }
        return variant;
    }

    std::map<std::string, std::optional<Variant>> applied_;
    std::set<std::pair<const Structure*, std::vector<ComponentId>>> refused_;
};

/// By rising nodes, and the best first. Of equals, the one with fewer steps comes first.
std::vector<Offer> offersOf(const Exploration& exploration, const CostModel& model) {
    std::vector<Offer> offers;
    for (const Structure& structure : exploration.structures()) {
        for (const Allocation& allocation : structure.allocations)
            offers.push_back({&structure, &allocation, model.originalLoad() / allocation.load});
    }
    std::ranges::sort(offers, {}, [](const Offer& offer) {
        return std::tuple(offer.allocation->nodes, -offer.speedup, offer.structure->variant.steps().size());
    });
    return offers;
}

/// Those that beat all before them. Checking a plan takes long, so only some of a long row are kept.
std::vector<Offer> frontierOf(const std::vector<Offer>& offers) {
    constexpr std::size_t mostPlans = 10;
    std::vector<Offer> frontier;
    for (const Offer& offer : offers) {
        if (frontier.empty() || offer.merit() > frontier.back().merit()) frontier.push_back(offer);
    }
    if (frontier.size() <= mostPlans) return frontier;
    std::vector<Offer> some;
    some.reserve(mostPlans);
    for (std::size_t index = 0; index < mostPlans; ++index)
        some.push_back(frontier[index * (frontier.size() - 1) / (mostPlans - 1)]);
    return some;
}

double meritOf(const Plan& plan) {
    return optimize::meritOf(plan.prediction.speedup, plan.prediction.nodes());
}

/// The offers on the frontier whose steps hold. An offer that does not hold leaves its place to another.
std::vector<Offer> realisableFrontierOf(std::vector<Offer>& offers, Realiser& realiser) {
    while (true) {
        std::vector<Offer> frontier = frontierOf(offers);
        std::size_t refused = 0;
        for (const Offer& offer : frontier) {
            if (!realiser.realise(offer))
                refused +=
                    std::erase_if(offers, [&](const Offer& other) { return other.allocation == offer.allocation; });
        }
        if (refused == 0) return frontier;
    }
}

/// The best offers of other structures than the winner's. The model may be wrong about which cuts are best.
std::vector<Offer> rivalsOf(const Offer& winner, std::vector<Offer> offers, Realiser& realiser) {
    constexpr std::size_t mostRivals = 3;
    constexpr double leastMerit = 0.8;
    std::ranges::sort(offers, {}, [](const Offer& offer) {
        return std::pair(-offer.merit(), offer.structure->variant.steps().size());
    });
    std::set<const Structure*> seen{winner.structure};
    std::vector<Offer> rivals;
    for (const Offer& offer : offers) {
        if (rivals.size() == mostRivals || offer.merit() < leastMerit * winner.merit()) break;
        if (seen.insert(offer.structure).second && realiser.realise(offer)) rivals.push_back(offer);
    }
    return rivals;
}

std::vector<Plan> plansOf(std::vector<Offer> offers, const CostModel& model, const Structure& start, Realiser& realiser,
                          const std::stop_token& stop) {
    std::vector<Offer> chosen = realisableFrontierOf(offers, realiser);
    const bool checks = model.settings().simulated != nullptr;
    if (checks && !chosen.empty())
        std::ranges::copy(rivalsOf(chosen.back(), offers, realiser), std::back_inserter(chosen));

    std::vector<Plan> drafts{{start.variant, model.predict(start.variant)}};
    std::vector<const Structure*> structures{&start};
    for (const Offer& offer : chosen) {
        const Variant variant = *realiser.realise(offer);
        Prediction prediction = model.predict(variant);
        if (prediction.nodes() != offer.allocation->nodes || prediction.nodes() <= drafts.front().prediction.nodes())
            continue;
        drafts.push_back({variant, std::move(prediction)});
        structures.push_back(offer.structure);
    }
    if (checks) checkInVirtualTime(drafts, model, stop);

    std::vector<std::size_t> order(drafts.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, {}, [&](std::size_t one) {
        return std::tuple(drafts[one].prediction.nodes(), -drafts[one].prediction.speedup, one);
    });
    std::vector<Plan> plans;
    for (const std::size_t next : order) {
        Plan& plan = drafts[next];
        if (!plans.empty() && meritOf(plan) <= meritOf(plans.back())) continue;
        if (!plans.empty() && checks && !plan.isChecked && !stop.stop_requested()) continue;
        const Estimate estimate(plan.variant, model.observations());
        plan.reasons = reasonsFor(estimate, start.variant.steps().size(), model);
        plan.limit = describeLimit(estimate, plan.prediction, *structures[next]);
        plans.push_back(std::move(plan));
    }
    return plans;
}

/// The cheapest plan that the budget alone rules out, as a sentence; empty if there is none.
std::string describeNextBest(const std::vector<Offer>& beyond, const Plan& best, const MachineBudget& budget,
                             const CostModel& model, Realiser& realiser) {
    // Offers are not checked, so they are set against the plan as the model sees it.
    const double modelled = model.predict(best.variant).speedup;
    for (const Offer& offer : beyond) {
        if (offer.speedup < modelled * (1 + throughputNoise) || !realiser.realise(offer)) continue;
        std::vector<std::string> needs;
        const int hops = offer.allocation->hops - model.originalHops();
        if (offer.allocation->nodes > budget.nodes) needs.push_back(counted(offer.allocation->nodes, "machine"));
        if (budget.addedHops && hops > *budget.addedHops) needs.push_back(counted(hops, "added hop"));
        return fmt::format(" With {}, a recipe would reach about {}.", fmt::join(needs, " and "),
                           formatSpeedup(best.prediction.speedup * offer.speedup / modelled));
    }
    return {};
}

}  // namespace

std::vector<std::string> caveats(const Plan& plan, const Optimization& found, const CostModel& model) {
    std::vector<std::string> cautions = model.cautions();
    std::ranges::move(rewrite::cautionsAbout(plan.variant), std::back_inserter(cautions));
    if (model.settings().simulated && !plan.isChecked)
        cautions.emplace_back("This plan could not be played in virtual time, so its figures are only estimates.");
    if (!found.complete) {
        cautions.push_back(fmt::format("The search ended after {} to cut the program, so a better recipe may exist.",
                                       counted(found.structuresTried, "way")));
    }
    return cautions;
}

double meritOf(double speedup, int nodes) {
    constexpr double priceOfNodes = 0.15;
    return speedup / std::pow(nodes, priceOfNodes);
}

Diagnostics checkBudget(const MachineBudget& budget, const Variant& start) {
    Diagnostics errors;
    const int needed = start.expanded()->nodeCount();
    if (budget.nodes < needed) {
        addError(
            errors, {},
            fmt::format("the program has {} as it is, so it cannot run on {}", counted(needed, "node"), budget.nodes));
    }
    if (budget.nodes > start.folded().limits[Limit::Nodes]) addError(errors, {}, start.folded().limits.tooManyNodes());
    if (budget.addedHops && *budget.addedHops < 0) addError(errors, {}, "the limit on added hops cannot be negative");
    return errors;
}

Optimization findPlans(const CostModel& model, const Variant& start, const MachineBudget& budget,
                       const std::stop_token& stop) {
    const Exploration exploration(model, start, budget, stop);
    std::vector<Offer> within;
    std::vector<Offer> beyond;
    for (const Offer& offer : offersOf(exploration, model))
        (exploration.admits(*offer.allocation) ? within : beyond).push_back(offer);

    Realiser realiser;
    Optimization result{.plans = plansOf(std::move(within), model, exploration.structures().front(), realiser, stop),
                        .structuresTried = exploration.structures().size(),
                        .complete = exploration.isComplete()};
    const Plan& best = result.plans.back();
    const int spare = budget.nodes - best.prediction.nodes();
    if (result.plans.size() == 1) {
        result.verdict = "No step that was found helps within this budget. ";
    } else if (spare > 0) {
        result.verdict = fmt::format("{} would buy next to nothing. ", counted(spare, "more machine"));
    }
    result.verdict += best.limit + describeNextBest(beyond, best, budget, model, realiser);
    return result;
}

}  // namespace perdix::optimize
