// Finds rules that plainly use ticks as a clock. Nodes share no clock, so no rewrite could keep what these do.
#pragma once

#include <cstdint>
#include <vector>

#include "core/language/checked_program.h"

namespace perdix {

class Analyses;

enum class ClockKind : std::uint8_t {
    ReadsTickNumber,
    /// `n(k + 1) :+ n(k)`, with nothing to stop it.
    CountsTicks,
    /// `on() :+ !on()`.
    Oscillates,
    /// It counts the arrivals of a message that stays true, and so the ticks of its sender.
    CountsRepeats,
};

struct ClockUse {
    ClockKind kind = ClockKind::ReadsTickNumber;
    RuleRef rule;
    /// For `CountsRepeats`: the rule whose message stays true.
    std::optional<RuleRef> sender;
};

/// Whether a node settles is undecidable, so this is not complete; runs warn of the rest.
std::vector<ClockUse> findClockUses(const Analyses& analyses);
/// Only those whose rule is in the component.
std::vector<ClockUse> findClockUses(const Analyses& analyses, ComponentId component);

}  // namespace perdix
