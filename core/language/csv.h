#pragma once

#include <string>
#include <string_view>

namespace perdix::language {

/// A cell of a CSV file that a spreadsheet shows as text, and never takes for a formula.
inline std::string textCell(std::string_view text) {
    std::string cell = "\"";
    // Spreadsheets skip blanks before they look for the sign of a formula.
    const std::size_t first = text.find_first_not_of(" \t\r\n");
    if (first != std::string_view::npos && std::string_view("=+-@").find(text[first]) != std::string_view::npos)
        cell += '\'';
    for (const char letter : text) cell.append(letter == '"' ? 2 : 1, letter);
    return cell + '"';
}

}  // namespace perdix::language
