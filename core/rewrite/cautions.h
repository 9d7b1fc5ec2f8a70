// What must be said wherever a variant, or a figure about it, is shown.
#pragma once

#include "core/rewrite/variant.h"

namespace perdix::rewrite {

/// Whether a step that made the program, here or before it was exported, was applied though it is refused.
bool isUnsafe(const Variant& variant);
/// Sentences on that, and on each assumption that a step rests on.
std::vector<std::string> cautionsAbout(const Variant& variant);

}  // namespace perdix::rewrite
