#pragma once

#include "core/generate/handler_class.h"
#include "core/generate/keyed_fragments.h"

namespace perdix::generate {

/// Writes the fragment's shared table, a function for each rule, and the tick that runs them on one entry.
void writeKeyedFragment(const KeyedFragment& fragment, HandlerClass& out);

}  // namespace perdix::generate
