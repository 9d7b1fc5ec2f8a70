#pragma once

#include <cstdint>

namespace perdix::measure {

/// What `$id` stands for. Commands are numbered from 1, in the order in which they are first sent.
enum class CommandId : std::int64_t {};

/// For paths so hot that an optional would cost time.
inline constexpr CommandId noCommand{0};

}  // namespace perdix::measure
