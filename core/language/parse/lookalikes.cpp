#include "core/language/parse/lookalikes.h"

#include <algorithm>
#include <array>

#include "core/language/source.h"

namespace perdix::language {
namespace {

struct Lookalike {
    std::u32string_view characters;
    std::string_view plain;
};

constexpr auto lookalikes = std::to_array<Lookalike>({
    {U"\u00A0\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200A\u202F\u205F\u3000", " "},
    {U"\u00AD\u200B\u200C\u200D\u2060\uFEFF", ""},
    {U"ﬀ", "ff"},
    {U"ﬁ", "fi"},
    {U"ﬂ", "fl"},
    {U"ﬃ", "ffi"},
    {U"ﬄ", "ffl"},
    {U"ﬅﬆ", "st"},
    {U"′’‘ʹʼ´", "'"},
    {U"″", "''"},
    {U"‴", "\'\'\'"},
    {U"−–—‐‑‒", "-"},
    {U"←⟵", ":-"},
    {U"¬", "!"},
    {U"≠", "!="},
    {U"≤⩽", "<="},
    {U"≥⩾", ">="},
    {U"∼˜", "~"},
    {U"∗×⋅", "*"},
    {U"÷∕", "/"},
    {U"⟨\u2329", "<"},
    {U"⟩\u232A", ">"},
    {U"∶", ":"},
    {U"∧", ","},
    {U"ℎ", "h"},
});

struct Accent {
    char32_t mark;
    std::string_view letters;
    /// Two bytes for each letter.
    std::string_view accented;
};

/// Unicode's compositions, as far as they give Latin-1 and Latin Extended-A.
constexpr auto accents = std::to_array<Accent>({
    {0x300, "AEIOUaeiou", "ÀÈÌÒÙàèìòù"},
    {0x301, "ACEILNORSUYZaceilnorsuyz", "ÁĆÉÍĹŃÓŔŚÚÝŹáćéíĺńóŕśúýź"},
    {0x302, "ACEGHIJOSUWYaceghijosuwy", "ÂĈÊĜĤÎĴÔŜÛŴŶâĉêĝĥîĵôŝûŵŷ"},
    {0x303, "AINOUainou", "ÃĨÑÕŨãĩñõũ"},
    {0x304, "AEIOUaeiou", "ĀĒĪŌŪāēīōū"},
    {0x306, "AEGIOUaegiou", "ĂĔĞĬŎŬăĕğĭŏŭ"},
    {0x307, "CEGIZcegz", "ĊĖĠİŻċėġż"},
    {0x308, "AEIOUYaeiouy", "ÄËÏÖÜŸäëïöüÿ"},
    {0x30A, "AUau", "ÅŮåů"},
    {0x30B, "OUou", "ŐŰőű"},
    {0x30C, "CDELNRSTZcdelnrstz", "ČĎĚĽŇŘŠŤŽčďěľňřšťž"},
    {0x327, "CGKLNRSTcgklnrst", "ÇĢĶĻŅŖŞŢçģķļņŗşţ"},
    {0x328, "AEIUaeiu", "ĄĘĮŲąęįų"},
});

/// TeX sets variables in these: thirteen styles of the 52 letters, from bold to typewriter.
std::string_view letterOfFormula(char32_t code) {
    constexpr std::string_view letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
    constexpr char32_t first = 0x1D400;
    constexpr char32_t last = 0x1D6A3;
    return code < first || code > last ? std::string_view() : letters.substr((code - first) % letters.size(), 1);
}

/// A byte that is no UTF-8 is a character of its own, with code 0.
PlainCharacter decodeFirst(std::string_view text) {
    const auto lead = static_cast<unsigned char>(text.front());
    const std::size_t length = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
    if (lead < 0xC2 || text.size() < length || !std::ranges::all_of(text.substr(1, length - 1), continuesCharacter))
        return {text.substr(0, 1), 1, 0};
    char32_t code = lead & (0x7FU >> length);
    for (const char byte : text.substr(1, length - 1)) code = (code << 6U) | (static_cast<unsigned char>(byte) & 0x3FU);
    return {text.substr(0, length), length, code};
}

/// Returns whether the character was an accent that the last letter could take.
bool joinAccent(std::string& text, char32_t mark) {
    const auto* accent = std::ranges::find(accents, mark, &Accent::mark);
    if (accent == accents.end() || text.empty()) return false;
    const std::size_t letter = accent->letters.find(text.back());
    if (letter == std::string_view::npos) return false;
    text.pop_back();
    text += accent->accented.substr(2 * letter, 2);
    return true;
}

}  // namespace

PlainCharacter firstCharacter(std::string_view text) {
    if (text.empty()) return {};
    // TeX makes ≠ of an equals sign and a slash, which a PDF has in either order.
    if (text.starts_with("=\u0338") || text.starts_with("\u0338=")) return {"!=", 3, U'≠'};
    if (static_cast<unsigned char>(text.front()) < 0x80) return {text.substr(0, 1), 1, static_cast<char32_t>(text[0])};
    PlainCharacter character = decodeFirst(text);
    if (const std::string_view letter = letterOfFormula(character.code); !letter.empty()) character.plain = letter;
    for (const auto& [characters, plain] : lookalikes) {
        if (characters.find(character.code) != std::u32string_view::npos) character.plain = plain;
    }
    return character;
}

std::size_t curlyQuoteLength(std::string_view text) {
    return text.starts_with("“") || text.starts_with("”") || text.starts_with("„") ? 3 : 0;
}

std::string plainSpelling(std::string_view text) {
    std::string plain;
    while (!text.empty()) {
        const PlainCharacter character = firstCharacter(text);
        if (!joinAccent(plain, character.code)) plain += character.plain;
        text.remove_prefix(character.length);
    }
    return plain;
}

std::string withoutLigatures(std::string_view text) {
    std::string plain;
    while (!text.empty()) {
        const PlainCharacter character = firstCharacter(text);
        const bool replaced = character.plain == " " || (character.code >= U'ﬀ' && character.code <= U'ﬆ');
        plain += replaced ? character.plain : text.substr(0, character.length);
        text.remove_prefix(character.length);
    }
    return plain;
}

}  // namespace perdix::language
