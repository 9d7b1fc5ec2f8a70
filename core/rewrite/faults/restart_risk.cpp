#include "core/rewrite/faults/restart_risk.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/analysis/co_partitioning.h"
#include "core/analysis/idleness.h"
#include "core/analysis/induction/idle_proofs.h"
#include "core/analysis/multiplicity.h"
#include "core/language/graph.h"
#include "core/language/placement.h"
#include "core/rewrite/decouple/mixed_views.h"
#include "core/rewrite/naming.h"

namespace perdix::rewrite {
namespace {

using Risk = std::optional<std::string>;

/// What the first tick after a restart may do otherwise than a node's very first.
class Recovery {
public:
    Recovery(const Analyses& analyses, ComponentId component, const std::set<RelationId>& recovered)
        : analyses_(analyses),
          program_(analyses.program()),
          component_(component),
          idleness_(analyses, component, program_.rulesOf(component), environmentOf(recovered)) {
        const ComponentUsage& usage = analyses.usage(component);
        language::Adjacency derives(usage.size());
        language::Adjacency passesOn(usage.size());
        for (const RelationId id : usage.ids()) {
            for (const RuleRef reader : usage[id].readers) {
                const Rule& rule = program_.rule(reader);
                if (rule.kind == RuleKind::Message) continue;
                derives[id.index].push_back(rule.head.relation()->index);
                if (!usage[*rule.head.relation()].persisted) passesOn[id.index].push_back(rule.head.relation()->index);
            }
        }
        const auto reachedFrom = [&](const language::Adjacency& edges, const auto& isSource) {
            std::vector<std::size_t> sources;
            for (const RelationId id : recovered) {
                if (isSource(usage[id])) sources.push_back(id.index);
            }
            return language::reachable(edges, sources);
        };
        depends_ = reachedFrom(derives, [](const RelationUsage&) { return true; });
        followsSignal_ = reachedFrom(derives, [](const RelationUsage& one) { return !one.logged; });
        fades_ = reachedFrom(passesOn, [](const RelationUsage& one) { return !one.persisted; });
    }

    bool reaches(RelationId id) const { return depends_[id.index] && !idleness_.needsInput(id); }
    bool followsSignal(RelationId id) const { return followsSignal_[id.index]; }

    /// Without a restart its facts hold for ever, but after one they may hold for a tick only.
    bool stopsLasting(RelationId id) const {
        return fades_[id.index] && analyses_.lifetimes(component_).of(id).lasting;
    }

    /// The rules that may then send a message whose receiver can count its copies.
    std::vector<RuleRef> countedMessages() const {
        std::vector<RuleRef> rules = program_.rulesOf(component_);
        const auto depends = [this](const Atom* atom) { return depends_[atom->relation()->index]; };
        const auto stops = [this](const Atom* atom) { return stopsLasting(*atom->relation()); };
        std::erase_if(rules, [&](RuleRef ref) {
            const Rule& rule = program_.rule(ref);
            const std::vector<const Atom*> atoms = program_.dynamicAtoms(rule);
            return rule.kind != RuleKind::Message || idleness_.triggerOf(rule) ||
                   std::ranges::none_of(atoms, depends) || analyses_.repeats().effectOf(ref) == RepeatEffect::None ||
                   (analyses_.lifetimes(component_).of(rule).lasting && std::ranges::none_of(atoms, stops));
        });
        return rules;
    }

    /// Whether recovered facts go into a batch. Even those that last do so only once, so they count too.
    bool fillsBatch() const {
        const auto depends = [this](const Atom* atom) { return depends_[atom->relation()->index]; };
        return std::ranges::any_of(program_.component(component_).rules, [&](const Rule& rule) {
            return language::isBatched(program_, rule) && !idleness_.triggerOf(rule) &&
                   std::ranges::any_of(program_.dynamicAtoms(rule), depends);
        });
    }

