#include "core/verify/matcher.h"

#include <fmt/format.h>

#include "core/language/located.h"

namespace perdix::verification {
namespace {

/// Twice as many would not fit the count of a parcel.
constexpr std::uint32_t highestBound = 128;
/// Without counts of firings, a finite space mostly has fewer states than with them. So one that is this much larger
/// is unlikely to end.
constexpr std::size_t unboundedGrowth = 4;
constexpr std::size_t leastUnboundedStates = 1000;

}  // namespace

Matcher::Matcher(TickMemo& original, TickMemo& other, const SearchOptions& options, Budget& budget)
    : options_(options),
      otherMoves_(options.movesOf(other)),
      other_(otherMoves_, budget),
      original_(std::make_unique<Original>(original, options, budget)) {}

std::optional<Matcher::Suspect> Matcher::search() {
    const std::optional<std::vector<Move>> path = searchBreadthFirst(other_, judge_);
    return path ? describe(*path) : searchFurther();
}

std::optional<Counterexample> Matcher::searchAll() {
    std::optional<Suspect> suspect = search();
    try {
        while (suspect && !suspect->isReal && doubleBounds()) suspect = search();
    } catch (const AllowanceSpent& end) {
        throw AllowanceSpent(fmt::format("{} before it could make sure of {}", end.what(), doubtAbout(*suspect)));
    }
    if (!suspect) return std::nullopt;
    if (suspect->isReal) return std::move(suspect->counterexample);
    throw Inconclusive("could not make sure of " + doubtAbout(*suspect));
}

std::string Matcher::doubtAbout(const Suspect& suspect) {
    return fmt::format("a difference that its bounds on timers and copies may have caused ({})",
                       suspect.counterexample.explanation);
}

std::optional<Counterexample> Matcher::confirm(const std::vector<Move>& path) {
    Suspect suspect = describe(path);
    if (suspect.isReal) return std::move(suspect.counterexample);
    doubleBounds();
    return std::nullopt;
}

SearchOptions Matcher::optionsOfOriginal() const {
    SearchOptions options = options_;
    options.bounds = original_->moves.bounds();
    return options;
}

bool Matcher::doubleBounds() {
    SearchOptions options = optionsOfOriginal();
    Bounds& bounds = options.bounds;
    if (bounds.copies == highestBound) return false;
    bounds.copies *= 2;
    const auto raise = [](std::uint32_t& firings) {
        firings = std::max(firings, std::clamp(firings * 2, 2U, highestBound));
    };
    raise(bounds.timerFirings);
    for (auto& [timer, firings] : bounds.firingsByTimer) raise(firings);
    original_ = std::make_unique<Original>(original_->moves.memo(), options, other_.budget());
    ++doublings_;
    startAfresh();
    return true;
}

std::optional<RunSetId> Matcher::follow(RunSetId runs, StateId state) {
    const std::pair key(runs.index, other_.viewOf(state).index);
    if (const auto known = original_->followed.find(key); known != original_->followed.end()) return known->second;
    const std::optional<RunSetId> next = original_->runs.after(runs, other_.views()[other_.viewOf(state)]);
    return original_->followed[key] = next;
}

bool Matcher::holdsWithoutBounds(const Names& relations, const std::function<bool(StateSpace&)>& claim) {
    const Moves& bounded = original_->moves;
    std::vector<ParcelId> timers = bounded.memo().parcels().timersBehind(relations);
    if (timers.empty() && !bounded.hasDroppedCopies()) return true;
    Unbounded unbounded(bounded.memo(), std::move(timers), optionsOfOriginal(), other_.budget());
    unbounded.space().allow(leastUnboundedStates + (unboundedGrowth * original_->space.size()));
    try {
        return claim(unbounded.space());
    } catch (SpaceFull) {
        return false;
    }
}

Names outputNamesOf(std::span<const ClientStep> history) {
    Names names;
    for (const ClientStep& step : history) {
        if (!step.entry.to) names.insert(language::unlocatedName(step.entry.fact.relation));
    }
    return names;
}

std::optional<RunSetId> runsWith(MatchingRuns& runs, std::span<const ClientStep> history) {
    std::optional<RunSetId> matching = RunSetId();
    for (const ClientStep& step : history) {
        if (matching) matching = runs.after(*matching, step.view);
    }
    return matching;
}

}  // namespace perdix::verification
