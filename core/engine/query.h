// Runs single rules, or parts of them, over given facts. Proof trees and `.never` ask their questions this way, and so
// get the same answers as the nodes did.
#pragma once

#include <functional>
#include <limits>
#include <map>

#include "core/engine/executable.h"
#include "core/language/check/binding.h"

namespace perdix::engine {

using Bindings = std::map<std::string, Value>;

struct Match {
    Bindings bindings;
    /// For each literal, the fact that it matched, if it is a positive atom that is not built in.
    std::vector<std::optional<Fact>> facts;
};

/// Where a query runs.
struct Situation {
    NodeId node;
    std::uint64_t tick = 0;
    /// The facts with this name. It is not asked for static relations.
    std::function<std::vector<Fact>(const std::string&)> factsNamed;
};

/// Safe to share between threads.
class Querier {
public:
    /// Evaluates the static rules, so it may throw RuleFailure.
    explicit Querier(ExecutablePtr executable);

    /// The matches of some literals of the rule, which must bind their own variables. A failed calculation is no match.
    std::vector<Match> matches(const Rule& rule, const Literals& literals, const Situation& situation,
                               std::size_t limit = std::numeric_limits<std::size_t>::max()) const;
    /// The heads that the rule gives in one pass. A message is spelt as on its channel, and ends with its destination.
    std::vector<std::vector<Value>> conclusions(const Rule& rule, const Situation& situation) const;
    std::vector<Fact> staticFacts(const Relation& relation) const;

private:
    class Tables;

    ExecutablePtr executable_;
    std::vector<Fact> staticFacts_;
};

/// Unset if the term has a variable that is not bound, or a calculation fails.
std::optional<Value> evaluate(const Term& term, const Bindings& bindings);

}  // namespace perdix::engine
