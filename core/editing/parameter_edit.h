#pragma once

#include <string>

#include "core/language/checked_program.h"
#include "core/language/diagnostic.h"

namespace perdix::editing {

/// The source with another value in the parameter's line, and nothing else changed. The value is read as `--set` reads
/// it. This fails if the program would then have an error, or if that line is in an included file.
Outcome<std::string> withParameter(const SourcePtr& source, const CheckedProgram& program, const std::string& name,
                                   const std::string& value);

}  // namespace perdix::editing
