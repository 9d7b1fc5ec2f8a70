#include "core/engine/evaluate/dispatcher.h"

namespace perdix::engine {

Dispatcher::Dispatcher(const OutboxPlan& plan, Store& store, bool linksAreReliable)
    : plan_(plan),
      deployment_(store.deployment),
      messages_(store.tables[plan.messages]),
      linksAreReliable_(linksAreReliable) {}

bool Dispatcher::matters(RowNumber row) const {
    return !plan_.repeatsDroppable && !deployment_.isClient(messages_.rows[row].back());
}

inline void Dispatcher::emit(RowNumber row, bool repeat, TickSink& sink) const {
    const Row cells = messages_.rows[row];
    sink.send(plan_.channel, NodeId(cells.back()), cells.first(cells.size() - 1), repeat);
}

bool Dispatcher::send(TickKind tickKind, TickSink& sink) {
    if (messages_.plan().retention == Retention::Wiped) {
        for (RowNumber row = 0; row < messages_.rows.size(); ++row) emit(row, false, sink);
        return false;
    }
    if (tickKind.waking && (!linksAreReliable_ || repeatsMatter())) repeatStanding(sink);
    for (const RowNumber row : messages_.touched()) sendUnlessStanding(row, tickKind.settled, sink);
    messages_.rollOver();
    return !messages_.touched().empty();
}

void Dispatcher::repeatStanding(TickSink& sink) const {
    constexpr Marks stillStanding = mark::standing | mark::holds;
    for (RowNumber row = 0; row < messages_.rows.size(); ++row) {
        if ((messages_.rows.marks(row) & stillStanding) == stillStanding && (!linksAreReliable_ || matters(row)))
            emit(row, true, sink);
    }
}

void Dispatcher::sendUnlessStanding(RowNumber row, bool settled, TickSink& sink) {
    Marks& marks = messages_.rows.marks(row);
    const bool holds = (marks & mark::holds) != 0;
    marks &= ~mark::pinned;
    if (holds == ((marks & mark::standing) != 0)) return;
    const bool staysTrue = (marks & mark::held) != 0 && (marks & mark::thisTick) == 0;
    if (holds ? !linksAreReliable_ || !staysTrue || matters(row) : settled && matters(row)) emit(row, false, sink);
    marks ^= settled ? mark::standing : mark::pinned;
    if (settled && matters(row)) holds ? ++standingThatMatter_ : --standingThatMatter_;
}

}  // namespace perdix::engine
