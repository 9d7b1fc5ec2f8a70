// Word processors and PDFs put typographic characters in place of plain ones. The lexer reads through them, so the text
// itself is never changed.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace perdix::language {

struct PlainCharacter {
    /// What it stands for, which is itself unless it is a lookalike. Empty for one that is invisible.
    std::string_view plain;
    /// Its bytes in the text.
    std::size_t length = 0;
    char32_t code = 0;
};

/// The first character of UTF-8 text. Its length is 0 only if the text is empty.
PlainCharacter firstCharacter(std::string_view text);

/// The bytes of the curly double quote that the text starts with, or 0.
std::size_t curlyQuoteLength(std::string_view text);

/// A name or an operator as it would be typed: `ﬁnd′` is `find'`, and a letter is joined with its accent.
std::string plainSpelling(std::string_view text);

/// The same for the inside of a string, where only ligatures and unusual spaces are not meant as they are.
std::string withoutLigatures(std::string_view text);

}  // namespace perdix::language
