// Reads the small files that have one statement on each line, such as a table of regions.
#pragma once

#include <algorithm>
#include <vector>

#include "core/language/source.h"

namespace perdix::language {

/// Never empty.
using WordLine = std::vector<SourceRange>;

/// Spaces and tabs part the words, and `#` starts a comment.
inline std::vector<WordLine> wordLinesOf(const SourcePtr& file) {
    // Text that is copied from a page may have no-break spaces. Two spaces keep the offsets.
    constexpr std::string_view noBreakSpace = "\u00A0";
    std::string text = file->text;
    for (std::size_t at = text.find(noBreakSpace); at != std::string::npos; at = text.find(noBreakSpace, at))
        text.replace(at, noBreakSpace.size(), noBreakSpace.size(), ' ');
    std::vector<WordLine> lines(1);
    for (std::size_t at = 0; at < text.size();) {
        const std::size_t end = std::min(text.find_first_of(text[at] == '#' ? "\n" : " \t\n#", at), text.size());
        if (text[at] == '\n') lines.emplace_back();
        if (end > at && text[at] != '#') lines.back().push_back({file, at, end});
        at = std::max(end, at + 1);
    }
    std::erase_if(lines, [](const WordLine& line) { return line.empty(); });
    return lines;
}

}  // namespace perdix::language