    /// The other rules that may send the same relation without an input.
    std::vector<RuleRef> rivalsOf(RuleRef message) const {
        std::vector<RuleRef> rules = program_.rulesOf(component_);
        std::erase_if(rules, [&](RuleRef ref) {
            const Rule& rule = program_.rule(ref);
            return ref == message || rule.kind != RuleKind::Message || idleness_.triggerOf(rule) ||
                   *rule.head.relation() != *program_.rule(message).head.relation();
        });
        return rules;
    }

private:
    analysis::Environment environmentOf(const std::set<RelationId>& recovered) const {
        return {analysis::ownInputs(analyses_, component_).inputs, {}, recovered};
    }

    const Analyses& analyses_;
    const CheckedProgram& program_;
    ComponentId component_;
    analysis::Idleness idleness_;
    std::vector<bool> depends_;
    std::vector<bool> followsSignal_;
    /// It follows from recovered facts that are not kept, through relations that are not kept.
    std::vector<bool> fades_;
};

std::string sentTwice(const CheckedProgram& program, RuleRef message) {
    return fmt::format("{} could then be sent twice", mention(program, message));
}

bool givesAway(const Rule& message, const Atom& atom, const analysis::ColumnSet& columns) {
    return !sealedAtom(message) &&
           std::ranges::includes(analysis::determinedColumns(message, headTerms(message), atom), columns);
}

class CutRecovery {
public:
    CutRecovery(const Cut& cut, RewriteKind kind)
        : cut_(cut),
          program_(cut.program()),
          kind_(kind),
          recovered_(recoveredBy(cut.analyses(), cut.component())),
          recovery_(cut.analyses(), cut.component(), recovered_) {
        for (const RelationId id : cut.needed()) {
            const bool comesInBatch = kind == RewriteKind::StateMachine && cut.usage(id).isInput();
            if (kind != RewriteKind::Asymmetric && (comesInBatch || cut.isForwarded(id))) crossing_.insert(id);
        }
    }

    Risk risk() const {
        for (const RelationId id : recovered_) {
            if (Risk found = cut_.usage(id).logged ? riskOfLog(id) : riskOfSignal(id)) return found;
        }
        if (Risk found = riskOfFading()) return found;
        for (const RuleRef message : recovery_.countedMessages()) {
            if (mayBeSentTwice(message)) return sentTwice(program_, message);
        }
        return riskOfLateState();
    }

private:
    const std::string& nameOf(RelationId id) const { return program_.relations[id].name; }

    Risk riskOfSignal(RelationId signal) const {
        const auto follows = [this](RelationId id) { return recovery_.followsSignal(id); };
        if (std::ranges::none_of(cut_.needed(), follows)) return std::nullopt;
        // A functional cut forwards what follows from the signal as it forwards any other fact.
        if (kind_ != RewriteKind::Mutual && (kind_ != RewriteKind::Functional || cut_.needed().contains(signal)))
            return "the new node would see `restarted()` before it has heard from the other";
        for (const RelationId id : recovered_) {
            if (id != signal && follows(id))
                return fmt::format("both nodes could act on `restarted()`, but only one logs `{}`", nameOf(id));
        }
        return std::nullopt;
    }

    /// These cuts count on facts that hold for ever, so that it does not matter when they meet.
    Risk riskOfFading() const {
        if (kind_ != RewriteKind::Monotonic && kind_ != RewriteKind::Asymmetric) return std::nullopt;
        for (const RelationId id : program_.relations.ids()) {
            if (recovery_.stopsLasting(id) && (kind_ == RewriteKind::Asymmetric || crossing_.contains(id)))
                return fmt::format("the step counts on `{}` to keep its facts, and after a restart it may not",
                                   nameOf(id));
        }
        return std::nullopt;
    }

    /// A received relation is logged where it arrives.
    bool movesAsInput(RelationId log) const {
        if (!cut_.usage(log).isInput() || kind_ == RewriteKind::StateMachine) return false;
        return (kind_ == RewriteKind::Asymmetric ? cut_.neededInputs() : cut_.takenInputs()).contains(log);
    }

    std::vector<Lifetime> causesOfWriting(RelationId log, Half half) const {
        std::vector<Lifetime> causes;
        for (const RuleRef ref : cut_.usage(log).derivers) {
            if (cut_.halfOf(ref) == half) causes.push_back(cut_.lifetimes().of(program_.rule(ref)));
        }
        if (cut_.usage(log).isInput() && movesAsInput(log) == (half == Half::Moving))
            causes.push_back(cut_.lifetimes().of(log));
        return causes;
    }

