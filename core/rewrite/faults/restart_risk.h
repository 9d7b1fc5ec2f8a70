// Whether the nodes that a step makes still recover from a restart as the one node did.
//
// A restart stops all of them at once, and loses what they had in flight to each other. That is as if the original had
// never got those inputs, or had had its messages lost, unless one of two things happens:
//
//   a tear   One turn of the original writes logs on two nodes, and the restart comes between the two.
//   a split  The first tick after the restart, which has all recovered facts, is spread over several nodes or ticks. It
//            then sends a message twice, or acts on a part of those facts.
//
// Each function gives the reason why that may happen, as a clause with names in backticks.
#pragma once

#include "core/rewrite/decouple/cut.h"
#include "core/rewrite/judgement.h"

namespace perdix::rewrite {

/// The relations that have facts after a restart: the logged ones, and `restarted()`.
std::set<RelationId> recoveredBy(const Analyses& analyses, ComponentId component);

std::optional<std::string> restartRiskOf(const Cut& cut, RewriteKind kind);
std::optional<std::string> restartRiskOf(const Analyses& analyses, ComponentId partitioned,
                                         const std::map<RelationId, KeyFunction>& keys, bool isPartial);

}  // namespace perdix::rewrite
