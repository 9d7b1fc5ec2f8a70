#include "core/language/limits.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <ranges>

#include "core/language/memory_use.h"

namespace perdix {
namespace {

constexpr int billion = 1'000'000'000;

constexpr auto table = std::to_array<LimitInfo>({
    {Limit::FileSize, "file-size", 64, 2000, "MiB in a file, with all that it includes"},
    {Limit::Includes, "includes", 10'000, billion, "Includes in a program"},
    {Limit::IncludeDepth, "include-depth", 32, 500, "Includes within includes"},
    {Limit::Nesting, "nesting", 200, deepestNesting, "Brackets within brackets, or operators in a row"},
    {Limit::Attributes, "attributes", 200, 10'000, "Attributes of a relation"},
    {Limit::BodyLiterals, "literals", 500, 5000, "Literals in a body"},
    {Limit::TypeSize, "type-size", 10'000, billion, "Parts of one attribute's tuples and sets"},
    {Limit::Rules, "rules", 250'000, billion, "Rules, facts and directives in a program"},
    {Limit::Errors, "errors", 1000, billion, "Errors that are reported"},
    // An encoded address has two bytes for its index.
    {Limit::Nodes, "nodes", 10'000, 65'000, "Nodes"},
    {Limit::Facts, "facts", 20'000'000, billion, "Facts that one tick adds to one relation on one node"},
    {Limit::Steps, "steps", 500, billion, "Millions of rows that one tick looks at on one node"},
    {Limit::TracedValues, "traced-values", 2'000'000, billion, "Values that a simulation records of one tick"},
    // A table that doubles takes twice as much for a moment, and that stays under 4 GiB.
    {Limit::Memory, "memory", 2000, billion, "MiB of memory in one process"},
    {Limit::Ticks, "ticks", 20'000, billion, "Ticks in a simulation, of all nodes together"},
    {Limit::States, "states", 3'000'000, billion, "States that the checker visits"},
});

static_assert(std::ranges::is_sorted(table, {}, &LimitInfo::limit) &&
              static_cast<std::size_t>(table.back().limit) + 1 == table.size() &&
              sizeof(Limits) == table.size() * sizeof(int));

const LimitInfo& infoOf(Limit limit) {
    return table[static_cast<std::size_t>(limit)];
}

/// Returns what is wrong with it, if anything.
std::string applySetting(std::string_view setting, Limits& limits) {
    const std::string_view name = setting.substr(0, setting.find('='));
    const auto* info = std::ranges::find(table, name, &LimitInfo::name);
    if (info == table.end()) {
        std::vector<std::string> names(table.size());
        std::ranges::transform(table, names.begin(), [](const LimitInfo& one) { return std::string(one.name); });
        return fmt::format("`{}` is no limit; there are {}", name, quotedList(names));
    }
    const std::string_view digits = setting.substr(std::min(name.size() + 1, setting.size()));
    int value = 0;
    const auto parsed = std::from_chars(digits.begin(), digits.end(), value);
    if (parsed.ec != std::errc() || parsed.ptr != digits.end() || value < 1 || value > info->highest)
        return fmt::format("the limit `{0}` must be from 1 to {1}, as in `{0}={2}`", name, info->highest, info->usual);
    limits.set(info->limit, value);
    return {};
}

}  // namespace

std::span<const LimitInfo> allLimits() {
    return table;
}

std::string limitHint(Limit limit) {
    return fmt::format(" (the limit `{}`, which can be raised)", infoOf(limit).name);
}

Limits::Limits() {
    std::ranges::transform(table, values_.begin(), &LimitInfo::usual);
}

void Limits::set(Limit limit, int value) {
    values_[static_cast<std::size_t>(limit)] = std::clamp(value, 1, infoOf(limit).highest);
}

Diagnostics Limits::set(std::string_view settings) {
    Diagnostics errors;
    for (const auto part : std::views::split(settings, ',')) {
        if (std::string problem = applySetting({part.begin(), part.end()}, *this); !problem.empty())
            addError(errors, {}, std::move(problem));
    }
    return errors;
}

std::string Limits::changes() const {
    std::vector<std::string> settings;
    for (const LimitInfo& info : table) {
        if (const int value = (*this)[info.limit]; value != info.usual)
            settings.push_back(fmt::format("{}={}", info.name, value));
    }
    return fmt::format("{}", fmt::join(settings, ","));
}

std::string Limits::tooManyNodes() const {
    return fmt::format("a program may have at most {} nodes{}", sizeOf(Limit::Nodes), limitHint(Limit::Nodes));
}

void Limits::keepFirstDiagnostics(Diagnostics& diagnostics) const {
    const std::size_t most = sizeOf(Limit::Errors);
    if (diagnostics.size() <= most) return;
    const std::size_t all = diagnostics.size();
    const Severity worst = std::ranges::min_element(diagnostics, {}, &Diagnostic::severity)->severity;
    std::erase_if(diagnostics, [worst](const Diagnostic& one) { return one.severity != worst; });
    diagnostics.resize(std::min(most, diagnostics.size()));
    diagnostics.push_back(
        {worst, {}, fmt::format("and {} more{}", all - diagnostics.size(), limitHint(Limit::Errors))});
}

bool Limits::isMemoryExceeded() const {
    return language::holdsMoreMemoryThan(sizeOf(Limit::Memory));
}

std::string Limits::memoryComplaint() const {
    return fmt::format("takes more than {} MiB of memory{}", sizeOf(Limit::Memory), limitHint(Limit::Memory));
}

}  // namespace perdix
