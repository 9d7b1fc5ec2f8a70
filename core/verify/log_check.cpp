#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/verify/matcher.h"

namespace perdix::verification {
namespace {

/// Stands for the runs of the original after a history that it lacks. That flaw is for the check of refinement to find.
constexpr RunSetId noRuns(std::numeric_limits<std::uint32_t>::max());

/// The distinct sets that these runs have logged.
std::set<HeldId> logsOf(const StateSpace& space, const std::vector<StateId>& states) {
    std::set<HeldId> logs;
    for (const StateId state : states) logs.insert(space.state(state).held());
    return logs;
}

std::string explainLateLog(const Fact& output, const std::vector<LogEntry>& missing) {
    std::vector<std::string> entries;
    entries.reserve(missing.size());
    for (const LogEntry& entry : missing)
        entries.push_back(
            fmt::format("`{}`{}", toString(entry.fact), entry.node ? " for " + toString(*entry.node) : ""));
    return fmt::format("the client receives `{}` while the log lacks {}, which the original writes first",
                       toString(output), fmt::join(entries, " and "));
}

class LogCheck : public Matcher {
public:
    LogCheck(TickMemo& original, TickMemo& other, const LogWatch& logs, const SearchOptions& options, Budget& budget)
        : Matcher(original, other, options, budget), logs_(logs) {}

private:
    /// What `logged` lacks of the one of these logs of which it lacks least.
    std::vector<LogEntry> leastMissing(const std::set<HeldId>& wanted, HeldId logged) const {
        std::optional<std::vector<LogEntry>> least;
        for (const HeldId one : wanted) {
            std::vector<LogEntry> missing = logs_.missing(one, logged);
            if (missing.empty()) return {};
            if (!least || missing.size() < least->size()) least = std::move(missing);
        }
        return least.value();
    }

    std::vector<LogEntry> leastMissing(RunSetId runs, HeldId logged) {
        const auto [entry, added] = logsOfRuns_.try_emplace(runs);
        if (added) entry->second = logsOf(original(), matchingRuns().statesOf(runs));
        return leastMissing(entry->second, logged);
    }

    std::optional<RunSetId> judge(RunSetId before, StateId state) override {
        const std::optional<RunSetId> runs = before == noRuns ? std::nullopt : follow(before, state);
        if (!runs) return noRuns;
        const HeldId logged = other().state(state).held();
        const auto [entry, added] = isEnough_.try_emplace({runs->index, logged.index});
        if (added) entry->second = leastMissing(*runs, logged).empty();
        return entry->second ? runs : std::nullopt;
    }

    /// The original owes more only once the client has received more, so the path ends with an output.
    Suspect describe(const std::vector<Move>& path) override {
        const ConcreteRun run = concretise(other().moves(), path);
        const HeldId logged = run.last.held();
        std::optional<RunSetId> runs = RunSetId();
        std::vector<LogEntry> missing;
        std::size_t length = 0;
        while (missing.empty()) {
            runs = matchingRuns().after(runs.value(), run.history.at(length++).view);
            missing = leastMissing(runs.value(), logged);
        }
        const auto history = std::span(run.history).first(length);
        Names relations = outputNamesOf(history);
        relations.insert(logs_.compared().begin(), logs_.compared().end());
        const auto logsMore = [&](StateSpace& space) {
            MatchingRuns unbounded(space);
            const std::optional<RunSetId> matching = runsWith(unbounded, history);
            return matching && !leastMissing(logsOf(space, unbounded.statesOf(*matching)), logged).empty();
        };
        return {counterexampleOf(Flaw::LateLog, Side::Other, run, explainLateLog(history.back().entry.fact, missing),
                                 length),
                holdsWithoutBounds(relations, logsMore)};
    }

    void startAfresh() override {
        logsOfRuns_.clear();
        isEnough_.clear();
    }

    const LogWatch& logs_;
    std::map<RunSetId, std::set<HeldId>> logsOfRuns_;
    /// By the original's runs, and what the other program has logged.
    absl::flat_hash_map<std::pair<std::uint32_t, std::uint32_t>, bool> isEnough_;
};

}  // namespace

std::unique_ptr<Check> checkLogs(TickMemo& original, TickMemo& other, const LogWatch& logs,
                                 const SearchOptions& options, Budget& budget) {
    return std::make_unique<LogCheck>(original, other, logs, options, budget);
}

}  // namespace perdix::verification
