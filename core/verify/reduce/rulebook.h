// The rules of one component, arranged for forecasts.
#pragma once

#include <deque>

#include "core/analysis/analyses.h"
#include "core/language/check/binding.h"

namespace perdix::verification {

/// All facts of a relation with these values. An unset value stands for any.
struct Shape {
    RelationId relation;
    std::vector<std::optional<Value>> values;
    /// It stands for messages that the node sends, and the last value is where they go.
    bool isSent = false;

    bool overlaps(const Shape& other) const;
    bool operator==(const Shape&) const = default;
    std::strong_ordering operator<=>(const Shape& other) const {
        return std::tie(relation, isSent, values) <=> std::tie(other.relation, other.isSent, other.values);
    }
};

class Rulebook {
public:
    struct Entry {
        RuleRef ref;
        const Rule* rule = nullptr;
        /// The literals without which the rule can neither match nor fail.
        Literals needed;
        /// Set for `r(…, max<x>) :- p(…)` with a persisted `p`, and the same with `min`.
        const Aggregate* watermark = nullptr;
        bool mayFail = false;
        /// It is a same-tick rule that only copies values from one atom, as `terms(t) :- vote(_, t, 1)` does.
        bool isProjection = false;
        /// A fact of its head depends on all its matches, as a position or a bundle does.
        bool isWhole = false;
    };

    struct Reading {
        const Entry* entry = nullptr;
        const Atom* atom = nullptr;
        /// The columns whose values make no difference to the rule, once the atom matches.
        std::vector<std::size_t> ignored;

        Shape seenPartOf(Shape fact) const;
    };

    struct Uses {
        /// These two leave out `r :+ r`.
        std::vector<const Entry*> derivers;
        std::vector<Reading> readings;
        bool isPersisted = false;
        /// A node or a timer may deliver it.
        bool mayArrive = false;
    };

    Rulebook(const Analyses& analyses, ComponentId component);

    const CheckedProgram& program() const { return program_; }
    const Uses& operator[](RelationId relation) const { return uses_[relation]; }

private:
    const CheckedProgram& program_;
    std::deque<Entry> entries_;
    IdVector<RelationId, Uses> uses_;
};

/// Whether its value is that of its one operand in one of the matches.
bool picksOneValue(const Aggregate& aggregate);

}  // namespace perdix::verification
