// A layout for frames on which `dot` would spend seconds or minutes. It takes linear time, and lets links cross boxes.
#pragma once

#include <optional>

#include "app/layout/interior.h"

namespace perdix::layout {

/// The frame's boxes and links, flowing rightwards, with each port's stub ending at the rim. Unset if the frame is
/// small enough for `dot`.
std::optional<Interior> layOutIfLarge(const widgets::LayoutRequest& request, int frame);

}  // namespace perdix::layout
