#pragma once

#include <absl/container/flat_hash_map.h>

#include <cstddef>
#include <cstdlib>
#include <vector>

namespace perdix::verification::lockstep {

/// The output of a gate or an input, or its negation. The numbers are those that SAT solvers use for literals.
struct Signal {
    int number = -1;

    Signal operator!() const { return {-number}; }
    std::size_t gate() const { return static_cast<std::size_t>(std::abs(number)); }
    auto operator<=>(const Signal&) const = default;

    template <class Hash>
    friend Hash AbslHashValue(Hash hash, Signal signal) {
        return Hash::combine(std::move(hash), signal.number);
    }
};

inline constexpr Signal always{1};
inline constexpr Signal never{-1};

/// A Boolean circuit of AND gates and negations. It folds constants and shares equal gates, so a fact that no fault can
/// touch costs nothing, and neither does carrying a fact from round to round.
class Circuit {
public:
    Signal addInput();
    Signal allOf(std::vector<Signal> operands);
    Signal anyOf(std::vector<Signal> operands);
    /// A unary counter. Its item k says that at least k of the signals hold, for k from 0 to `most`.
    std::vector<Signal> atLeast(const std::vector<Signal>& signals, std::size_t most);

    /// More than the number of any gate.
    std::size_t size() const { return gates_.size(); }
    /// Empty for an input, and for the constant.
    const std::vector<Signal>& operandsOf(std::size_t gate) const { return gates_[gate]; }

private:
    /// No gate has the number 0, and 1 is the constant.
    std::vector<std::vector<Signal>> gates_{2};
    absl::flat_hash_map<std::vector<Signal>, Signal> known_;
};

}  // namespace perdix::verification::lockstep
