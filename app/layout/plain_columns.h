// Levels for frames on which `dot` would spend seconds or minutes. It takes linear time, and lets many links cross.
#pragma once

#include "app/layout/layers.h"

namespace perdix::layout {

bool isTooLargeForDot(const Layers& layers);

/// Each connected part gets a band of levels. Its boxes stand at the top, and its long links run straight below them.
void assignPlainLevels(Layers& layers);

}  // namespace perdix::layout
