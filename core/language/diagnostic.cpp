#include "core/language/diagnostic.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <tuple>

#include "core/language/nearest_name.h"

namespace perdix {
namespace {

std::string_view label(Severity severity) {
    switch (severity) {
    case Severity::Error: return "error";
    case Severity::Warning: return "warning";
    case Severity::Note: break;
    }
    return "note";
}

/// The line, and under it a caret. A very long line is cut to the part around the range.
std::string excerpt(const SourceRange& range) {
    constexpr std::size_t context = 100;
    const std::string_view line = range.firstLine();
    const auto lineBegin = static_cast<std::size_t>(line.data() - range.file->text.data());
    const std::size_t at = std::min(range.begin - lineBegin, line.size());
    std::size_t from = at > context ? at - context : 0;
    std::size_t to = std::min(line.size(), at + 2 * context);
    while (from < at && continuesCharacter(line[from])) ++from;
    while (to < line.size() && continuesCharacter(line[to])) ++to;

    std::string marks;
    for (std::size_t i = from; i < at; ++i) {
        if (!continuesCharacter(line[i])) marks += line[i] == '\t' ? '\t' : ' ';
    }
    marks += '^';
    for (std::size_t i = at + 1; i < std::min(to, range.end - lineBegin); ++i) {
        if (!continuesCharacter(line[i])) marks += '~';
    }
    return fmt::format("    {}\n    {}\n", line.substr(from, to - from), marks);
}

}  // namespace

void addError(Diagnostics& diagnostics, SourceRange range, std::string message) {
    diagnostics.push_back({Severity::Error, std::move(range), std::move(message)});
}

bool hasErrors(const Diagnostics& diagnostics) {
    return std::ranges::any_of(diagnostics, [](const Diagnostic& one) { return one.severity == Severity::Error; });
}

void sortByPlace(Diagnostics& diagnostics) {
    const auto key = [](const Diagnostic& one) {
        const std::string_view file = one.range.file ? one.range.file->path.native() : std::string_view();
        return std::tuple(file, one.range.begin, std::string_view(one.message));
    };
    std::ranges::sort(diagnostics, {}, key);
    const auto repeats = std::ranges::unique(diagnostics, {}, key);
    diagnostics.erase(repeats.begin(), repeats.end());
}

std::string render(const Diagnostic& diagnostic) {
    const SourceRange& range = diagnostic.range;
    if (!range.known()) return fmt::format("{}: {}\n", label(diagnostic.severity), diagnostic.message);
    const Position start = range.start();
    return fmt::format("{}:{}:{}: {}: {}\n{}", range.file->path.string(), start.line, start.column,
                       label(diagnostic.severity), diagnostic.message, excerpt(range));
}

std::string render(const Diagnostics& diagnostics) {
    std::string text;
    for (const Diagnostic& diagnostic : diagnostics) text += render(diagnostic);
    return text;
}

std::string didYouMean(std::string_view wrong, const std::vector<std::string>& names) {
    const std::string* nearest = language::nearestName(wrong, names);
    return nearest ? fmt::format(", did you mean `{}`?", *nearest) : std::string();
}

std::string listInWords(std::vector<std::string> phrases, std::size_t most) {
    if (phrases.size() > most) {
        const std::size_t rest = phrases.size() - most;
        phrases.resize(most);
        phrases.push_back(fmt::format("{} more", rest));
    }
    if (phrases.size() < 2) return phrases.empty() ? "" : phrases.front();
    return fmt::format("{} and {}", fmt::join(phrases.begin(), phrases.end() - 1, ", "), phrases.back());
}

std::string quotedList(const std::vector<std::string>& names) {
    std::vector<std::string> quoted;
    quoted.reserve(names.size());
    for (const std::string& name : names) quoted.push_back(fmt::format("`{}`", name));
    return listInWords(std::move(quoted));
}

std::string counted(std::size_t count, std::string_view noun) {
    return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

}  // namespace perdix
