#include "core/simulate/run_properties.h"

#include <algorithm>

#include "core/engine/rule_failure.h"
#include "core/simulate/state_properties.h"

namespace perdix::simulate {
namespace {

/// Nodes start together, and in step.
RunTime withCommonStart(RunTime time) {
    if (time.step == 0) time.node = {};
    return time;
}

class RunJudge {
public:
    RunJudge(const PropertyCheck& check, const HeldFacts& held) : check_(check), held_(held) {
        for (auto& [time, facts] : held.byTime()) news_.push_back({time, std::move(facts)});
    }

    RunVerdict judge(const SafetyProperty& property) const {
        if (readsPresentFacts(property)) return {{&property, PropertyVerdict::Undecided}};
        try {
            RunVerdict verdict = check_.isMonotone(property) ? judgeFromEnd(property) : judgeFromStart(property);
            if (property.kind == PropertyKind::Sometimes && verdict.verdict != PropertyVerdict::Failed)
                verdict.verdict = verdict.isFlaw() ? PropertyVerdict::Held : PropertyVerdict::Undecided;
            return verdict;
        } catch (const LimitFailure& failure) {
            return {{&property, PropertyVerdict::Undecided}, 0, failure.diagnostic()};
        }
    }

private:
    struct News {
        RunTime time;
        std::vector<const Fact*> facts;
    };

    RunVerdict judgeAt(const SafetyProperty& property, const News& news, const language::Bindings& given = {}) const {
        return {check_.judge(property, held_.until(news.time), given), news.time.step};
    }

    /// A flaw of a monotone property stays, so bisection finds where it begins.
    RunVerdict judgeFromEnd(const SafetyProperty& property) const {
        const auto holdsAt = [&](const News& news) { return !judgeAt(property, news).isFlaw(); };
        if (news_.empty() || holdsAt(news_.back())) return {{&property}};
        return judgeAt(property, *std::ranges::partition_point(news_, holdsAt));
    }

    RunVerdict judgeFromStart(const SafetyProperty& property) const {
        for (const News& news : news_) {
            for (const language::Bindings& lead : leadsIn(news, property)) {
                // The whole body has the last word, since a match goes before a failed calculation.
                if (judgeAt(property, news, lead).isFlaw()) return judgeAt(property, news);
            }
        }
        return {{&property}};
    }

    /// Where to look for new matches. After the first tick, each has a new fact in one of its positive atoms.
    std::vector<language::Bindings> leadsIn(const News& news, const SafetyProperty& property) const {
        constexpr std::size_t mostLeads = 16;
        const auto everywhere = [] { return std::vector<language::Bindings>(1); };
        if (&news == news_.data() || check_.readsObserver(property)) return everywhere();
        std::vector<language::Bindings> leads;
        for (const Atom* atom : atomsOf(property.body)) {
            if (atom->negated || !atom->relation()) continue;
            for (const Fact* fact : news.facts) {
                if (!check_.program().relations[*atom->relation()].admits(*fact)) continue;
                const Rule lead = engine::demanding({.variableTypes = property.variableTypes}, argumentsOf(*atom),
                                                    {fact->values.begin(), fact->values.end()});
                leads.push_back(engine::fixedBy(lead, literalsOf(lead.body)));
                if (leads.size() > mostLeads) return everywhere();
            }
        }
        return leads;
    }

    const PropertyCheck& check_;
    const HeldFacts& held_;
    std::vector<News> news_;
};

void addCrashes(const PropertyCheck& check, NodeId id, const NodeTrace& node, HeldFacts& held) {
    const std::optional<Fact> crashed = check.pickCrash(id);
    if (!crashed) return;
    for (const Restart& restart : node.restarts) {
        if (restart.stoppedStep < restart.step) held.add(*crashed, {restart.stoppedStep, id, restart.tick});
    }
    if (node.stoppedStep) held.add(*crashed, {*node.stoppedStep, id, node.ticks.size()});
}

HeldFacts heldIn(const Trace& trace, const PropertyCheck& check) {
    const Deployment& deployment = trace.executable->deployment();
    HeldFacts held;
    const auto add = [&](const Fact& fact, NodeId at, RunTime time) {
        for (const Fact& seen : check.pick(fact, at)) held.add(seen, time);
    };
    for (const NodeId id : trace.nodes.ids()) {
        const NodeTrace& node = trace.nodes[id];
        if (deployment[id].isClient()) continue;
        if (!node.ticks.empty()) held.addTick({node.ticks.front().step, id, 0});
        for (const auto& [fact, spans] : node.spans)
            add(fact, id, {node.ticks[spans.front().first].step, id, spans.front().first});
        addCrashes(check, id, node, held);
    }
    // An output counts from when it is sent.
    for (const MessageId id : trace.messages.ids()) {
        const Message& message = trace.messages[id];
        if (!deployment[message.to].isClient()) continue;
        for (const Fact& fact : trace.factsOf(id))
            add(fact, message.to, {message.sentStep, message.from, message.sentTick});
    }
    return held;
}

}  // namespace

void HeldFacts::add(const Fact& fact, RunTime time) {
    addTick(time);
    RunTime& first = firstTimes_.try_emplace(fact, withCommonStart(time)).first->second;
    first = std::min(first, withCommonStart(time));
}

void HeldFacts::addTick(RunTime time) {
    if (!firstTick_ || withCommonStart(time) < *firstTick_) firstTick_ = withCommonStart(time);
}

std::map<RunTime, std::vector<const Fact*>> HeldFacts::byTime() const {
    std::map<RunTime, std::vector<const Fact*>> news;
    if (firstTick_) news.try_emplace(*firstTick_);
    for (const auto& [fact, time] : firstTimes_) news[time].push_back(&fact);
    return news;
}

engine::FactSource HeldFacts::until(RunTime time) const {
    return [this, time](const language::FactPattern& pattern) {
        std::vector<Fact> like;
        const Fact prefix = engine::prefixOf(pattern);
        for (auto entry = firstTimes_.lower_bound(prefix);
             entry != firstTimes_.end() && engine::beginsWith(entry->first, prefix); ++entry) {
            if (entry->second <= time && pattern.matches(entry->first)) like.push_back(entry->first);
        }
        return like;
    };
}

std::vector<RunVerdict> judgeRun(const PropertyCheck& check, const HeldFacts& held) {
    const RunJudge judge(check, held);
    std::vector<RunVerdict> verdicts;
    verdicts.reserve(check.properties().size());
    for (const SafetyProperty* property : check.properties()) verdicts.push_back(judge.judge(*property));
    return verdicts;
}

std::vector<RunVerdict> judgeRun(const PropertyCheck& check, const Trace& trace) {
    std::vector<RunVerdict> verdicts = judgeRun(check, heldIn(trace, check));
    judgeStates(check, trace, verdicts);
    return verdicts;
}

std::vector<RunVerdict> judgeRun(const Trace& trace) {
    if (trace.executable->program().syntax.properties.empty()) return {};
    return judgeRun(PropertyCheck(trace.executable), trace);
}

}  // namespace perdix::simulate
