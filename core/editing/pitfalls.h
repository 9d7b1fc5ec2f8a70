// Warns of programs that are legal, but seldom do what their author meant. docs/reference/warnings.md lists them.
#pragma once

#include "core/editing/pitfalls/pitfall.h"

namespace perdix::editing {

/// For a program as it is written. They are in the order of their places. One whose statement has the comment
/// `# allow: NAME` is left out, and the last fix of each adds that comment.
Pitfalls findPitfalls(const Analyses& analyses);

/// Adds their warnings to those of loading, except where loading has warned of the same place.
void warnOfPitfalls(const Analyses& analyses, Diagnostics& diagnostics);

}  // namespace perdix::editing
