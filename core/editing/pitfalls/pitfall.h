#pragma once

#include <cstdint>

#include "core/editing/fix.h"
#include "core/language/diagnostic.h"

namespace perdix {
class Analyses;
}  // namespace perdix

namespace perdix::editing {

enum class PitfallKind : std::uint8_t {
    FleetingCount,
    EndlessOutput,
    GrowingState,
    OtherMe,
    Misspelling,
    Unread,
    OnlySent
};

struct Pitfall {
    PitfallKind kind = PitfallKind::Misspelling;
    /// The rule or the directive that it is in.
    SourceRange statement;
    Diagnostic warning;
    /// They have not been tried.
    std::vector<Fix> fixes;
};

using Pitfalls = std::vector<Pitfall>;

/// Those that come from how long facts last.
void findStatePitfalls(const Analyses& analyses, ComponentId component, Pitfalls& found);
/// Those that come from a name that does not mean what it seems to.
void findNamePitfalls(const Analyses& analyses, Pitfalls& found);

}  // namespace perdix::editing
