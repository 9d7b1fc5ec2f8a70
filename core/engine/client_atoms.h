// `client(c)` has two uses. Where the rest of the body binds `c`, it tests that address, and holds for an outside
// client too. Otherwise it gives the listed clients.
#pragma once

#include "core/language/check/binding.h"

namespace perdix::engine {

/// The `client` atoms among the literals that give the listed clients.
std::vector<const Atom*> atomsListingClients(const Literals& literals);

}  // namespace perdix::engine
