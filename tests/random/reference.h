// A plain, slow evaluator that works on the syntax tree. It exists to test the engine and the proof trees, so it has no
// plans, tables or indexes, and takes nothing from the engine but the value of a hash.
#pragma once

#include <map>
#include <set>

#include "core/language/check/binding.h"
#include "core/simulate/trace.h"

namespace perdix::test {

using Facts = std::set<Fact>;
using Assignment = std::map<std::string, Value>;

/// One way in which some literals hold.
struct Solution {
    Assignment values;
    /// What the positive atoms matched, in order, built-ins aside.
    std::vector<Fact> facts;
};

/// One head of a rule, or one message.
struct Conclusion {
    /// One, but for a bundle, which has the sealed facts and last the `…Sealed` fact.
    std::vector<Fact> facts;
    std::optional<Address> to;
    /// One solution, or an aggregate's group. For a bundle, that of the rest of the body, with the sealed facts added.
    std::vector<Solution> support;
};

/// One tick of one node.
class Moment {
public:
    /// The facts are given, but for the static ones.
    Moment(const Executable& executable, NodeId node, Tick tick, const std::vector<Fact>& facts);

    /// False if the program uses keys or partitions, or hides a marker.
    static bool canRun(const CheckedProgram& program);

    const Facts& facts() const { return facts_; }
    bool isStatic(const Fact& fact) const { return statics_.contains(fact); }

    /// Runs the same-tick rules to their fixpoint.
    void derive();
    std::vector<Solution> solve(const Literals& literals, const Assignment& given = {}) const;
    std::vector<Conclusion> conclusionsOf(const Rule& rule) const;

private:
    struct Search;

    void close(const std::vector<Rule>& rules, Facts& into) const;
    std::vector<Fact> factsNamed(const Atom& atom) const;
    std::vector<Conclusion> bundlesOf(const Rule& rule) const;

    const Executable& executable_;
    NodeId node_;
    Tick tick_;
    Facts statics_;
    Facts facts_;
};

/// Unset if a variable is not bound, or for a division by zero.
std::optional<Value> valueOf(const Term& term, const Assignment& values);

}  // namespace perdix::test
