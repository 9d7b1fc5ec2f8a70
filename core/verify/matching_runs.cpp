#include "core/verify/matching_runs.h"

#include <absl/container/flat_hash_set.h>

namespace perdix::verification {
namespace {

/// In all sets together; it bounds their memory.
constexpr std::size_t mostStoredStates = 250'000'000;

/// Asks a question of a state's view, once for each view.
template <class Question>
auto memoisedByView(const StateGraph& space, Question question) {
    return [&space, question, answers = std::vector<std::optional<bool>>()](StateId state) mutable {
        const ViewId view = space.viewOf(state);
        if (answers.size() <= view.index) answers.resize(space.views().size());
        if (!answers[view.index]) answers[view.index] = question(space.views()[view]);
        return *answers[view.index];
    };
}

}  // namespace

MatchingRuns::MatchingRuns(StateGraph& original) : original_(original) {
    close({StateId()}, SentInputs(original.views().front().sent.size()));
}

RunSetId MatchingRuns::intern(RunSet set) {
    const auto [entry, added] = setIds_.try_emplace(std::move(set), sets_.size());
    if (!added) return entry->second;
    storedStates_ += entry->first.states.size();
    if (storedStates_ > mostStoredStates) throw OutOfBudget("met more histories than it can keep");
    return sets_.add(&entry->first);
}

RunSetId MatchingRuns::close(std::vector<StateId> states, const SentInputs& sent) {
    const auto isAmong = [](const auto& ofRun, const auto& ofHistory) { return !ofRun || ofRun == ofHistory; };
    auto isAllowed =
        memoisedByView(original_, [&](const View& view) { return std::ranges::equal(view.sent, sent, isAmong); });
    absl::flat_hash_set<std::uint32_t> seen;
    for (const StateId state : states) seen.insert(state.index);
    for (std::size_t first = 0; first < states.size();) {
        const std::vector<StateId> level(states.begin() + static_cast<std::ptrdiff_t>(first), states.end());
        first = states.size();
        original_.expand(level);
        for (const StateId state : level) {
            for (const StateId next : original_.successors(state)) {
                if (isAllowed(next) && seen.insert(next.index).second) states.push_back(next);
            }
        }
    }
    std::sort(states.begin(), states.end());
    return intern({sent, std::move(states)});
}

RunSetId MatchingRuns::afterSending(RunSetId before, const SentInputs& sent) {
    if (sets_[before]->sent == sent) return before;
    if (const auto known = afterSending_.find({before, sent}); known != afterSending_.end()) return known->second;
    const RunSetId closed = close(sets_[before]->states, sent);
    return afterSending_[{before, sent}] = closed;
}

std::optional<RunSetId> MatchingRuns::after(RunSetId before, const View& view) {
    original_.budget().check();
    // The client need not have received all that a run has sent it.
    const auto hasSentEnough = memoisedByView(original_, [&view](const View& run) {
        return std::ranges::all_of(view.received, [&](const auto& output) {
            const auto sent = run.received.find(output.first);
            return sent != run.received.end() && sent->second >= output.second;
        });
    });
    const RunSetId open = afterSending(before, view.sent);
    RunSet set{view.sent, {}};
    std::ranges::copy_if(sets_[open]->states, std::back_inserter(set.states),
                         [ask = hasSentEnough](StateId state) mutable { return ask(state); });
    return set.states.empty() ? std::nullopt : std::optional(intern(std::move(set)));
}

}  // namespace perdix::verification
