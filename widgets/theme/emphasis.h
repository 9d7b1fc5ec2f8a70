#pragma once

#include <cstdint>

#include "widgets/theme/theme.h"

namespace perdix::widgets {

/// Why a rule stands out, from the weakest reason to the strongest.
enum class Emphasis : std::uint8_t {
    None,
    /// It meets the precondition that the graph is filtered by.
    Lit,
    /// It is on the path of the proof tree that is shown.
    OnPath,
    Selected,
    /// An explanation rests on it, and the user asked to see it.
    Cited,
    /// It breaks a condition, and the user asked to see it.
    Blamed,
    /// The rewrite under the pointer would move it.
    Hinted,
};

inline Tint tintOf(Emphasis emphasis) {
    switch (emphasis) {
    case Emphasis::None: break;
    case Emphasis::Lit: return {colors().good, colors().goodFill};
    case Emphasis::OnPath:
    case Emphasis::Cited: return {colors().keyword, colors().keywordFill};
    case Emphasis::Selected: return {colors().accent, colors().accentFill};
    case Emphasis::Blamed: return {colors().bad, colors().badFill};
    case Emphasis::Hinted: return {colors().notice, colors().noticeFill};
    }
    return {colors().quiet, colors().base};
}

}  // namespace perdix::widgets
