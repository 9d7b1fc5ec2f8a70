#include "core/verify/subjects.h"

namespace perdix::verification {
namespace {

Bounds boundsFor(const VerifyOptions& options) {
    const auto countable = [](int firings) {
        return static_cast<std::uint32_t>(std::clamp<int>(firings, 0, mostCopies));
    };
    Bounds bounds{.timerFirings = countable(options.timerFirings), .prefix = options.prefix};
    for (const auto& [timer, firings] : options.firingsByTimer) bounds.firingsByTimer[timer] = countable(firings);
    return bounds;
}

}  // namespace

Subjects::Subjects(const Pairing& pairing, const VerifyOptions& options)
    : options_(options),
      original_(pairing.original, Side::Original, options),
      other_(pairing.other, Side::Other, options) {
    if (pairing.other) logs_.emplace(*pairing.original, *pairing.other);
}

std::vector<Goal> Subjects::goals() const {
    std::vector<Goal> goals;
    const auto addProperties = [&](Side side) {
        for (const PropertyGroup& group : (*this)[side].groups()) goals.push_back({Aim::Properties, side, group});
    };
    addProperties(Side::Original);
    if (!logs_) {
        if (std::ranges::all_of(goals, &Goal::isLight)) goals.insert(goals.begin(), {Aim::Properties, Side::Original});
        return goals;
    }
    goals.push_back({Aim::Refinement});
    if (options_.faults.drops > 0) goals.push_back({Aim::RefinementWithDrops});
    if (options_.faults.restarts > 0) goals.push_back({Aim::HistoriesWithRestarts});
    if (!logs_->compared().empty()) goals.push_back({Aim::Logs});
    addProperties(Side::Other);
    goals.push_back({Aim::Progress});
    return goals;
}

std::unique_ptr<Check> Subjects::checkFor(const Goal& goal, bool reduce, Budget& budget, UsedReductions* used) {
    SearchOptions search{boundsFor(options_), reduce, options_.without, used};
    const auto compare = [&](Comparing what, const FaultBounds& faults) {
        return checkRefinement(original_.plainMemo(faults), other_.plainMemo(faults), what, search, budget);
    };
    switch (goal.aim) {
    case Aim::Refinement: return compare(Comparing::All, {});
    case Aim::RefinementWithDrops:
        // The other program may send as one message what the original sends twice, and then needs only one drop.
        original_.plainMemo({.drops = options_.faults.drops}).mergeDrops();
        return compare(Comparing::All, {.drops = options_.faults.drops});
    case Aim::HistoriesWithRestarts: return compare(Comparing::Histories, {.restarts = options_.faults.restarts});
    case Aim::Logs: return checkLogs(original_.logMemo(*logs_), other_.logMemo(*logs_), *logs_, search, budget);
    case Aim::Progress: return checkProgress(original_.plainMemo(), other_.plainMemo(), search, budget);
    case Aim::Properties: break;
    }
    Subject& subject = (*this)[goal.side];
    TickMemo& memo = subject.memoFor(goal.group);
    const Failures failures = subject.ruleFails() ? Failures::Ignored : Failures::Sought;
    if (goal.looksAtStates())
        return checkStates(memo, subject.openProperties(goal.group), goal.side, failures, search, budget);
    if (!goal.group.single) return checkSafety(memo, goal.side, failures, search, budget);
    // A `.sometimes` asks what the scenario can show, and a prefix may have ruled that out.
    search.bounds.prefix.reset();
    return checkReachability(memo, *goal.group.single, goal.side, search, budget);
}

}  // namespace perdix::verification
