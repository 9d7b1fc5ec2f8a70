// Mutually independent decoupling: two halves that never touch can run on two nodes.
//
//   .component a                        .component a
//   x@c(n) :~ p(n), client(c)     =>    x@c(n) :~ p(n), client(c)
//   y@c(n) :~ q(n), client(c)           .component b for a
//                                       y@c(n) :~ q(n), client(c)      and `q` is now sent to `b`
//
// A relation that both halves read is excluded because they would see its facts at different moments: one half could
// acknowledge a write that the other, asked later, has not yet seen.
#include <fmt/format.h>

#include "core/rewrite/decouple/cut_conditions.h"
#include "core/rewrite/decouple/decoupling.h"

namespace perdix::rewrite {
namespace {

Objections batchesSplit(const Cut& cut) {
    for (const RelationId id : cut.needed()) {
        if (!cut.usage(id).stream || !cut.isForwarded(id)) continue;
        return {{fmt::format("both halves would read from the batches of `{}`, and each batch must go to one node",
                             cut.program().component(*cut.usage(id).stream).name),
                 cut.moving(cut.usage(id).readers)}};
    }
    return {};
}

}  // namespace

Judgement judgeMutual(const Cut& cut) {
    Judgement judgement = beginJudgement(RewriteKind::Mutual, cut.analyses(), cut.component());
    judgement.rules = cut.moving();
    judgement.record(Condition::NoCommonRelation, alsoUsedByStaying(cut, &RelationUsage::readers, "also reads"));
    judgement.record(Condition::MovingReadsNothingStaying, alsoUsedByStaying(cut, &RelationUsage::derivers, "derives"));
    judgement.record(Condition::StayingReadsNothingMoved, stayingReadsMoved(cut));
    judgement.record(Condition::BundlesStayWhole, bundlesSplit(cut));
    if (Objections split = batchesSplit(cut); !split.empty())
        judgement.record(Condition::BatchesStayInOrder, std::move(split));
    if (!judgement.holds()) return judgement;
    judgement.record(Condition::MessagesStillCollapse, messagesNoLongerCollapse(cut, Crossing::Forwarded));
    judgement.record(Condition::LogBeforeMessages, messagesOvertakeLog(cut, Crossing::Forwarded));
    return judgement;
}

}  // namespace perdix::rewrite
