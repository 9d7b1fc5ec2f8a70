#pragma once

#include <map>
#include <tuple>

#include "core/engine/crypto.h"
#include "core/engine/query.h"

namespace perdix::exchange::promela {

using Values = std::vector<Value>;

/// The static facts and the built-ins. These are the same in every tick, so the model needs only their answers, and
/// takes them from the engine.
class Constants {
public:
    /// Evaluates the static rules, so it may throw RuleFailure.
    explicit Constants(ExecutablePtr executable);

    const Executable& executable() const { return *executable_; }
    const std::set<Fact>& staticFacts() const { return querier_.staticFacts(); }
    /// All the arguments with which the built-in holds on that node, for these inputs. Throws Failure for `tickNumber`.
    const std::vector<Values>& rowsOf(const Atom& builtIn, const Values& inputs, NodeId node);

private:
    Values answersOf(const Atom& builtIn, const Values& inputs, NodeId node);

    ExecutablePtr executable_;
    engine::Querier querier_;
    engine::KeyRing keys_;
    std::map<std::tuple<BuiltIn, NodeId, Values>, std::vector<Values>> rows_;
};

}  // namespace perdix::exchange::promela
