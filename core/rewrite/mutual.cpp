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

#include "core/rewrite/conditions.h"
#include "core/rewrite/decoupling.h"
#include "core/rewrite/naming.h"

namespace perdix {
namespace {

/// The needed relations that staying rules also read, or else derive.
Objections alsoUsedByStaying(const Cut& cut, std::vector<RuleRef> RelationUsage::* users, std::string_view verb) {
    const CheckedProgram& program = cut.program();
    Objections objections;
    for (const RelationId id : cut.needed()) {
        const std::vector<RuleRef> staying = cut.staying(cut.usage(id).*users);
        if (staying.empty()) continue;
        const RuleRef moving = cut.moving(cut.usage(id).readers).front();
        objections.push_back(
            {fmt::format("{} would move and reads `{}`, which {} {} and would stay", mention(program, moving),
                         program.relations[id].name, mention(program, staying.front()), verb),
             {moving, staying.front()},
             fmt::format("move {} too", mention(program, staying))});
    }
    return objections;
}

}  // namespace

Judgement judgeMutual(const Cut& cut) {
    Judgement judgement = beginJudgement(RewriteKind::Mutual, cut.analyses(), cut.component());
    judgement.rules = cut.moving();
    judgement.record(Condition::NoCommonRelation, alsoUsedByStaying(cut, &RelationUsage::readers, "also reads"));
    judgement.record(Condition::MovingReadsNothingStaying, alsoUsedByStaying(cut, &RelationUsage::derivers, "derives"));
    judgement.record(Condition::StayingReadsNothingMoved, stayingReadsMoved(cut));
    judgement.record(Condition::BundlesStayWhole, bundlesSplit(cut));
    if (!judgement.holds()) return judgement;
    judgement.record(Condition::MessagesStillCollapse, messagesNoLongerCollapse(cut));
    judgement.record(Condition::LogBeforeMessages, messagesOvertakeLog(cut));
    return judgement;
}

}  // namespace perdix
