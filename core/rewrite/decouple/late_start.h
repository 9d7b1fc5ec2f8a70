// After a state-machine decoupling, the new node starts before the first batch has brought the state that the staying
// half has from its own start:
//
//   commit(0)                          stays
//   applied(k) :+ commit(k)            moves, and catches up when the batch comes
//   hello@c() :~ !commit(_), …         would be sent, though the original never sends it
//
// So the new node must send, log and divide nothing that depends on the missing state. And the tick of the first batch
// must then do just what the original's first tick did.
#pragma once

#include "core/rewrite/conditions.h"
#include "core/rewrite/decouple/cut.h"

namespace perdix::rewrite {

/// `copied` is the part of the environment's state that travels from the staying half as its changes.
Objections harmOfLateStart(const Cut& cut, const analysis::Idleness& moving, const std::set<RelationId>& copied);

}  // namespace perdix::rewrite
