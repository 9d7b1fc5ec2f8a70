// A program in rounds, unrolled from time 1 to an end.
//
// - A *firing* is one rule at one time.
// - A *stage* is a set of firings that reach their fixpoint together. The stages are the strata of the unrolled
// program.
//   So a rule at time 2 that reads `r(X)@3` comes after the rules that derive `r` at time 3.
// - An *instance* is a match of a firing's positive atoms and comparisons. It holds unless a fact *blocks* it, by
//   matching one of the negated atoms.
#pragma once

#include "core/engine/query.h"
#include "core/simulate/lockstep/faults.h"

namespace perdix::simulate::lockstep {

struct TimedFact {
    Time time = 1;
    Fact fact;

    std::strong_ordering operator<=>(const TimedFact&) const = default;
};

/// The facts at each time. There are none at 0.
using History = std::vector<std::set<Fact>>;

struct Firing {
    std::size_t clause = 0;
    /// When the body is read.
    Time time = 1;
};

struct Stage {
    std::vector<Firing> firings;
    bool isRecursive = false;
};

struct Instance {
    language::Bindings bindings;
    /// What its positive atoms have matched.
    std::vector<TimedFact> premises;
};

/// A fact that a firing gives, before the network has had its say.
struct Conclusion {
    TimedFact head;
    /// Set for a message.
    std::optional<Value> sender;
};

class Rounds {
public:
    /// Throws Failure if a fact depends on its own absence, which `r(X)@2` can bring about, and LimitFailure.
    Rounds(language::LockstepProgramPtr program, Time end);

    const language::LockstepProgram& program() const { return *program_; }
    Time end() const { return end_; }
    const Rule& ruleOf(const Firing& firing) const { return program_->rules[firing.clause]; }
    Time headTimeOf(const Firing& firing) const;
    /// Each comes after those that it reads.
    const std::vector<Stage>& stages() const { return stages_; }
    /// Those that can derive the relation at that time.
    std::vector<Firing> firingsFor(const std::string& relation, Time time) const;

    /// From the values of a head. For a message, they end with its sender.
    Conclusion conclusionOf(const Firing& firing, std::vector<Value> values) const;
    /// Unset unless the conclusion is a message between two of the program's nodes.
    std::optional<Link> linkOf(const Conclusion& conclusion) const;
    /// What one crash adds to `crash`, at every time.
    std::vector<Fact> crashFacts(const std::string& node, Time time) const;

    /// What the whole rule gives. Throws RuleFailure if a calculation fails.
    std::vector<Conclusion> conclusions(const Firing& firing, const History& history) const;
    /// With a head, only those that agree with it outside the aggregates.
    std::vector<Instance> instances(const Firing& firing, const History& history, const Fact* head = nullptr) const;
    /// Matches of the literals that calculate nothing, for which a calculation of the rule fails.
    std::vector<Instance> failingInstances(const Firing& firing, const History& history) const;
    std::vector<TimedFact> blockers(const Firing& firing, const Instance& instance, const History& history) const;

    /// Ends a recursion that makes new values for ever, by throwing LimitFailure. Call it before each pass.
    void limitPasses(const Stage& stage, int passes) const;
    /// Throws LimitFailure if the process holds too much memory. It takes longer than most queries do.
    void limitMemory() const;

private:
    /// The relation that an atom of the body reads, and the time at which it does.
    struct Read {
        const std::string& relation;
        Time time;
    };

    Read readOf(const Firing& firing, std::size_t position) const;
    void findStages();
    engine::Situation situationOf(const Firing& firing, const History& history) const;
    /// `rule` is the firing's, perhaps with further comparisons at its end, and the literals are among its own.
    std::vector<Instance> match(const Firing& firing, const Rule& rule, const Literals& literals,
                                const History& history) const;

    language::LockstepProgramPtr program_;
    Time end_;
    ExecutablePtr executable_;
    engine::Querier querier_;
    Names nodes_;
    /// For each clause, the variables that occur only in a negation.
    std::vector<Names> wildcards_;
    std::map<std::string, std::vector<std::size_t>> clausesByHead_;
    std::vector<Stage> stages_;
};

}  // namespace perdix::simulate::lockstep
