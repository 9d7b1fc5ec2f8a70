#pragma once

#include "core/language/diagnostic.h"
#include "core/runtime/compiled/compiled_program.h"

namespace perdix::deploy {

/// Makes this process a node of the run that started it, until that run ends. Errors go to the run's controller; those
/// that cannot are returned. `linked` is the program as C++, if that is a part of this process.
Diagnostics serveAsNode(const runtime::compiled::CompiledProgram* linked = nullptr);

}  // namespace perdix::deploy
