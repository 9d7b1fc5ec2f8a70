// The conditions that several kinds of rewrite share. Each gives the ways in which it is broken.
#pragma once

#include "core/rewrite/cut.h"
#include "core/rewrite/judgement.h"

namespace perdix {

using Objections = std::vector<Objection>;

/// Starts a judgement with the conditions that every decoupling and partitioning has.
Judgement beginJudgement(RewriteKind kind, const Analyses& analyses, ComponentId component);

Objections stayingReadsMoved(const Cut& cut);
Objections bundlesSplit(const Cut& cut);
/// These two expect a moving half that reads one forwarded fact at a time, if any.
Objections messagesNoLongerCollapse(const Cut& cut);
Objections messagesOvertakeLog(const Cut& cut);

}  // namespace perdix
