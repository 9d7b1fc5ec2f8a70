// The little of Rust that can be understood without compiling it.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/language/limits.h"
#include "core/language/source.h"
#include "core/language/value.h"

namespace perdix::exchange::hydroflow {

/// The text inside the string of each `datalog!` that is not commented out.
std::vector<SourceRange> findBlocks(const SourcePtr& source);

/// Whether a file that has no such block is itself a program.
bool isBareProgram(std::string_view text);

using Rows = std::vector<std::vector<Value>>;

/// The rows of a pipeline that only repeats literal integers and strings: `repeat_iter([(0 as u32,)])`. The range
/// includes the backticks.
std::optional<Rows> literalRows(const SourceRange& snippet, const Limits& limits);

/// The code with no backticks, comments or blanks.
std::string squeezed(const SourceRange& snippet);

/// As a Rust literal with no backtick in it.
std::string rustString(std::string_view text);

}  // namespace perdix::exchange::hydroflow
