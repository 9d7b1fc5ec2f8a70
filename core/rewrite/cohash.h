#pragma once

#include "core/analysis/key_search.h"
#include "core/rewrite/judgement.h"

namespace perdix {

Judgement judgeCohash(const Analyses& analyses, ComponentId component, const Policy& pinned);

/// Marks the component. Its senders' routing is spelt out last. A forced step gets the best keys that there are.
Program partition(const Analyses& analyses, const Judgement& judgement, int count, const Policy& pinned);

}  // namespace perdix
