#pragma once

#include "core/rewrite/cut.h"
#include "core/rewrite/judgement.h"

namespace perdix {

Judgement judgeMutual(const Cut& cut);
Judgement judgeFunctional(const Cut& cut);
Judgement judgeDecoupling(RewriteKind kind, const Cut& cut);

/// Moves the rules into a new component, redirects the messages that only they read, and forwards the rest.
Program decouple(const Cut& cut, const std::string& name, RewriteKind kind);

/// Adds `r@me(x) :~ r(x), self(me)` to one component, redirected to the other. If the relation cannot keep its name on
/// the way, it takes a fresh one, and a rule of the receiver gives the old one back.
void addForwarding(const Relation& relation, bool keepsName, Component& from, Component& to, Names& taken);

}  // namespace perdix
