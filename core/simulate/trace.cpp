#include "core/simulate/trace.h"

#include <algorithm>

#include "core/engine/plan.h"

namespace perdix {
namespace {

std::optional<TickSpan> spanAround(const std::vector<TickSpan>& spans, Tick tick) {
    const auto span = std::ranges::lower_bound(spans, tick, {}, &TickSpan::last);
    return span != spans.end() && span->first <= tick ? std::optional(*span) : std::nullopt;
}

}  // namespace

bool NodeTrace::isDownAt(std::size_t step) const {
    return (stoppedStep && *stoppedStep <= step) || std::ranges::any_of(restarts, [&](const Restart& restart) {
               return restart.stoppedStep <= step && step < restart.step;
           });
}

const Restart* NodeTrace::restartAt(Tick tick) const {
    const auto found = std::ranges::find(restarts, tick, &Restart::tick);
    return found == restarts.end() ? nullptr : &*found;
}

Tick NodeTrace::startBefore(Tick tick) const {
    const auto later = std::ranges::upper_bound(restarts, tick, {}, &Restart::tick);
    return later == restarts.begin() ? 0 : (later - 1)->tick;
}

std::optional<TickSpan> NodeTrace::spanOf(const Fact& fact, Tick tick) const {
    const auto found = spans.find(fact);
    return found == spans.end() ? std::nullopt : spanAround(found->second, tick);
}

std::vector<Fact> NodeTrace::factsAt(Tick tick, const std::string& relation) const {
    std::vector<Fact> facts;
    for (auto entry = spans.lower_bound({relation, {}}); entry != spans.end(); ++entry) {
        if (!relation.empty() && entry->first.relation != relation) break;
        if (spanAround(entry->second, tick)) facts.push_back(entry->first);
    }
    return facts;
}

Fact Trace::labelOf(MessageId id) const {
    return {factsOf(id).back().relation, messages[id].values};
}

bool Trace::isResent(MessageId id) const {
    const Message& message = messages[id];
    const Deployment& deployment = executable->deployment();
    return deployment.isReliable(message.from, message.to) &&
           executable->plan(*deployment[message.to].component).inboxes[message.channel].isRead();
}

}  // namespace perdix
