#pragma once

#include <string>

namespace perdix::engine {

/// All that a node takes from one tick into the next. Equal states have equal bytes.
struct Snapshot {
    std::string bytes;
};

}  // namespace perdix::engine
