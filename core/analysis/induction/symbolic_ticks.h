// A few ticks of some rules as a problem for the solver. It has a predicate for each relation in each tick, which holds
// just where a rule, an input or the tick before gives the fact. That is Clark's completion:
//
//   held(i) :- reply(i)                     held₂(i)  ⇔  reply₂(i) ∨ (held₁(i) ∧ ¬full₁(i))
//   held(i) :+ held(i), !full(i)
//
// Every real run satisfies it. So if the completion contradicts a claim, no run bears the claim out.
#pragma once

#include <deque>

#include "core/analysis/idleness.h"
#include "core/analysis/induction/symbolic_match.h"

namespace perdix::analysis {

using TickId = Id<struct SymbolicTickTag>;

struct TickSetting {
    /// Without one, it is the node's first tick, or else any tick at all.
    std::optional<TickId> previous{};
    /// It may have any input, and starts from any carried facts.
    bool isArbitrary = false;
    /// The part of the environment's state that has not arrived yet.
    std::set<RelationId> missing{};
    /// It follows `previous` with the same state, so what the shape of the rules says of such a tick holds.
    bool isIdle = false;
    /// Names further relations that are known to be empty in it.
    std::function<bool(RelationId)> isEmpty{};
};

class SymbolicTicks {
public:
    /// It has the rules and their environment, and must outlive this.
    explicit SymbolicTicks(const Idleness& shape) : shape_(shape), program_(shape.program()) {}

    TickId add(TickSetting setting) { return ticks_.add(std::move(setting)); }

    /// Each says true only if it has been proved. Ask one question of one object.
    bool neverFires(const Rule& rule, TickId tick);
    bool firesAlike(const Rule& rule, TickId one, TickId other);
    bool carriesAlike(RelationId relation, TickId one, TickId other);

private:
    /// The solver is told nothing of the first two. `Carried` is what a tick carries forward.
    enum class Source : std::uint8_t { Fixed, Arriving, Derived, Carried };
    using Facts = std::tuple<Source, TickId, RelationId>;

    /// What an aggregating rule gives in one tick, as functions of the group.
    struct Groups {
        smt::Predicate exists;
        /// For each aggregate of the head, one for each cell.
        std::vector<std::vector<smt::Function>> results;

        smt::Numbers resultOf(std::size_t aggregate, const smt::Numbers& group) const;
    };

    SymbolicValues anyFact(RelationId relation) const;
    FactReader readerOf(TickId tick);
    smt::Formula read(Facts facts, const smt::Numbers& cells);
    smt::Formula holds(TickId tick, RelationId relation, const smt::Numbers& cells);
    bool isKnownSilent(const Rule& rule, TickId tick) const;
    smt::Formula derive(TickId tick, RuleKind kind, RelationId relation, const SymbolicValues& fact);
    smt::Formula derives(TickId tick, RuleRef ref, const SymbolicValues& fact);
    smt::Formula readState(RelationId relation, const SymbolicValues& fact);
    smt::Formula sourcesOf(TickId tick, RelationId relation, const SymbolicValues& fact);
    void complete(Facts facts);
    const Groups& groupsOf(TickId tick, RuleRef ref);
    void describe(const Groups& groups, TickId tick, const Rule& rule);
    void conclude(const Groups& groups, TickId tick, const Rule& rule);
    void relate(const Rule& rule, const std::pair<const TickId, Groups>& one,
                const std::pair<const TickId, Groups>& other);
    bool refutes(const smt::Formula& claim);

    const Idleness& shape_;
    const CheckedProgram& program_;
    smt::Problem problem_;
    Vocabulary vocabulary_{problem_};
    IdVector<TickId, TickSetting> ticks_;
    std::map<Facts, smt::Predicate> predicates_;
    /// The predicates that have been used, but not completed yet.
    std::deque<Facts> open_;
    std::map<RuleRef, std::map<TickId, Groups>> groups_;
};

}  // namespace perdix::analysis
