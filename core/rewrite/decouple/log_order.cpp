// A logged fact is on disk before any message that follows from the same input leaves. A forwarded fact is such a
// message, so a log that stays is safe if it is written in the tick of its input. A log that moves is safe if every
// such message moves with it, and they all follow from one forwarded fact or one batch. A batch that flows back leaves
// after the sender's log is written, and is acknowledged after the receiver's is, unless either is written late.
#include <fmt/format.h>

#include <algorithm>

#include "core/analysis/idleness.h"
#include "core/analysis/multiplicity.h"
#include "core/language/placement.h"
#include "core/rewrite/decouple/cut_conditions.h"
#include "core/rewrite/naming.h"

namespace perdix::rewrite {
namespace {

/// These rules and all that feed them within one half, or in either.
std::vector<RuleRef> upstreamOf(const Cut& cut, std::vector<RuleRef> rules, bool acrossCut = false) {
    std::set<RuleRef> seen(rules.begin(), rules.end());
    for (std::size_t next = 0; next < rules.size(); ++next) {
        const RuleRef ref = rules[next];
        for (const Atom* atom : cut.program().dynamicAtoms(cut.program().rule(ref))) {
            for (const RuleRef deriver : cut.usage(*atom->relation()).derivers) {
                if ((acrossCut || cut.moves(deriver) == cut.moves(ref)) && seen.insert(deriver).second)
                    rules.push_back(deriver);
            }
        }
    }
    return rules;
}

bool followFromOneFact(const Cut& cut, const std::vector<RuleRef>& rules, const Lifetime& cause) {
    std::set<RelationId> sources;
    for (const RuleRef ref : upstreamOf(cut, rules)) {
        for (const Atom* atom : cut.program().dynamicAtoms(cut.program().rule(ref))) {
            const RelationId read = *atom->relation();
            if (cut.isForwarded(read) && shareCause(cut.lifetimes().of(read), cause)) sources.insert(read);
        }
    }
    return sources.empty() || (sources.size() == 1 && !cut.lifetimes().of(*sources.begin()).outlivesInput &&
                               analysis::atMostOneFact(cut.analyses(), cut.component(), *sources.begin(), {},
                                                       [](RelationId) { return true; }));
}

bool isDelay(const Rule& rule) {
    return rule.kind == RuleKind::NextTick && !carriesForward(rule);
}

/// Whether the message can follow from facts that crossed the cut in an earlier tick.
bool isSentLate(const Cut& cut, RuleRef message, bool acrossCut) {
    const std::set<RelationId> taken = cut.takenInputs();
    const auto isTaken = [&](const Atom* atom) { return taken.contains(*atom->relation()); };
    return std::ranges::any_of(upstreamOf(cut, {message}, acrossCut), [&](RuleRef ref) {
        const Rule& rule = cut.program().rule(ref);
        if (acrossCut) return rule.kind == RuleKind::NextTick;
        return isDelay(rule) || std::ranges::any_of(cut.program().dynamicAtoms(rule), isTaken);
    });
}

/// A next-tick rule delays a log. So does a negation or an aggregate of something that is gone a tick after its input:
///
///     journal(k) :- kept(k), !put(_)
bool isWrittenLate(const Cut& cut, RelationId logged, const std::vector<RuleRef>& writers, RuleRef message,
                   bool acrossCut) {
    // A message that is not sent late waits for facts that leave in the very tick in which it used to.
    const bool sentLate = isSentLate(cut, message, acrossCut);
    if ((acrossCut || sentLate) && std::ranges::any_of(upstreamOf(cut, writers, acrossCut),
                                                       [&](RuleRef ref) { return isDelay(cut.program().rule(ref)); }))
        return true;
    if (writers.empty() || !sentLate) return false;
    const analysis::Idleness idleness(cut.analyses(), cut.component(), cut.program().rulesOf(cut.component()),
                                      analysis::ownInputs(cut.analyses(), cut.component()));
    return idleness.gainsWhenIdle(logged);
}

/// The rules that can add a fact to the log, or delete one, because of an input that the message also follows from.
std::vector<RuleRef> writersBehind(const Cut& cut, RelationId logged, RuleRef message) {
    const Lifetime cause = cut.lifetimes().of(cut.program().rule(message));
    std::vector<RuleRef> writers = cut.usage(logged).derivers;
    std::erase_if(writers, [&](RuleRef ref) {
        const Rule& rule = cut.program().rule(ref);
        // Where a fact is only kept on the node that derived it, it has been logged before.
        const auto isElsewhere = [&](RuleRef other) { return cut.moves(other) != cut.moves(ref); };
        if (isPersistence(rule) && !cut.usage(logged).isInput() &&
            std::ranges::none_of(cut.usage(logged).derivers, isElsewhere))
            return true;
        return !shareCause(cut.lifetimes().of(rule), cause);
    });
    return writers;
}

std::optional<Objection> checkLog(const Cut& cut, Crossing crossing, RelationId logged, RuleRef message) {
    const CheckedProgram& program = cut.program();
    const Lifetime& cause = cut.lifetimes().of(logged);
    if (!shareCause(cause, cut.lifetimes().of(program.rule(message)))) return std::nullopt;
    const std::vector<RuleRef> writers = writersBehind(cut, logged, message);
    const std::vector<RuleRef> moving = cut.moving(writers);
    const std::vector<RuleRef> staying = cut.staying(writers);
    const std::string risk =
        fmt::format("{} could leave before `{}` is on disk", mention(program, message), program.relations[logged].name);
    if (crossing == Crossing::BatchedBack) {
        const std::vector<RuleRef>& others = cut.moves(message) ? staying : moving;
        if (!isWrittenLate(cut, logged, others, message, true)) return std::nullopt;
        return Objection{risk + ": the log may be written a tick after its batch",
                         {message, others.front()},
                         "write the log in the tick of its input"};
    }
    std::vector<RuleRef> together = moving;
    together.push_back(message);
    if (!moving.empty() && !cut.moves(message)) {
        return Objection{risk + ": they follow from the same input, and only the log would move",
                         {moving.front(), message},
                         fmt::format("move {} too", mention(program, message))};
    }
    if (crossing == Crossing::Batched) return std::nullopt;
    if (!moving.empty() && !followFromOneFact(cut, together, cause)) {
        return Objection{risk + ": one input reaches them as several forwarded facts",
                         {moving.front(), message},
                         "move the rules that derive those facts too"};
    }
    if (cut.moves(message) && isWrittenLate(cut, logged, staying, message, false)) {
        return Objection{risk + ": the log is written a tick after the facts for the message are forwarded",
                         {message, staying.front()},
                         "let the next-tick rules that lead to the message stay"};
    }
    return std::nullopt;
}

/// A message of the batch's sender that follows from the same input, and waits for this component to acknowledge it.
std::optional<RuleRef> messageAwaiting(const Cut& cut, RuleRef packer) {
    const CheckedProgram& program = cut.program();
    if (!language::awaitsAcknowledgement(program, program.rule(packer))) return std::nullopt;
    const language::Placement& placement = language::placementOf(program);
    const Lifetimes& lifetimes = cut.analyses().lifetimes(packer.component);
    const Lifetime cause = lifetimes.of(program.rule(packer));
    for (const RuleRef ref : program.rulesOf(packer.component)) {
        const Rule& rule = program.rule(ref);
        if (rule.kind == RuleKind::Message && shareCause(lifetimes.of(rule), cause) &&
            placement.batchChannelOf(rule.uid) != placement.batchChannelOf(program.rule(packer).uid))
            return ref;
    }
    // The sender's own acknowledgements wait too.
    for (const RelationId input : cause.inputs) {
        const RelationUsage& usage = cut.analyses().usage(packer.component)[input];
        if (const auto message = usage.stream ? messageAwaiting(cut, usage.senders.front()) : std::nullopt)
            return message;
    }
    return std::nullopt;
}

/// An acknowledgement is a message too, though it has no rule yet. It leaves the half that takes the batches.
std::optional<Objection> checkAcknowledgements(const Cut& cut, Crossing crossing, RelationId logged) {
    const std::vector<RuleRef> moving = cut.moving(cut.usage(logged).derivers);
    const std::set<RelationId> taken = crossing == Crossing::Batched ? std::set<RelationId>() : cut.takenInputs();
    for (const RelationId input : moving.empty() ? std::set<RelationId>() : cut.lifetimes().of(logged).inputs) {
        if (!cut.usage(input).stream || taken.contains(input)) continue;
        if (const std::optional<RuleRef> message = messageAwaiting(cut, cut.usage(input).senders.front())) {
            return Objection{
                fmt::format("{} of `{}` could leave before `{}` is on disk: it waits for this component, and would not "
                            "wait for the new one",
                            mention(cut.program(), *message), cut.program().component(message->component).name,
                            cut.program().relations[logged].name),
                {moving.front(), *message},
                "let the log stay, or move it in the earlier step"};
        }
    }
    return std::nullopt;
}

}  // namespace

Objections messagesOvertakeLog(const Cut& cut, Crossing crossing) {
    Objections objections;
    for (const RelationId id : cut.program().relations.ids()) {
        if (!cut.usage(id).logged) continue;
        if (std::optional<Objection> objection = checkAcknowledgements(cut, crossing, id))
            objections.push_back(about(id, std::move(*objection)));
        for (const RuleRef ref : cut.program().rulesOf(cut.component())) {
            if (cut.program().rule(ref).kind != RuleKind::Message) continue;
            if (std::optional<Objection> objection = checkLog(cut, crossing, id, ref))
                objections.push_back(about(id, std::move(*objection)));
        }
    }
    return objections;
}

}  // namespace perdix::rewrite
