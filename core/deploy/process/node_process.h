#pragma once

#include "core/language/diagnostic.h"

namespace perdix::deploy {

/// Makes this process a node of the run that started it, until that run ends. Errors go to the run's controller; those
/// that cannot are returned.
Diagnostics serveAsNode();

}  // namespace perdix::deploy
