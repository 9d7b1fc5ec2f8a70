// Decides which facts get a flag. To find the facts that may hold, the export ignores negations and the bounds on
// timers and inputs. So it finds no end to `n(k + 1) :+ n(k), beat()`, though two firings take `n` only to 2. The model
// is then cut off, and asserts that no run gets to the cut.
#pragma once

#include <span>

#include "core/exchange/promela/sample.h"

namespace perdix::exchange::promela {

/// A *step* lets the rules that can grow without end give each attribute the new values that they have asked for.
class Horizon {
public:
    /// Enough for the rules that do come to an end, such as a counter that stops at a small constant.
    static constexpr int manySteps = 64;

    /// Takes up to `manySteps` from nothing.
    Horizon() = default;
    /// Takes so many steps from the values of the sample, which must outlive it. Without a number, it admits just the
    /// sample's facts.
    Horizon(const Sample& sample, std::optional<int> steps);

    /// Whether the node may have all these facts, from a rule that can or cannot grow without end.
    bool admits(NodeId node, std::span<const Fact> facts, bool grows);
    /// Takes a step, if one is left and a rule has asked for it.
    bool widen();
    /// Null if there is no sample.
    const std::set<Value>* sampledSets() const { return sample_ ? &sample_->sets : nullptr; }

private:
    /// A relation's name, an attribute's position, and a value.
    using Cell = std::tuple<std::string, std::size_t, Value>;

    const Sample* sample_ = nullptr;
    std::optional<int> stepsLeft_ = manySteps;
    std::set<Cell> known_;
    std::set<Cell> wanted_;
};

}  // namespace perdix::exchange::promela
