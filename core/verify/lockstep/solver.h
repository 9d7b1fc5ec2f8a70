#pragma once

#include <chrono>
#include <cstdint>
#include <memory>
#include <optional>

#include "core/verify/lockstep/circuit.h"

namespace perdix::verification::lockstep {

using Deadline = std::chrono::steady_clock::time_point;

enum class Answer : std::uint8_t { Possible, Impossible, Unknown };

/// Asks CaDiCaL for inputs of a circuit. The circuit may grow between questions, and the solver keeps what it has
/// learnt.
class Solver {
public:
    Solver(const Circuit& circuit, Deadline deadline);
    ~Solver();

    /// Whether all the signals can hold at once. It is unknown after the deadline, or after that many conflicts.
    Answer solve(const std::vector<Signal>& wanted, std::optional<int> mostConflicts = std::nullopt);
    /// After `Possible`. An input that no question has depended on does not hold.
    bool holds(Signal input) const;

private:
    class Backend;

    /// Gives the solver the clauses of the gates that the signal depends on (the Tseitin encoding).
    void encode(Signal signal);

    const Circuit& circuit_;
    std::unique_ptr<Backend> backend_;
    std::vector<bool> encoded_;
};

}  // namespace perdix::verification::lockstep
