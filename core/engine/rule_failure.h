#pragma once

#include "core/language/failure.h"

namespace perdix {

/// Overflow, division by zero, or a limit. The node cannot go on.
class RuleFailure : public Failure {
public:
    using Failure::Failure;
};

/// Unlike an overflow, this is no behaviour of the program: with a higher limit it might have gone on.
class LimitFailure : public RuleFailure {
public:
    using RuleFailure::RuleFailure;
};

}  // namespace perdix
