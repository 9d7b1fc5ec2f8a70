#include "core/verify/checks.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/verify/concrete_run.h"

namespace perdix::verification {
namespace {

/// Ends with the client's step at `length`, or else with the run.
Counterexample counterexampleOf(Flaw flaw, Side side, const ConcreteRun& run, std::optional<std::size_t> length,
                                std::string explanation) {
    Counterexample found{flaw, side, std::move(explanation)};
    // The caller knows whether the search could have missed a shorter run.
    found.shortest = !run.padded;
    for (const ClientStep& step : std::span(run.history).first(length.value_or(run.history.size())))
        found.history.push_back(step.entry);
    const Trace& trace = run.simulation.trace();
    found.trace = std::make_shared<const Trace>(
        length ? simulate::Simulation(trace, run.history[*length - 1].step).trace() : trace);
    return found;
}

std::string listOf(const std::set<Fact>& facts) {
    std::vector<std::string> texts;
    texts.reserve(facts.size());
    for (const Fact& fact : facts) texts.push_back(toString(fact));
    return texts.empty() ? "no output" : quotedList(texts);
}

std::set<Fact> without(std::set<Fact> facts, const std::set<Fact>& others) {
    std::erase_if(facts, [&](const Fact& fact) { return others.contains(fact); });
    return facts;
}

class PropertyCheck : public Check {
public:
    PropertyCheck(TickMemo& memo, Side side, SearchOptions options, Budget& budget)
        : side_(side), moves_(memo, options.timerFirings, options.reduce), space_(moves_, budget) {}

    std::optional<Counterexample> searchAll() override {
        const std::optional<std::vector<Move>> path = searchBreadthFirst(space_, judge_);
        return path ? std::optional(describe(*path)) : std::nullopt;
    }

    std::optional<Counterexample> tryRandomRun(std::mt19937_64& random) override {
        const Walk walk = walkAtRandom(space_, judge_, random);
        return walk.flawed ? std::optional(describe(walk.moves)) : std::nullopt;
    }

private:
    Counterexample describe(const std::vector<Move>& path) const {
        const ConcreteRun run = concretise(moves_, path);
        const Violation& violation = *moves_.memo().watch()->violationOf(run.last.held());
        std::set<Fact> facts;
        for (const std::optional<Fact>& fact : violation.match.facts) {
            if (fact) facts.insert(*fact);
        }
        Counterexample found =
            counterexampleOf(Flaw::BrokenProperty, side_, run, std::nullopt,
                             fmt::format("the `.never` on line {} matches{}", violation.property->range.start().line,
                                         facts.empty() ? "" : " " + listOf(facts)));
        found.range = violation.property->range;
        return found;
    }

    Side side_;
    Moves moves_;
    StateSpace space_;
    Judge judge_ = [this](RunSetId runs, StateId state) {
        return moves_.memo().watch()->violationOf(space_.state(state).held()) ? std::nullopt : std::optional(runs);
    };
};

class RefinementCheck : public Check {
public:
    RefinementCheck(TickMemo& original, TickMemo& other, SearchOptions options, Budget& budget)
        : originalMoves_(original, options.timerFirings, options.reduce),
          otherMoves_(other, options.timerFirings, options.reduce),
          original_(originalMoves_, budget),
          other_(otherMoves_, budget),
          runs_(original_) {}

    std::optional<Counterexample> searchAll() override {
        if (const auto path = searchBreadthFirst(other_, judge_)) return describeHistory(*path);
        const std::optional<std::vector<Move>> path = findNewOutcome();
        return path ? std::optional(describeOutcome(*path)) : std::nullopt;
    }

    std::optional<Counterexample> tryRandomRun(std::mt19937_64& random) override {
        const Walk walk = walkAtRandom(other_, judge_, random);
        return walk.flawed ? std::optional(describeHistory(walk.moves)) : std::nullopt;
    }

private:
    std::optional<RunSetId> follow(RunSetId runs, StateId state) {
        const std::pair key(runs.index, other_.viewOf(state).index);
        if (const auto known = followed_.find(key); known != followed_.end()) return known->second;
        const std::optional<RunSetId> next = runs_.after(runs, other_.views()[other_.viewOf(state)]);
        return followed_[key] = next;
    }

