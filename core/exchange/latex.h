#pragma once

#include <string>
#include <string_view>

namespace perdix::exchange {

/// A document with a listing of the program's text, which needs no package beyond LaTeX's base. It escapes each
/// character, since a string could end a verbatim environment.
std::string toLatex(std::string_view program);

}  // namespace perdix::exchange
