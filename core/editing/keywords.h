// Tells the language's words from the program's names. No word is reserved, so that depends on the tokens around it.
#pragma once

#include <span>
#include <string_view>

#include "core/language/parse/lexer.h"

namespace perdix::editing {

/// Tokens of a text, from the start of a statement up to `EndOfFile`.
using Tokens = std::span<const language::Token>;

/// Whether the token is a word within the first statement's directive, as `now` is in `.never now p(x)`.
bool isKeyword(std::string_view text, Tokens tokens, std::size_t at);

/// Whether the token is the name of a function, as in `size(s) > 2`, and not of a relation, as in `size(n)`.
bool callsFunction(std::string_view text, Tokens tokens, std::size_t at);

}  // namespace perdix::editing
