// What the nodes of a real run saw, and the verdicts that follow from it.
//
// A cause has an earlier logical time than its effect. So each prefix of the turns, in the order of their times, is a
// state that the run could have been in, and `.never now` is judged on each.
#pragma once

#include <stop_token>
#include <vector>

#include "core/runtime/wire/control.h"
#include "core/simulate/run_properties.h"

namespace perdix::measure {

struct WitnessedFact {
    /// Its node is the one that took the turn.
    simulate::RunTime time;
    /// An input is `FirstSent` too.
    runtime::control::Sight sight = runtime::control::Sight::FirstHeld;
    /// The node or the client that has the fact.
    NodeId at;
    Fact fact;
};

/// In the order of the times.
using Testimony = std::vector<WitnessedFact>;

/// A verdict for each of the check's properties. `.never finally` is judged on the last state if the run went quiet,
/// and is otherwise undecided. So is what remains to be judged when a stop is requested.
std::vector<simulate::RunVerdict> judgeTestimony(const simulate::PropertyCheck& check, const Testimony& testimony,
                                                 bool wentQuiet, const std::stop_token& stop = {});

}  // namespace perdix::measure
