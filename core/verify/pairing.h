// Makes the other program ready to be compared: it gets the original's scenario, and the original's properties.
#pragma once

#include "core/verify/verify.h"

namespace perdix::verification {

/// One property, as each program has it.
struct PairedProperty {
    /// Null if it is the other program's own.
    const SafetyProperty* original = nullptr;
    /// Null if there is no other program, or if the property cannot be applied to it.
    const SafetyProperty* other = nullptr;
    /// Why it cannot.
    std::string obstacle;

    const SafetyProperty* of(Side side) const { return side == Side::Original ? original : other; }
};

struct Pairing {
    ProgramPtr original;
    /// May be null.
    ProgramPtr other;
    /// The other program shows no sign of steps, so all its rules are a user's.
    bool otherIsHandWritten = false;
    std::vector<PairedProperty> properties;

    const ProgramPtr& programOf(Side side) const { return side == Side::Original ? original : other; }
};

/// Errors mean that `other` cannot play the scenario. Throws RuleFailure if a static rule fails.
Outcome<Pairing> pairPrograms(const ProgramPtr& original, const ProgramPtr& other, std::uint64_t seed);

}  // namespace perdix::verification
