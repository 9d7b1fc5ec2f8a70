#include <fmt/format.h>

#include "core/simulate/schedule.h"
#include "core/verify/broken_property.h"
#include "core/verify/checks.h"
#include "core/verify/concrete_run.h"
#include "core/verify/random/shrink.h"
#include "core/verify/reduce/reduced_attempt.h"

namespace perdix::verification {
namespace {

class SafetyCheck : public Check, RunJudge {
public:
    SafetyCheck(TickMemo& memo, Side side, Failures failures, const SearchOptions& options, Budget& budget)
        : side_(side),
          failures_(failures),
          moves_(options.movesOf(memo)),
          space_(moves_, budget),
          reduced_(options, budget) {}

    std::optional<Counterexample> searchAll() override {
        std::optional<Counterexample> found;
        if (reduced_.run([&] { found = searchReduced(); })) return found;
        const std::optional<std::vector<Move>> path = searchBreadthFirst(
            space_, [this](RunSetId runs, StateId state) { return after(runs, space_.state(state)); });
        return path ? std::optional(describe(*path)) : std::nullopt;
    }

    RunJudge* runJudge() override { return this; }

private:
    const Moves& moves() const override { return moves_; }
    std::optional<Counterexample> confirm(const std::vector<Move>& path) override { return describe(path); }

    std::optional<RunSetId> after(RunSetId runs, const State& state) override {
        const bool fails = failures_ == Failures::Sought && moves_.memo().anyFailure() && moves_.failedNode(state);
        return fails || breaksProperty(state) ? std::nullopt : std::optional(runs);
    }

    bool breaksProperty(const State& state) const {
        const std::optional<PropertyWatch>& watch = moves_.memo().watch();
        return watch && watch->violationOf(state.held());
    }

    std::optional<Counterexample> searchReduced() {
        const std::optional<PropertyWatch>& watch = moves_.memo().watch();
        ReducedSpace& space =
            reduced_.spaceOf(moves_.memo(), Purpose::HeldFacts, watch ? watch->properties() : simulate::Properties());
        const std::optional<StateId> flawed = space.findState([&](StateId id) {
            return breaksProperty(space.state(id).shared) || (failures_ == Failures::Sought && space.hasFailed(id));
        });
        if (!flawed) return std::nullopt;
        // Its moves are those of no plain reduction, so they are shrunk by a check that has none.
        SafetyCheck plain(moves_.memo(), side_, failures_, {moves_.bounds(), false}, space.budget());
        return confirmShrunk(plain, space.movesTo(*flawed), space.budget());
    }

    Counterexample describe(const std::vector<Move>& path) const {
        const ConcreteRun run = concretise(moves_, path);
        if (!breaksProperty(run.last)) return failureAlong(moves_, path, side_);
        const simulate::PropertyResult& violation = *moves_.memo().watch()->violationOf(run.last.held());
        Counterexample found = counterexampleOf(Flaw::BrokenProperty, side_, run, {});
        describeViolation(violation, found);
        if (found.faults.empty()) return found;
        // A random run may have faults that the flaw does not need.
        std::optional<Counterexample> simpler = confirmViolation(*violation.property, *found.trace, side_);
        if (simpler && simpler->faults.size() < found.faults.size()) return std::move(*simpler);
        return found;
    }

    Side side_;
    Failures failures_;
    Moves moves_;
    StateSpace space_;
    ReducedAttempt reduced_;
};

}  // namespace

bool hasFailed(const StateSpace& space, StateId state) {
    return space.moves().memo().anyFailure() && space.moves().failedNode(space.state(state));
}

Counterexample failureAlong(const Moves& moves, const std::vector<Move>& path, Side side) {
    const ConcreteRun run = concretise(moves, path);
    const NodeId node = moves.failedNode(run.last).value();
    const Diagnostic& failure = *moves.memo()[run.last.local(node)].failure;
    const std::string line = failure.range.known() ? fmt::format(" on line {}", failure.range.start().line) : "";
    Counterexample found = counterexampleOf(
        Flaw::Failure, side, run,
        fmt::format("{}{}, which stops {}", failure.message, line, run.simulation.trace().nameOf(node)));
    found.range = failure.range;
    found.faults = simulate::describeFaults(*found.trace);
    return found;
}

std::unique_ptr<Check> checkSafety(TickMemo& program, Side side, Failures failures, const SearchOptions& options,
                                   Budget& budget) {
    return std::make_unique<SafetyCheck>(program, side, failures, options, budget);
}

}  // namespace perdix::verification
