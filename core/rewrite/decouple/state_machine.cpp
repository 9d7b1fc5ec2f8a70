// State-machine decoupling: rules that act only on input can replay the ticks of the staying half, later.
//
//   .component a                                .component a
//   ack@c() :~ set(), …                   =>    ack@c() :~ set(), …       and each tick's `set` and `get` go to `b`
//   flag() :- set();  .persist flag             .component b for a        in a numbered batch
//   answer@c(1) :~ get(), flag(), …             flag() :- set();  .persist flag;  answer@c(1) :~ get(), flag(), …
//
// Rules that act in a tick without input are excluded because the new node has such ticks at other moments. For the
// same reason it sees states that the original never had, which must do no harm (late_start.h, mixed_views.h).
#include <algorithm>

#include "core/analysis/induction/idle_proofs.h"
#include "core/rewrite/decouple/cut_conditions.h"
#include "core/rewrite/decouple/decoupling.h"
#include "core/rewrite/decouple/division.h"
#include "core/rewrite/decouple/late_start.h"
#include "core/rewrite/decouple/mixed_views.h"

namespace perdix::rewrite {
namespace {

/// What the moving half gets from the staying half, by the way in which it travels.
struct Crossings {
    /// `inputs` are sent as they are, and `state` as its changes.
    analysis::Environment batched;
    /// The moving half works these out for itself.
    std::set<RelationId> constant;

    analysis::Environment all() const {
        analysis::Environment environment = batched;
        environment.state.insert(constant.begin(), constant.end());
        return environment;
    }
};

Crossings crossingsOf(const Cut& cut, const analysis::Idleness& staying) {
    Crossings crossings;
    for (const RelationId id : cut.needed()) {
        if (!cut.usage(id).isInput() && staying.deriversOf(id).empty()) continue;
        if (cut.lifetimes().of(id).constant) {
            crossings.constant.insert(id);
        } else {
            (staying.needsInput(id) ? crossings.batched.inputs : crossings.batched.state).insert(id);
        }
    }
    return crossings;
}

void mirrorConstant(const Cut& cut, RelationId relation, std::set<RelationId>& seen, Division& division) {
    if (!seen.insert(relation).second) return;
    for (const RuleRef ref : cut.staying(cut.usage(relation).derivers)) {
        division.mirror(ref);
        for (const Atom* atom : cut.program().dynamicAtoms(cut.program().rule(ref)))
            mirrorConstant(cut, *atom->relation(), seen, division);
    }
}

void sendChanges(const Cut& cut, RelationId relation, Division& division) {
    RuleWriter writer = division.writerFor(relation, language::RuleRole::Mirror);
    writer.write(division.half(Half::Staying), R"(
        # Finds how `${r}` has changed since the last tick.
        ${before}(${x}) :+ ${r}(${x})
        ${added}(${x}) :- ${r}(${x}), !${before}(${x}))");
    writer.bind("in", division.batch(writer["added"], writer, Half::Staying));
    const auto keepsIt = [&](RuleRef ref) { return isPersistence(cut.program().rule(ref)); };
    if (std::ranges::any_of(cut.staying(cut.usage(relation).derivers), keepsIt)) {
        writer.write(division.half(Half::Moving), R"(
            # A copy of `${r}`, which only grows.
            ${r}(${x}) :- ${in}(${x})
            ${r}(${x}) :+ ${r}(${x}))");
        return;
    }
    writer.write(division.half(Half::Staying), "${removed}(${x}) :- ${before}(${x}), !${r}(${x})");
    writer.bind("out", division.batch(writer["removed"], writer, Half::Staying));
    writer.write(division.half(Half::Moving), R"(
        # A copy of `${r}`, kept up to date by its changes.
        ${r}(${x}) :- ${in}(${x})
        ${r}(${x}) :- ${copy}(${x}), !${out}(${x})
        ${copy}(${x}) :+ ${in}(${x})
        ${copy}(${x}) :+ ${copy}(${x}), !${out}(${x}))");
}

Judgement judgeWith(const Cut& cut, const analysis::Idleness& staying, const Crossings& crossings) {
    Judgement judgement = beginJudgement(RewriteKind::StateMachine, cut.analyses(), cut.component());
    judgement.rules = cut.moving();
    const analysis::Idleness moving(cut.analyses(), cut.component(), judgement.rules, crossings.all());
    judgeStateMachine(cut.program(), moving, judgement.rules, judgement);
    judgement.record(Condition::StayingReadsNothingMoved, stayingReadsMoved(cut));
    // Only for a state machine is it enough to look at the start, and between two batches.
    if (judgement.meets(Condition::StateMachine)) {
        Objections early = harmOfLateStart(cut, moving, crossings.batched.state);
        std::ranges::move(harmOfMixedViews(cut, staying, moving, crossings.batched.state), std::back_inserter(early));
        judgement.record(Condition::StartsAlike, std::move(early));
    }
    if (!judgement.holds()) return judgement;
    judgement.record(Condition::MessagesStillCollapse, messagesNoLongerCollapse(cut, Crossing::Batched));
    judgement.record(Condition::LogBeforeMessages, messagesOvertakeLog(cut, Crossing::Batched));
    return judgement;
}

/// State that induction shows to need an input may travel as an input too, if the moving rules need that.
std::pair<Crossings, Judgement> bestCrossingsOf(const Cut& cut) {
    const analysis::Idleness staying(cut.analyses(), cut.component(), cut.staying(),
                                     analysis::ownInputs(cut.analyses(), cut.component()));
    Crossings crossings = crossingsOf(cut, staying);
    Judgement judgement = judgeWith(cut, staying, crossings);
    if (judgement.holds() || !judgement.meets(Condition::StayingReadsNothingMoved))
        return {std::move(crossings), std::move(judgement)};
    const std::size_t moved = std::erase_if(crossings.batched.state, [&](RelationId id) {
        return analysis::IdleProofs(staying).needsInput(id) && crossings.batched.inputs.insert(id).second;
    });
    if (moved > 0) judgement = judgeWith(cut, staying, crossings);
    return {std::move(crossings), std::move(judgement)};
}

}  // namespace

Judgement judgeStateMachine(const Cut& cut) {
    return bestCrossingsOf(cut).second;
}

language::Revision decoupleStateMachine(const Cut& cut, const std::string& name, const Judgement& judgement) {
    Division division(cut, name, judgement, {});
    const Crossings crossings = bestCrossingsOf(cut).first;
    for (const RelationId id : crossings.batched.inputs) {
        RuleWriter writer = division.writerFor(id, language::RuleRole::Alias);
        writer.bind("in", division.batch(writer["r"], writer, Half::Staying));
        writer.write(division.half(Half::Moving), R"(
            # `${r}` comes in batches.
            ${r}(${x}) :- ${in}(${x}))");
    }
    for (const RelationId id : crossings.batched.state) sendChanges(cut, id, division);
    std::set<RelationId> mirrored;
    for (const RelationId id : crossings.constant) mirrorConstant(cut, id, mirrored, division);
    return division.finish();
}

}  // namespace perdix::rewrite
