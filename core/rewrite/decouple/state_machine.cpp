// State-machine decoupling: rules that act only on input can replay the ticks of the staying half, later.
//
//   .component a                                .component a
//   ack@c() :~ set(), …                   =>    ack@c() :~ set(), …       and each tick's `set` and `get` go to `b`
//   flag() :- set();  .persist flag             .component b for a        in a numbered batch
//   answer@c(1) :~ get(), flag(), …             flag() :- set();  .persist flag;  answer@c(1) :~ get(), flag(), …
//
// Rules that act in a tick without input are excluded because the new node has such ticks at other moments. For the
// same reason it may not act at its start on state that the staying half has from its own start: that has not arrived
// yet.
#include <fmt/format.h>

#include <algorithm>

#include "core/rewrite/decouple/cut_conditions.h"
#include "core/rewrite/decouple/decoupling.h"
#include "core/rewrite/decouple/division.h"
#include "core/rewrite/decouple/mixed_views.h"
#include "core/rewrite/naming.h"

namespace perdix::rewrite {
namespace {

/// What the moving half gets from the staying half, by the way in which it travels.
struct Crossings {
    /// `inputs` are sent as they are, and `state` as its changes.
    analysis::Environment batched;
    /// The moving half works these out for itself.
    std::set<RelationId> constant;
};

Crossings crossingsOf(const Cut& cut) {
    const analysis::Idleness staying(cut.analyses(), cut.component(), cut.staying(),
                                     analysis::ownInputs(cut.analyses(), cut.component()));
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

/// Follows state that the staying half has from its start, through the moving rules that need no input.
Objections actsOnStartingState(const Cut& cut, const analysis::Idleness& moving, const Crossings& crossings) {
    Objections objections;
    for (const RelationId source : crossings.batched.state) {
        std::set<RelationId> seen{source};
        std::vector<RelationId> waiting;
        if (cut.lifetimes().of(source).spontaneous) waiting.push_back(source);
        while (!waiting.empty()) {
            const std::vector<RuleRef> readers = cut.moving(cut.usage(waiting.back()).readers);
            waiting.pop_back();
            for (const RuleRef ref : readers) {
                const Rule& rule = cut.program().rule(ref);
                if (moving.triggerOf(rule)) continue;
                if (rule.kind != RuleKind::SameTick) {
                    objections.push_back(
                        {fmt::format("{} can act on `{}` before any input, when the new node does not have it yet",
                                     mention(cut.program(), ref), cut.program().relations[source].name),
                         {ref},
                         "let it stay, or make it wait for an input"});
                } else if (seen.insert(*rule.head.relation()).second) {
                    waiting.push_back(*rule.head.relation());
                }
            }
        }
    }
    return objections;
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

}  // namespace

Judgement judgeStateMachine(const Cut& cut) {
    Judgement judgement = beginJudgement(RewriteKind::StateMachine, cut.analyses(), cut.component());
    judgement.rules = cut.moving();
    const Crossings crossings = crossingsOf(cut);
    analysis::Environment environment = crossings.batched;
    environment.state.insert(crossings.constant.begin(), crossings.constant.end());
    const analysis::Idleness moving(cut.analyses(), cut.component(), judgement.rules, std::move(environment));
    judgeStateMachine(cut.program(), moving, judgement.rules, judgement);
    judgement.record(Condition::StayingReadsNothingMoved, stayingReadsMoved(cut));
    Objections early = actsOnStartingState(cut, moving, crossings);
    std::ranges::move(harmOfMixedViews(cut, moving, crossings.batched.state), std::back_inserter(early));
    judgement.record(Condition::StartsAlike, std::move(early));
    judgement.record(Condition::BatchesStayInOrder, alreadyHeld(cut));
    if (!judgement.holds()) return judgement;
    judgement.record(Condition::MessagesStillCollapse, messagesNoLongerCollapse(cut, Crossing::Batched));
    judgement.record(Condition::LogBeforeMessages, messagesOvertakeLog(cut, Crossing::Batched));
    return judgement;
}

language::Revision decoupleStateMachine(const Cut& cut, const std::string& name, const Judgement& judgement) {
    Division division(cut, name, judgement, {});
    const Crossings crossings = crossingsOf(cut);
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
