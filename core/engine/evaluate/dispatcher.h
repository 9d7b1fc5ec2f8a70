#pragma once

#include "core/engine/store/store.h"
#include "core/engine/tick_sink.h"

namespace perdix::engine {

/// What a tick was, as far as sending cares.
struct TickKind {
    /// It had no input, and left the carried state as it was.
    bool settled = false;
    /// It had no input, and the node was settled before it.
    bool waking = false;
};

/// Sends one channel's messages.
///
/// A message that holds when the node settles is *standing*. It is sent again only when a settled node is woken, or two
/// nodes could keep each other busy for ever. One that stops being true is sent a last time, for the copies that were
/// held back. Only messages that are not standing are looked at in an ordinary tick.
class Dispatcher {
public:
    Dispatcher(const OutboxPlan& plan, Store& store, bool linksAreReliable);

    TableId table() const { return plan_.messages; }
    /// Also rolls the table over. Says whether the next tick must look at it again.
    bool send(TickKind tickKind, TickSink& sink);
    /// Whether a receiver could tell if the standing messages were never sent again.
    bool repeatsMatter() const { return standingThatMatter_ > 0; }
    /// For when the table has been emptied.
    void forget() { standingThatMatter_ = 0; }

private:
    bool matters(RowNumber row) const;
    void emit(RowNumber row, bool repeat, TickSink& sink) const;
    void repeatStanding(TickSink& sink) const;
    void sendUnlessStanding(RowNumber row, bool settled, TickSink& sink);

    const OutboxPlan& plan_;
    const Deployment& deployment_;
    Ledger& messages_;
    bool linksAreReliable_;
    std::size_t standingThatMatter_ = 0;
};

}  // namespace perdix::engine
