#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/language/source.h"

namespace perdix {

enum class Severity : std::uint8_t { Error, Warning, Note };

struct Diagnostic {
    Severity severity = Severity::Error;
    SourceRange range;
    std::string message;
};

using Diagnostics = std::vector<Diagnostic>;

/// A value, or the errors that prevented it. Warnings may come with either.
template <class T>
struct Outcome {
    std::optional<T> value;
    Diagnostics diagnostics;
};

void addError(Diagnostics& diagnostics, SourceRange range, std::string message);
bool hasErrors(const Diagnostics& diagnostics);
/// Orders by place, and drops exact repeats.
void sortByPlace(Diagnostics& diagnostics);

/// `file:line:column: error: …`, then the line and a caret.
std::string render(const Diagnostic& diagnostic);
std::string render(const Diagnostics& diagnostics);

/// ", did you mean `near`?" if one of the names is near enough, and otherwise nothing.
std::string didYouMean(std::string_view wrong, const std::vector<std::string>& names);
/// "a, b and c", or past the most that are named, "a, b and 5 more".
std::string listInWords(std::vector<std::string> phrases, std::size_t most = SIZE_MAX);
/// "`a`, `b` and `c`".
std::string quotedList(const std::vector<std::string>& names);
/// "1 rule", "2 rules".
std::string counted(std::size_t count, std::string_view noun);

}  // namespace perdix