    std::optional<std::vector<Move>> findNewOutcome() {
        searchBreadthFirst(original_, [](RunSetId runs, StateId) { return runs; });
        std::set<ViewId> finalViews;
        const std::vector<bool> originalFinished = findFinished(original_);
        for (std::size_t state = 0; state < original_.size(); ++state) {
            if (originalFinished[state]) finalViews.insert(original_.viewOf(StateId(state)));
        }
        for (const ViewId view : finalViews) outcomes_.insert(original_.views()[view].outputs());

        IdVector<ViewId, bool> isNew;
        for (const View& view : other_.views()) isNew.push_back(!outcomes_.contains(view.outputs()));
        std::vector<bool> flawed = findFinished(other_);
        for (std::size_t state = 0; state < other_.size(); ++state)
            flawed[state] = flawed[state] && isNew[other_.viewOf(StateId(state))];
        if (std::ranges::count(flawed, true) == 0) return std::nullopt;
        const auto pathTo = [this](const auto& wanted) {
            return searchBreadthFirst(other_, [&](RunSetId runs, StateId state) {
                return wanted(state) ? std::nullopt : std::optional(runs);
            });
        };
        // A run is finished as soon as nothing new can come, but it shows that better once nothing is left in flight.
        const auto drained =
            pathTo([&](StateId state) { return flawed[state.index] && other_.successors(state).empty(); });
        return drained ? drained : pathTo([&](StateId state) -> bool { return flawed[state.index]; });
    }

    Counterexample describeHistory(const std::vector<Move>& path) {
        const ConcreteRun run = concretise(otherMoves_, path);
        std::optional<RunSetId> runs = RunSetId();
        std::size_t length = 0;
        while (runs) runs = runs_.after(*runs, run.history.at(length++).view);
        const ClientStep& last = run.history[length - 1];
        return counterexampleOf(
            Flaw::NewHistory, Side::Other, run, length,
            fmt::format("the client receives `{}`{}, which the original cannot send after this history",
                        toString(last.entry.fact), last.view.received.at(last.entry.fact) > 1 ? " a second time" : ""));
    }

    Counterexample describeOutcome(const std::vector<Move>& path) const {
        const ConcreteRun run = concretise(otherMoves_, path);
        const std::set<Fact>& outputs = run.simulation.outputs();
        const auto distance = [&](const std::set<Fact>& outcome) {
            return without(outcome, outputs).size() + without(outputs, outcome).size();
        };
        const std::set<Fact>& nearest = *std::ranges::min_element(outcomes_, {}, distance);
        std::vector<std::string> differences;
        if (const std::set<Fact> lost = without(nearest, outputs); !lost.empty())
            differences.push_back("has " + listOf(lost));
        if (const std::set<Fact> added = without(outputs, nearest); !added.empty())
            differences.push_back("lacks " + listOf(added));
        return counterexampleOf(Flaw::NewOutcome, Side::Other, run, std::nullopt,
                                fmt::format("the run finishes with {}, as no run of the original does; the nearest {}",
                                            listOf(outputs), fmt::join(differences, ", and ")));
    }

    Moves originalMoves_;
    Moves otherMoves_;
    StateSpace original_;
    StateSpace other_;
    MatchingRuns runs_;
    absl::flat_hash_map<std::pair<std::uint32_t, std::uint32_t>, std::optional<RunSetId>> followed_;
    std::set<std::set<Fact>> outcomes_;
    Judge judge_ = [this](RunSetId runs, StateId state) { return follow(runs, state); };
};

}  // namespace

std::unique_ptr<Check> checkProperties(TickMemo& program, Side side, SearchOptions options, Budget& budget) {
    return std::make_unique<PropertyCheck>(program, side, options, budget);
}

std::unique_ptr<Check> checkRefinement(TickMemo& original, TickMemo& other, SearchOptions options, Budget& budget) {
    return std::make_unique<RefinementCheck>(original, other, options, budget);
}

}  // namespace perdix::verification
