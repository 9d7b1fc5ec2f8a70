// What people type who come from Prolog, Soufflé or a page of Markdown, and what Perdix takes in its place.
//
// Only a statement that is already in error is looked at. So `%` stays the remainder, and `not` stays a name.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "core/language/parse/token_stream.h"

namespace perdix::language {

/// Ends a message about a `%` that may be either.
inline constexpr std::string_view percentHint = "; `%` gives a remainder, and a comment starts with `#`";

/// The error's message, if the text starts with something that is never right in our language.
std::optional<std::string> adviceOnSymbol(std::string_view text);

/// At the start of a literal. Throws SyntaxError if it is negated with a word, as in `not p(x)` or `not(p(x))`.
void rejectNegationWord(const TokenStream& tokens);

/// After the word `decl`. Throws the SyntaxError that shows the same declaration in our language.
[[noreturn]] void rejectTypedDeclaration(TokenStream& tokens, const SourceRange& word);

/// Throws if the next tokens are a number such as `0.5`, whose dot would otherwise end the statement.
void rejectFraction(const TokenStream& tokens);

/// Throws if the word is one of temporal logic, such as `always`, where a kind of property should be.
void rejectTemporalWord(const SourceRange& word);

}  // namespace perdix::language
