// The values of parameters and the periods of timers. Each of these throws SyntaxError.
#pragma once

#include "core/language/parse/token_stream.h"

namespace perdix::language {

/// `50ms`, `150ms..300ms`, or the same with parameters.
Period parsePeriod(TokenStream& tokens);

/// What follows `.param`. A setting for its name takes the place of the value that is written.
Parameter parseParameter(TokenStream& tokens, const std::vector<Parameter>& earlier, const ParameterSettings& settings);

}  // namespace perdix::language
