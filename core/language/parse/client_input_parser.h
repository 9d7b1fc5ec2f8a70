// What follows `.send` and `.workload`. Each of these throws SyntaxError.
#pragma once

#include "core/language/parse/token_stream.h"

namespace perdix::language {

ClientInput parseSend(TokenStream& tokens);
ClientInput parseWorkload(TokenStream& tokens);

}  // namespace perdix::language