    Risk riskOfLog(RelationId log) const {
        const std::vector<Lifetime> causes = causesOfWriting(log, Half::Moving);
        if (causes.empty()) return std::nullopt;
        for (const RelationId other : recovered_) {
            const std::vector<Lifetime> theirs = causesOfWriting(other, Half::Staying);
            if (std::ranges::find_first_of(causes, theirs, shareCause) == causes.end()) continue;
            return fmt::format(
                "one input writes {} on two nodes, and a restart could come between the two",
                other == log ? fmt::format("`{}`", nameOf(log)) : quotedList({nameOf(other), nameOf(log)}));
        }
        if (kind_ == RewriteKind::Asymmetric)
            return fmt::format("the new node would recover `{}`, and the other would not hear of it", nameOf(log));
        if (!isWrittenAtOnce(log))
            return fmt::format("a restart could lose some of the facts that one turn adds to `{}`", nameOf(log));
        const auto isRead = [&](RuleRef ref) { return !isPersistence(program_.rule(ref)); };
        const auto isState = [&](RelationId id) {
            return cut_.lifetimes().of(id).outlivesInput || recovery_.reaches(id);
        };
        if (std::ranges::any_of(cut_.usage(log).readers, isRead) && std::ranges::any_of(crossing_, isState))
            return fmt::format("the new node would recover `{}` before it has the state of the other", nameOf(log));
        return std::nullopt;
    }

    /// Whether all that a turn adds to the log crosses the cut in one message, and no later one can overtake it.
    bool isWrittenAtOnce(RelationId log) const {
        std::set<RelationId> seen{log};
        for (std::vector waiting{log}; !waiting.empty();) {
            const RelationId id = waiting.back();
            waiting.pop_back();
            const RelationUsage& usage = cut_.usage(id);
            const bool isPlainInput = cut_.staying(usage.derivers).empty() && !usage.stream;
            const bool crossesWhole =
                kind_ == RewriteKind::StateMachine ? !cut_.lifetimes().of(id).outlivesInput : isPlainInput;
            if (crossing_.contains(id) && !crossesWhole) return false;
            for (const RuleRef ref : cut_.moving(usage.derivers)) {
                for (const Atom* atom : program_.dynamicAtoms(program_.rule(ref))) {
                    if (seen.insert(*atom->relation()).second) waiting.push_back(*atom->relation());
                }
            }
        }
        return true;
    }

    bool mayBeSentTwice(RuleRef message) const {
        const std::vector<RuleRef> rivals = recovery_.rivalsOf(message);
        if (std::ranges::any_of(rivals, [&](RuleRef ref) { return cut_.moves(ref) != cut_.moves(message); }))
            return true;
        if (!cut_.moves(message) || kind_ == RewriteKind::StateMachine || crossing_.empty()) return false;
        // Recovered facts are forwarded one by one, so no two may give one message.
        const Rule& rule = program_.rule(message);
        const std::vector<const Atom*> atoms = program_.dynamicAtoms(rule);
        analysis::ColumnSet all;
        while (all.size() < atoms.front()->arguments.size()) all.insert(all.size());
        return !rivals.empty() || atoms.size() > 1 ||
               !cut_.moving(cut_.usage(*atoms.front()->relation()).derivers).empty() ||
               !givesAway(rule, *atoms.front(), all);
    }

    /// The new node's first tick comes before the batch with the recovered facts, so it must do nothing.
    Risk riskOfLateState() const {
        const auto recovered = std::ranges::find_if(crossing_, [this](RelationId id) { return recovery_.reaches(id); });
        if (kind_ != RewriteKind::StateMachine || recovered == crossing_.end()) return std::nullopt;
        analysis::Environment environment;
        for (const RelationId id : cut_.needed()) {
            if (crossing_.contains(id))
                (cut_.lifetimes().of(id).constant ? environment.state : environment.inputs).insert(id);
        }
        const analysis::Idleness moving(cut_.analyses(), cut_.component(), cut_.moving(), std::move(environment));
        for (const RuleRef ref : cut_.moving()) {
            const Rule& rule = program_.rule(ref);
            if (rule.kind == RuleKind::SameTick && !logsOrMayFail(cut_, rule)) continue;
            if (cut_.lifetimes().of(rule).spontaneous && !analysis::IdleProofs(moving).isSilentAtStart(rule)) {
                return fmt::format("{} would act before the new node has the recovered `{}`", mention(program_, ref),
                                   nameOf(*recovered));
            }
        }
        return std::nullopt;
    }

