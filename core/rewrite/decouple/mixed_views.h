// After a state-machine decoupling, what one input changes in the two halves reaches the new node a batch apart:
//
//   size(1) :+ put(_)                          stays, and arrives in the batch after that of `put`
//   seats(k) :+ put(k)                         moves, and holds a tick after the batch of `put`
//   each(10 / k) :- seats(k), !size(_)         so this rule sees a state that the original never had
//
// No message follows from that, since a state machine sends only on an input. But the rule could fail, or write a log.
#pragma once

#include "core/rewrite/conditions.h"
#include "core/rewrite/decouple/cut.h"

namespace perdix::rewrite {

/// Whether firing in a state that the original never had would leave a trace: a logged fact, or a failed calculation.
bool logsOrMayFail(const Cut& cut, const Rule& rule);

/// `copied` is the state that travels from the staying half as its changes.
Objections harmOfMixedViews(const Cut& cut, const analysis::Idleness& staying, const analysis::Idleness& moving,
                            const std::set<RelationId>& copied);

}  // namespace perdix::rewrite
