// What must be said wherever a step, a variant, or a figure about it, is shown.
#pragma once

#include "core/rewrite/variant.h"

namespace perdix::rewrite {

/// What a step that holds does not keep: properties that look inside a node, and safety among Byzantine nodes.
std::vector<Caution> cautionsFor(const Analyses& analyses, const Judgement& judgement);

/// Whether a step that made the program, here or before it was exported, was applied though it is refused.
bool isUnsafe(const Variant& variant);
/// Sentences on that, on each assumption that a step rests on, and on each caution.
std::vector<std::string> cautionsAbout(const Variant& variant);

}  // namespace perdix::rewrite
