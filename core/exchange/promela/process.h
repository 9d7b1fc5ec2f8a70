#pragma once

#include <string>

#include "core/exchange/promela/bounds.h"
#include "core/exchange/promela/model.h"

namespace perdix::exchange::promela {

/// A count of copies that has got this high stands for any number.
inline constexpr int manyCopies = 15;
/// Of a message that a message that stays true can cause again and again, each time with a change of state.
inline constexpr int mostEndlessCopies = 2;

struct Process {
    /// The variables, and the one process that makes all moves.
    std::string text;
    /// No less than SPIN needs for a state.
    std::size_t stateBytes = 0;
};

Process writeProcess(const Model& model, const Bounds& bounds);

}  // namespace perdix::exchange::promela
