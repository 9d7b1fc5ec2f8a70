#pragma once

#include "core/language/parse/parser.h"

namespace perdix::language {

/// Takes the locations and times out of the rules of these files, and sets each rule's kind and destination from them.
/// A rule that breaks Dedalus's conventions on space and time is reported and dropped.
void lowerExplicitRules(ParsedProgram& parsed, const std::set<SourcePtr>& explicitFiles);

}  // namespace perdix::language
