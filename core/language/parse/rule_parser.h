// The grammar below statements. Each of these throws SyntaxError.
#pragma once

#include "core/language/parse/token_stream.h"

namespace perdix::language {

/// The arrow gives the kind, so a rule in explicit notation comes back as `SameTick`, with its locations and times.
Rule parseRule(TokenStream& tokens);
std::vector<Literal> parseBody(TokenStream& tokens);
Atom parseAtom(TokenStream& tokens);
/// `(a, b)`.
std::vector<Term> parseArguments(TokenStream& tokens);
std::string parseString(TokenStream& tokens);

/// For other dialects, which put these together in their own ways.
Term parseTerm(TokenStream& tokens);
Literal parseLiteral(TokenStream& tokens);
std::vector<Term> parseArguments(TokenStream& tokens, Term (*parseOne)(TokenStream&));
std::vector<Literal> parseLiterals(TokenStream& tokens, const std::function<Literal(TokenStream&)>& parseOne);

}  // namespace perdix::language
