#include "core/rewrite/decouple/decoupling.h"

#include "core/rewrite/decouple/division.h"

namespace perdix::rewrite {

Judgement judgeDecoupling(RewriteKind kind, const Cut& cut) {
    switch (kind) {
    case RewriteKind::Mutual: return judgeMutual(cut);
    case RewriteKind::Monotonic: return judgeMonotonic(cut);
    case RewriteKind::StateMachine: return judgeStateMachine(cut);
    case RewriteKind::Asymmetric: return judgeAsymmetric(cut);
    default: return judgeFunctional(cut);
    }
}

language::Revision decouple(const Cut& cut, const std::string& name, const Judgement& judgement) {
    switch (judgement.kind) {
    case RewriteKind::Monotonic: return decoupleMonotonic(cut, name, judgement);
    case RewriteKind::StateMachine: return decoupleStateMachine(cut, name, judgement);
    case RewriteKind::Asymmetric: return decoupleAsymmetric(cut, name, judgement);
    default: return decoupleByForwarding(cut, name, judgement);
    }
}

language::Revision decoupleByForwarding(const Cut& cut, const std::string& name, const Judgement& judgement) {
    Division division(cut, name, judgement, cut.takenInputs());
    for (const RelationId id : cut.needed()) {
        if (cut.isForwarded(id)) division.forward(id, Half::Staying);
    }
    return division.finish();
}

}  // namespace perdix::rewrite
