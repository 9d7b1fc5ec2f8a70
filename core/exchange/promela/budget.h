#pragma once

#include <cstddef>

#include "core/language/failure.h"

namespace perdix::exchange::promela {

/// A model with fewer facts might still be possible.
class TooLarge : public Failure {
public:
    explicit TooLarge(const SourceRange& rule)
        : Failure(rule,
                  "the model for SPIN would be too large, since too many different facts can hold here; try fewer "
                  "nodes, inputs or timer firings") {}
};

/// Bounds one attempt at a model. Both functions throw TooLarge for that rule.
class Budget {
public:
    /// The size of a model is the number of flags that its formulas name. It decides how long the C compiler takes.
    explicit Budget(std::size_t mostSize) : mostSize_(mostSize), rowsLeft_(mostSize * rowsPerSize) {}

    void allow(std::size_t size, const SourceRange& rule) const {
        if (size > mostSize_) throw TooLarge(rule);
    }

    void visitRow(const SourceRange& rule) {
        if (rowsLeft_ == 0) throw TooLarge(rule);
        --rowsLeft_;
    }

private:
    /// A rule is matched again whenever a relation that it reads has grown, and many rows lead to no match.
    static constexpr std::size_t rowsPerSize = 25;

    std::size_t mostSize_;
    std::size_t rowsLeft_;
};

}  // namespace perdix::exchange::promela