    const Cut& cut_;
    const CheckedProgram& program_;
    RewriteKind kind_;
    std::set<RelationId> recovered_;
    Recovery recovery_;
    /// What the staying half passes on to the moving half.
    std::set<RelationId> crossing_;
};

/// A node that gets the partitions' batches logs one shared input in pieces too.
Risk riskOfSharedInputs(const Analyses& analyses, ComponentId partitioned) {
    for (const ComponentId bound : analysis::componentsBoundBy(analyses, {.component = partitioned})) {
        for (const RelationId id : recoveredBy(analyses, bound)) {
            if (!analyses.usage(bound)[id].logged) continue;
            return fmt::format("the partitions share some inputs, and could have logged `{}` up to different moments",
                               analyses.program().relations[id].name);
        }
    }
    return std::nullopt;
}

/// The first tick after a restart has the facts of all keys at once, and partitions would pass them on in pieces.
Risk riskOfRecoveredBatches(const Analyses& analyses, ComponentId partitioned) {
    const CheckedProgram& program = analyses.program();
    for (const ComponentId bound :
         analysis::componentsBoundBy(analyses, {.component = partitioned, .withFeeders = true})) {
        const std::set<RelationId> recovered = recoveredBy(analyses, bound);
        if (recovered.empty() || !Recovery(analyses, bound, recovered).fillsBatch()) continue;
        return fmt::format("what `{}` recovers would go on in several batches, and could give one message twice",
                           program.component(bound).name);
    }
    return std::nullopt;
}

}  // namespace

std::set<RelationId> recoveredBy(const Analyses& analyses, ComponentId component) {
    const ComponentUsage& usage = analyses.usage(component);
    std::set<RelationId> recovered;
    for (const RelationId id : usage.ids()) {
        if (usage[id].logged) recovered.insert(id);
    }
    const std::optional<RelationId> signal = analyses.program().restartSignalOf(component);
    if (signal && !usage[*signal].readers.empty()) recovered.insert(*signal);
    return recovered;
}

std::optional<std::string> restartRiskOf(const Cut& cut, RewriteKind kind) {
    return recoveredBy(cut.analyses(), cut.component()).empty() ? std::nullopt : CutRecovery(cut, kind).risk();
}

std::optional<std::string> restartRiskOf(const Analyses& analyses, ComponentId partitioned,
                                         const std::map<RelationId, KeyFunction>& keys, bool isPartial) {
    const CheckedProgram& program = analyses.program();
    const ComponentUsage& usage = analyses.usage(partitioned);
    const std::set<RelationId> recovered = recoveredBy(analyses, partitioned);
    if (std::ranges::any_of(recovered, [&](RelationId id) { return !usage[id].logged; }))
        return "every partition would act on `restarted()`";
    if (isPartial || getsBatches(usage)) {
        if (Risk found = riskOfSharedInputs(analyses, partitioned)) return found;
    }
    if (Risk found = riskOfRecoveredBatches(analyses, partitioned)) return found;
    if (recovered.empty()) return std::nullopt;
    const Recovery recovery(analyses, partitioned, recovered);
    for (const RuleRef message : recovery.countedMessages()) {
        const Rule& rule = program.rule(message);
        const auto keepsKey = [&](const Atom* atom) {
            const auto key = keys.find(*atom->relation());
            return key != keys.end() && givesAway(rule, *atom, key->second.columns());
        };
        if (!recovery.rivalsOf(message).empty() || std::ranges::none_of(requiredAtoms(program, rule), keepsKey))
            return sentTwice(program, message);
    }
    return std::nullopt;
}

}  // namespace perdix::rewrite
