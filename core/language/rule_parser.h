// The grammar below statements. Each of these throws SyntaxError.
#pragma once

#include "core/language/token_stream.h"

namespace perdix {

/// The arrow gives the kind, so a rule in explicit notation comes back as `SameTick`, with its locations and times.
Rule parseRule(TokenStream& tokens);
std::vector<Literal> parseBody(TokenStream& tokens);
Atom parseAtom(TokenStream& tokens);
/// `(a, b)`.
std::vector<Term> parseArguments(TokenStream& tokens);
std::string parseString(TokenStream& tokens);

}  // namespace perdix
