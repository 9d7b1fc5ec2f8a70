// Each kind of decoupling has a file, with its judgement and its mechanism.
#pragma once

#include "core/language/revision.h"
#include "core/rewrite/decouple/cut.h"
#include "core/rewrite/judgement.h"

namespace perdix::rewrite {

Judgement judgeMutual(const Cut& cut);
Judgement judgeFunctional(const Cut& cut);
Judgement judgeMonotonic(const Cut& cut);
Judgement judgeStateMachine(const Cut& cut);
Judgement judgeAsymmetric(const Cut& cut);
/// The form of asymmetric decoupling in which both halves are monotonic.
Judgement judgeBothMonotonic(const Cut& cut);
Judgement judgeDecoupling(RewriteKind kind, const Cut& cut);

/// These move the rules into a new component of this name. The mechanism of `Monotonic` serves both directions.
language::Revision decoupleByForwarding(const Cut& cut, const std::string& name, const Judgement& judgement);
language::Revision decoupleMonotonic(const Cut& cut, const std::string& name, const Judgement& judgement);
language::Revision decoupleStateMachine(const Cut& cut, const std::string& name, const Judgement& judgement);
language::Revision decoupleAsymmetric(const Cut& cut, const std::string& name, const Judgement& judgement);
language::Revision decouple(const Cut& cut, const std::string& name, const Judgement& judgement);

}  // namespace perdix::rewrite
