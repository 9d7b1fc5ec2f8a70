// Runs single rules, or parts of them, over given facts. Proof trees and `.never` ask their questions this way, and so
// get the same answers as the nodes did.
#pragma once

#include <atomic>
#include <functional>
#include <limits>
#include <set>

#include "core/engine/demands.h"
#include "core/engine/executable.h"
#include "core/language/arithmetic.h"

namespace perdix::engine {

struct Match {
    Bindings bindings;
    /// For each literal, the fact that it matched, if it is a positive atom that is not built in.
    std::vector<std::optional<Fact>> facts;
};

/// Gives the facts that match a pattern. It may give other facts of that name too.
using FactSource = std::function<std::vector<Fact>(const language::FactPattern&)>;

/// The source of sorted facts, which must outlive it.
FactSource sourceOf(const std::set<Fact>& facts);

/// Where a query runs.
struct Situation {
    NodeId node;
    std::uint64_t tick = 0;
    /// It is not asked for static relations.
    FactSource factsLike;
};

/// A match of a body; or with a fault, facts for which all of it holds but what needs a calculation that fails.
struct Finding {
    /// With a fault it has no bindings.
    Match match;
    std::optional<language::ArithmeticFault> fault;
};

/// Safe to share between threads. A query throws LimitFailure if it passes one of the limits on a tick.
class Querier {
public:
    /// Evaluates the static rules, so it may throw RuleFailure.
    explicit Querier(ExecutablePtr executable);

    /// The matches of some literals of the rule, which must bind their own variables. A failed calculation is no match.
    std::vector<Match> matches(const Rule& rule, const Literals& literals, const Situation& situation,
                               std::size_t limit = std::numeric_limits<std::size_t>::max()) const;
    /// One match of the whole body. If it has none, a calculation that would stop a node that ran the rule.
    std::optional<Finding> find(const Rule& rule, const Situation& situation) const;
    /// The heads that the rule gives in one pass. A message is spelt as on its channel, and ends with its destination.
    /// Throws RuleFailure if a calculation fails.
    std::vector<std::vector<Value>> conclusions(const Rule& rule, const Situation& situation) const;
    /// Of all static relations, and of those that list a component's instances.
    const std::set<Fact>& staticFacts() const { return *staticFacts_; }

    /// The queries so far, plus the facts that they have loaded.
    std::uint64_t work() const { return *work_; }

private:
    class Tables;
    class Search;

    ExecutablePtr executable_;
    std::shared_ptr<const std::set<Fact>> staticFacts_;
    std::shared_ptr<std::atomic<std::uint64_t>> work_ = std::make_shared<std::atomic<std::uint64_t>>(0);
};

}  // namespace perdix::engine
