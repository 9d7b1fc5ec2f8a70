#pragma once

#include "core/engine/evaluate/registers.h"

namespace perdix::engine {

/// One aggregate of one rule, for all its groups. Each group has some words of state for it, which start as zeros.
class Fold {
public:
    Fold() = default;
    Fold(const Fold&) = delete;
    Fold& operator=(const Fold&) = delete;
    virtual ~Fold() = default;

    virtual std::size_t stateWords() const = 0;
    /// Takes the match in the registers, or retracts it. `isFirst` if the group had no match.
    virtual void add(Word* state, bool isFirst) = 0;
    /// Puts the results into the registers, which have the group. Throws ArithmeticFault.
    virtual void conclude(const Word* state) = 0;

    /// A least or greatest value can be taken back only if the others were remembered, which is costly.
    virtual bool canRetract() const { return true; }
    /// Forgets all groups.
    virtual void reset(bool /*mustRetract*/) {}
    /// Called between searches.
    virtual void tidy() {}
    virtual void markValues() {}
};

/// Null for `count<*>` and `index<>`, which need no state of their own.
std::unique_ptr<Fold> makeFold(const AggregatePlan& plan, Registers& registers);

}  // namespace perdix::engine
