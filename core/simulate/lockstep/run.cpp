#include "core/simulate/lockstep/run.h"

#include <fmt/format.h>

#include "core/engine/rule_failure.h"

namespace perdix::simulate::lockstep {
namespace {

/// Whether the conclusion gets to its place. If it does not, the run records why.
bool arrives(const Rounds& rounds, const Firing& firing, const Conclusion& conclusion, Run& run) {
    if (!conclusion.sender) return true;
    const std::optional<Link> link = rounds.linkOf(conclusion);
    if (link && !run.faults.cuts(*link)) return true;
    if (link) {
        run.lost[*link].insert(conclusion.head.fact);
    } else if (!run.strays.contains(firing.clause)) {
        run.strays[firing.clause] = {
            Severity::Warning, rounds.ruleOf(firing).range,
            fmt::format("`{}` from {} never arrives, since its sender or its receiver is not among the nodes",
                        toString(conclusion.head.fact), toString(*conclusion.sender))};
    }
    return false;
}

void playStage(const Rounds& rounds, const Stage& stage, Run& run) {
    bool grew = true;
    for (int passes = 0; grew && (passes == 0 || stage.isRecursive); ++passes) {
        rounds.limitPasses(stage, passes);
        grew = false;
        for (const Firing& firing : stage.firings) {
            for (Conclusion& conclusion : rounds.conclusions(firing, run.history)) {
                if (!arrives(rounds, firing, conclusion, run)) continue;
                grew = run.history[conclusion.head.time].insert(std::move(conclusion.head.fact)).second || grew;
            }
        }
    }
}

/// ", which loses `a` and `b`", or nothing.
std::string costOf(const std::set<Fact>& messages) {
    constexpr std::size_t mostNamed = 3;
    std::vector<std::string> texts;
    texts.reserve(messages.size());
    for (const Fact& message : messages) texts.push_back(fmt::format("`{}`", toString(message)));
    return texts.empty() ? "" : ", which loses " + listInWords(std::move(texts), mostNamed);
}

}  // namespace

Run play(const Rounds& rounds, Faults faults) {
    Run run{std::move(faults), History(rounds.end() + 1)};
    for (const auto& [node, crashTime] : run.faults.crashes) {
        const std::vector<Fact> facts = rounds.crashFacts(node, crashTime);
        for (Time time = 1; time <= rounds.end(); ++time) run.history[time].insert(facts.begin(), facts.end());
    }
    try {
        constexpr std::size_t stagesBetweenLooks = 32;
        for (std::size_t played = 0; const Stage& stage : rounds.stages()) {
            if (++played % stagesBetweenLooks == 0) rounds.limitMemory();
            playStage(rounds, stage, run);
        }
    } catch (const LimitFailure&) {
        throw;
    } catch (const RuleFailure& failure) {
        run.failure = failure.diagnostic();
    }
    return run;
}

std::vector<Fact> finalFacts(const Run& run, std::string_view relation) {
    std::vector<Fact> facts;
    for (const Fact& fact : run.history.back()) {
        if (fact.relation == relation) facts.push_back(fact);
    }
    return facts;
}

Fact preconditionOf(Fact goal) {
    return {std::string(language::preName), std::move(goal.values)};
}

std::vector<Fact> brokenGoals(const Run& run, std::vector<Fact> goals) {
    const std::set<Fact>& last = run.history.back();
    std::erase_if(goals, [&](const Fact& goal) {
        return run.failure || last.contains(goal) || !last.contains(preconditionOf(goal));
    });
    return goals;
}

std::vector<std::string> describeFaults(const Run& run) {
    std::multimap<Time, std::string> byTime;
    for (const auto& [node, time] : run.faults.crashes) {
        std::set<Fact> messages;
        for (const auto& [link, facts] : run.lost) {
            if (link.from == node && link.time >= time) messages.insert(facts.begin(), facts.end());
        }
        byTime.emplace(time, fmt::format("{} crashes at time {}{}", spellNode(node), time, costOf(messages)));
    }
    for (const Link& link : run.faults.losses) {
        const auto lost = run.lost.find(link);
        byTime.emplace(link.time,
                       fmt::format("the link from {} to {} fails at time {}{}", spellNode(link.from),
                                   spellNode(link.to), link.time, lost == run.lost.end() ? "" : costOf(lost->second)));
    }
    std::vector<std::string> clauses;
    clauses.reserve(byTime.size());
    for (auto& [time, clause] : byTime) clauses.push_back(std::move(clause));
    return clauses;
}

}  // namespace perdix::simulate::lockstep
