#include "core/verify/unbounded.h"

#include <absl/container/flat_hash_set.h>

#include "core/analysis/analyses.h"

namespace perdix::verification {
namespace {

/// Enough to count to a timeout of some thousand firings.
constexpr std::size_t statesForOneQuestion = 5000;

SearchOptions withFreeTimers(SearchOptions options, std::vector<ParcelId> timers) {
    options.bounds.freeTimers = std::move(timers);
    options.bounds.roundsUp = true;
    return options;
}

}  // namespace

Unbounded::Unbounded(TickMemo& memo, std::vector<ParcelId> timers, const SearchOptions& options, Budget& budget)
    : moves_(withFreeTimers(options, std::move(timers)).movesOf(memo)), space_(moves_, budget) {}

std::optional<bool> Unbounded::canReach(State from, const std::function<bool(const View&)>& isWanted) {
    for (const ParcelId timer : moves_.bounds().freeTimers) from.setCopies(timer, omega);
    space_.allow(statesForOneQuestion);
    try {
        std::vector<StateId> level{space_.add(from)};
        absl::flat_hash_set<std::uint32_t> seen{level.front().index};
        while (!level.empty()) {
            space_.expand(level);
            for (const StateId state : std::exchange(level, {})) {
                for (const StateId next : space_.successors(state)) {
                    if (!seen.insert(next.index).second) continue;
                    if (isWanted(space_.views()[space_.viewOf(next)])) return true;
                    level.push_back(next);
                }
            }
        }
        return false;
    } catch (SpaceFull) {
        return std::nullopt;
    }
}

bool Unbounded::expandSome() {
    space_.allow(statesForOneQuestion);
    try {
        expandAll(space_);
        return true;
    } catch (SpaceFull) {
        return false;
    }
}

bool Unbounded::canMiss(const std::function<bool(const View&)>& isWanted) {
    expandSome();
    IdVector<ViewId, bool> wanted;
    for (const View& view : space_.views()) wanted.push_back(isWanted(view));
    std::vector<bool> hopeful(space_.size());
    for (StateId state; state.index < space_.size(); ++state.index)
        hopeful[state.index] = wanted[space_.viewOf(state)] || !space_.isExpanded(state);
    return std::ranges::count(leadingTo(space_, std::move(hopeful)), false) > 0;
}

std::optional<bool> Unbounded::canReach(const std::function<bool(const View&)>& isWanted) {
    if (std::ranges::any_of(space_.views(), isWanted)) return true;
    const bool isAll = expandSome();
    if (std::ranges::any_of(space_.views(), isWanted)) return true;
    return isAll ? std::optional(false) : std::nullopt;
}

Names outputNamesOf(const CheckedProgram& program) {
    const ValueFlow flow(program);
    Names names;
    for (const ComponentId component : program.syntax.components.ids()) {
        for (const RuleRef ref : program.rulesOf(component)) {
            const Rule& rule = program.rule(ref);
            if (rule.kind == RuleKind::Message && flow.receivers(ref).contains(std::string(clientName)))
                names.insert(rule.head.name);
        }
    }
    return names;
}

}  // namespace perdix::verification
