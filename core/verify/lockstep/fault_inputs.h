#pragma once

#include "core/simulate/lockstep/faults.h"
#include "core/verify/lockstep/solver.h"

namespace perdix::verification::lockstep {

using simulate::lockstep::Bounds;
using simulate::lockstep::Faults;
using simulate::lockstep::Link;
using simulate::lockstep::Time;

/// The faults that the bounds allow, as the inputs of a circuit.
class FaultInputs {
public:
    FaultInputs(Circuit& circuit, const std::vector<std::string>& nodes, const Bounds& bounds);

    /// A link gets an input when it is first asked for, so a link that never carries a message has none.
    Signal delivers(const Link& link);
    Signal crashesAt(const std::string& node, Time time);
    /// No more nodes crash than may.
    Signal areWithinBounds() const { return withinBounds_; }

    /// A signal for each loss, and one for each node's crash at whatever time.
    std::vector<Signal> all() const;
    /// The same in two parts: those that are among some faults, and those that are not.
    struct Division {
        std::vector<Signal> chosen;
        std::vector<Signal> others;
    };
    Division divideBy(const Faults& faults) const;
    /// Those of the solver's last answer.
    Faults chosenBy(const Solver& solver) const;

private:
    /// Both are indexed by time. The node crashes at the first time whose trigger holds.
    struct Crash {
        std::vector<Signal> triggers{never};
        std::vector<Signal> isDown{never};
    };

    Circuit& circuit_;
    Bounds bounds_;
    std::map<Link, Signal> losses_;
    std::map<std::string, Crash> crashes_;
    Signal withinBounds_ = always;
};

}  // namespace perdix::verification::lockstep
