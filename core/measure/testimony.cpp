#include "core/measure/testimony.h"

#include <map>
#include <utility>

#include "core/engine/rule_failure.h"
#include "core/simulate/present_facts.h"

namespace perdix::measure {
namespace {

using runtime::control::Sight;
using simulate::PropertyVerdict;
using simulate::RunVerdict;

/// Of all states together. A run of a few seconds can have far more than can be judged in a few seconds.
constexpr std::size_t mostFactsJudged = 20'000'000;

simulate::HeldFacts heldIn(const Testimony& testimony, const simulate::PropertyCheck& check) {
    const Deployment& deployment = check.executable()->deployment();
    simulate::HeldFacts held;
    held.addTick({});
    for (const auto& [time, sight, at, fact] : testimony) {
        // Here an input counts only once its node has taken it.
        if (sight != Sight::FirstHeld && (sight != Sight::FirstSent || !deployment[at].isClient())) continue;
        for (const Fact& seen : check.pick(fact, at)) held.add(seen, time);
    }
    return held;
}

class PresentJudge {
public:
    PresentJudge(const simulate::PropertyCheck& check, std::vector<RunVerdict>& verdicts)
        : check_(check), verdicts_(verdicts), present_(check) {}

    void judgeEachState(const Testimony& testimony, const std::stop_token& stop) {
        // Nodes start together, so the first state has the first turn of each.
        const NodeId firstInput(check_.executable()->deployment().nodes().size());
        auto next = testimony.begin();
        for (; next != testimony.end() && next->time.step == 0 && next->time.node < firstInput; ++next) take(*next);
        judgeState();
        while (next != testimony.end()) {
            const simulate::RunTime turn = next->time;
            for (; next != testimony.end() && next->time.step == turn.step && next->time.node == turn.node; ++next)
                take(*next);
            if (stop.stop_requested()) giveUp(PropertyKind::NeverNow, "the judging was interrupted");
            if (factsJudged_ > mostFactsJudged)
                giveUp(PropertyKind::NeverNow, "the run has too many states to judge; give it fewer `--seconds`");
            judgeState();
        }
        if (skippedSome_) giveUp(PropertyKind::NeverNow, "a node did not settle, so its present facts are not known");
        pass(PropertyKind::NeverNow);
    }

    void judgeLastState(bool wentQuiet) {
        if (!wentQuiet || !unsettled_.empty())
            return giveUp(PropertyKind::NeverFinally, "the run did not go quiet, so it has no final state to judge");
        catchUp();
        judge(PropertyKind::NeverFinally);
        pass(PropertyKind::NeverFinally);
    }

private:
    void take(const WitnessedFact& one) {
        switch (one.sight) {
        case Sight::FirstHeld: return;
        case Sight::FirstSent: hasNews_ = present_.addSent(one.fact, one.at) || hasNews_; return;
        case Sight::Appeared: ofNodes_[one.at].insert(one.fact); break;
        case Sight::Vanished: ofNodes_[one.at].erase(one.fact); break;
        case Sight::Unsettled: unsettled_.insert(one.at); break;
        case Sight::Settled: unsettled_.erase(one.at); break;
        }
        changed_.insert(one.at);
    }

    void catchUp() {
        for (const NodeId node : std::exchange(changed_, {})) {
            const std::set<Fact>& facts = ofNodes_[node];
            factsJudged_ += facts.size();
            hasNews_ = present_.setNode(node, {facts.begin(), facts.end()}) || hasNews_;
        }
    }

    void judgeState() {
        skippedSome_ = skippedSome_ || !unsettled_.empty();
        if (!unsettled_.empty() || open(PropertyKind::NeverNow).empty()) return;
        catchUp();
        if (std::exchange(hasNews_, false)) judge(PropertyKind::NeverNow);
    }

    void judge(PropertyKind kind) {
        const std::set<Fact> facts = present_.all();
        factsJudged_ += facts.size();
        for (RunVerdict* verdict : open(kind)) {
            try {
                simulate::PropertyResult result = check_.judge(*verdict->property, engine::sourceOf(facts));
                if (result.isFlaw()) *verdict = {std::move(result)};
            } catch (const LimitFailure& failure) {
                verdict->limit = failure.diagnostic();
            }
        }
    }

    std::vector<RunVerdict*> open(PropertyKind kind) {
        std::vector<RunVerdict*> found;
        for (RunVerdict& verdict : verdicts_) {
            if (verdict.property->kind == kind && verdict.verdict == PropertyVerdict::Undecided && !verdict.limit)
                found.push_back(&verdict);
        }
        return found;
    }

    void pass(PropertyKind kind) {
        for (RunVerdict* verdict : open(kind)) verdict->verdict = PropertyVerdict::Held;
    }

    void giveUp(PropertyKind kind, const std::string& reason) {
        for (RunVerdict* verdict : open(kind)) verdict->limit = {Severity::Error, verdict->property->range, reason};
    }

    const simulate::PropertyCheck& check_;
    std::vector<RunVerdict>& verdicts_;
    simulate::PresentFacts present_;
    std::map<NodeId, std::set<Fact>> ofNodes_;
    /// The nodes whose facts `present_` has yet to get.
    std::set<NodeId> changed_;
    std::set<NodeId> unsettled_;
    /// The properties can tell this state from the last one that was judged.
    bool hasNews_ = true;
    bool skippedSome_ = false;
    std::size_t factsJudged_ = 0;
};

}  // namespace

std::vector<RunVerdict> judgeTestimony(const simulate::PropertyCheck& check, const Testimony& testimony, bool wentQuiet,
                                       const std::stop_token& stop) {
    std::vector<RunVerdict> verdicts = simulate::judgeRun(check, heldIn(testimony, check));
    PresentJudge judge(check, verdicts);
    judge.judgeEachState(testimony, stop);
    judge.judgeLastState(wentQuiet);
    return verdicts;
}

}  // namespace perdix::measure
