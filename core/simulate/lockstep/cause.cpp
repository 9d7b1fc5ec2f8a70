// A *difference* is a fact that holds at some time in only one of the two runs. That run has an instance which derives
// it. In the other run the instance lacks a premise, or is blocked, or its message is lost. The first two are
// differences again, so a breadth-first search over differences finds a shortest chain to a fault.
//
// The instances with the fewest obstacles come nearest to holding, and explain best. The others are followed only if
// those lead nowhere, as they may in a recursion.
#include "core/simulate/lockstep/cause.h"

#include <fmt/format.h>

#include <algorithm>
#include <deque>

namespace perdix::simulate::lockstep {
namespace {

class CauseSearch {
public:
    CauseSearch(const Rounds& rounds, const Run& faultless, const Run& faulty)
        : rounds_(rounds), faultless_(faultless), faulty_(faulty) {}

    std::vector<std::string> explain(const TimedFact& goal) {
        reach(goal, nullptr);
        for (; !waiting_.empty(); waiting_.pop_front()) {
            const TimedFact& difference = *waiting_.front();
            if (difference.fact.relation == language::crashName) return chainTo(difference);
            if (std::optional<std::string> loss = lossOf(difference)) {
                std::vector<std::string> chain = chainTo(difference);
                chain.push_back(std::move(*loss));
                return chain;
            }
            reachCauses(difference);
            if (waiting_.size() > 1) continue;
            for (const auto& [cause, effect] : std::exchange(postponed_, {})) reach(cause, effect);
        }
        return {};
    }

private:
    static bool holds(const TimedFact& fact, const Run& run) { return run.history[fact.time].contains(fact.fact); }

    void reach(const TimedFact& cause, const TimedFact* effect) {
        const auto [entry, isNew] = effects_.try_emplace(cause, effect);
        if (isNew) waiting_.push_back(&entry->first);
    }

    std::optional<std::string> lossOf(const TimedFact& difference) const {
        if (holds(difference, faulty_)) return std::nullopt;
        for (const auto& [link, messages] : faulty_.lost) {
            if (link.time + 1 != difference.time || !messages.contains(difference.fact)) continue;
            return faulty_.faults.silences(link)
                       ? fmt::format("{} has crashed when it sends that at time {}", spellNode(link.from), link.time)
                       : fmt::format("the link from {} to {} loses that at time {}", spellNode(link.from),
                                     spellNode(link.to), link.time);
        }
        return std::nullopt;
    }

    void reachCauses(const TimedFact& difference) {
        const Run& with = holds(difference, faulty_) ? faulty_ : faultless_;
        const Run& without = holds(difference, faulty_) ? faultless_ : faulty_;
        for (const Firing& firing : rounds_.firingsFor(difference.fact.relation, difference.time)) {
            reachObstacles(firing, difference, with, without);
            // An aggregate also changes if the other run has more matches.
            if (findAggregate(rounds_.ruleOf(firing))) reachObstacles(firing, difference, without, with);
        }
    }

    /// What keeps the instances that hold in one run from holding in the other.
    void reachObstacles(const Firing& firing, const TimedFact& difference, const Run& one, const Run& other) {
        std::multimap<std::size_t, TimedFact> byCount;
        for (const Instance& instance : rounds_.instances(firing, one.history, &difference.fact)) {
            if (!rounds_.blockers(firing, instance, one.history).empty()) continue;
            std::vector<TimedFact> obstacles = rounds_.blockers(firing, instance, other.history);
            std::ranges::copy_if(instance.premises, std::back_inserter(obstacles),
                                 [&](const TimedFact& premise) { return !holds(premise, other); });
            for (const TimedFact& obstacle : obstacles) byCount.emplace(obstacles.size(), obstacle);
        }
        for (const auto& [count, obstacle] : byCount) {
            if (count == byCount.begin()->first) {
                reach(obstacle, &difference);
            } else {
                postponed_.emplace_back(obstacle, &difference);
            }
        }
    }

    /// A fact that is carried from round to round takes one clause.
    std::vector<std::string> chainTo(const TimedFact& cause) const {
        std::vector<std::string> chain;
        for (const TimedFact* first = &cause; first;) {
            const bool isPresent = holds(*first, faulty_);
            const TimedFact* last = first;
            const TimedFact* next = effects_.at(*last);
            while (next && *next == TimedFact{last->time + 1, last->fact} && holds(*next, faulty_) == isPresent)
                next = effects_.at(*(last = next));
            chain.push_back(fmt::format("`{}` {} {}", toString(first->fact), isPresent ? "holds" : "is missing",
                                        first == last ? fmt::format("at time {}", first->time)
                                                      : fmt::format("from time {} to {}", first->time, last->time)));
            first = next;
        }
        std::ranges::reverse(chain);
        return chain;
    }

    const Rounds& rounds_;
    const Run& faultless_;
    const Run& faulty_;
    /// For each difference that has been reached, the one that it causes. That is null for the goal.
    std::map<TimedFact, const TimedFact*> effects_;
    std::deque<const TimedFact*> waiting_;
    std::vector<std::pair<TimedFact, const TimedFact*>> postponed_;
};

}  // namespace

std::vector<std::string> whyGoalIsMissing(const Rounds& rounds, const Run& faultless, const Run& faulty,
                                          const Fact& goal) {
    return CauseSearch(rounds, faultless, faulty).explain({rounds.end(), goal});
}

}  // namespace perdix::simulate::lockstep
