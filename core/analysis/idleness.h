// What some rules of a component do in a tick without input, as far as their shape tells: which relations each reads,
// and whether it negates them. `induction/idle_proofs.h` goes further.
//
//   existence dependency  a relation or a rule needs an input: it is empty in such a tick
//   no-change dependency  such a tick leaves a carried relation as it was
//   quiescent             the rule sends nothing and changes no carried relation in such a tick
//   state machine         after its first tick, such a tick sends nothing, and changes no carried relation
#pragma once

#include <set>
#include <vector>

#include "core/analysis/analyses.h"
#include "core/analysis/environment.h"

namespace perdix::analysis {

/// The component's own inputs, and no state.
Environment ownInputs(const Analyses& analyses, ComponentId component);

enum class IdleEffect : std::uint8_t {
    /// The rule may send in a tick without input.
    Sends,
    /// It may add to carried state then.
    Adds,
    /// What it carries may be gone again after such a tick.
    Drops,
};

struct NonQuiescentRule {
    RuleRef rule;
    IdleEffect kind = IdleEffect::Sends;
};

class Idleness {
public:
    Idleness(const Analyses& analyses, ComponentId component, std::vector<RuleRef> rules, Environment environment);

    bool needsInput(RelationId relation) const { return !lingers_[relation]; }
    /// The same for a tick that is not the first, and then for a rule.
    bool needsInputLater(RelationId relation) const { return !lingersLater_[relation]; }
    bool isSilent(const Rule& rule) const { return isSilent(rule, lingersLater_); }
    /// The atom of the body that needs an input, if one does.
    const Atom* triggerOf(const Rule& rule) const;
    /// Whether a tick without input may give the relation a fact that the tick before did not have.
    bool gainsWhenIdle(RelationId relation) const { return drift_[relation].gains; }
    /// Whether such a tick has just the facts of the relation that the tick before had.
    bool staysWhenIdle(RelationId relation) const { return drift_[relation] == Drift(); }
    /// Whether what the rules carry forward by themselves, with no input behind it, may take a match away.
    bool mayUseUp(const Rule& rule) const { return driftOfBody(rule, feedback_).loses; }
    /// Whether one of the rules drops carried facts where this relation has some.
    bool clearsFacts(RelationId relation) const;
    /// The ways in which the rules are no state machine.
    std::vector<NonQuiescentRule> nonQuiescentRules() const;
    /// Those of the rules that derive the relation.
    const std::vector<RuleRef>& deriversOf(RelationId relation) const { return derivers_[relation]; }
    /// The one rule of the whole component that fills the relation, if that aggregates. Null otherwise.
    const Rule* aggregateBehind(RelationId relation) const;
    const Environment& environment() const { return environment_; }
    const CheckedProgram& program() const { return program_; }

private:
    /// Between any tick and a tick without input that follows it.
    struct Drift {
        bool gains = false;
        bool loses = false;

        bool operator==(const Drift&) const = default;
    };

    template <class Update>
    void propagate(Update update) const;
    IdVector<RelationId, bool> findLingering(bool afterFirstTick) const;
    bool isSilent(const Rule& rule, const IdVector<RelationId, bool>& lingers) const;
    bool holdsAfterFirstTick(const Atom& atom) const;
    bool isPersisted(RelationId relation) const;
    bool keepsAllWhenIdle(const Rule& rule) const;
    Drift driftOf(const Rule& rule) const { return isSilent(rule) ? Drift{.loses = true} : driftOfBody(rule, drift_); }
    Drift driftOfBody(const Rule& rule, const IdVector<RelationId, Drift>& drifts) const;
    void findDrift();
    void findFeedback();
    void checkCarried(RelationId relation, std::vector<NonQuiescentRule>& found) const;

    const CheckedProgram& program_;
    const ComponentUsage& usage_;
    std::vector<RuleRef> rules_;
    Environment environment_;
    IdVector<RelationId, std::vector<RuleRef>> derivers_;
    /// Whether it may have facts in a tick without input; and in one that is not the first.
    IdVector<RelationId, bool> lingers_;
    IdVector<RelationId, bool> lingersLater_;
    IdVector<RelationId, Drift> drift_;
    /// The part of the drift that needs no input in the tick before.
    IdVector<RelationId, Drift> feedback_;
};

}  // namespace perdix::analysis
