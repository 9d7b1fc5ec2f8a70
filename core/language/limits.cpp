#include "core/language/limits.h"

#include <fmt/format.h>
#include <malloc.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <charconv>
#include <cstdlib>
#include <fstream>
#include <ranges>

namespace perdix {
namespace {

constexpr int billion = 1'000'000'000;

constexpr auto table = std::to_array<LimitInfo>({
    {Limit::FileSize, "file-size", 64, 2000, "MiB in a file, with all that it includes"},
    {Limit::Includes, "includes", 10'000, billion, "Includes in a program"},
    {Limit::IncludeDepth, "include-depth", 32, 500, "Includes within includes"},
    {Limit::Nesting, "nesting", 200, 1000, "Brackets within brackets, or operators in a row"},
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
              static_cast<std::size_t>(table.back().limit) + 1 == table.size());

/// Zero stands for the usual value.
std::array<std::atomic<int>, table.size()> values{};

const LimitInfo& infoOf(Limit limit) {
    return table[static_cast<std::size_t>(limit)];
}

/// Returns what is wrong with it, if anything.
std::string applySetting(std::string_view setting) {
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
    setLimit(info->limit, value);
    return {};
}

std::size_t residentMebibytes() {
    std::size_t reservedPages = 0;
    std::size_t residentPages = 0;
    std::ifstream("/proc/self/statm") >> reservedPages >> residentPages;
    return (residentPages * static_cast<std::size_t>(::sysconf(_SC_PAGESIZE))) >> 20U;
}

}  // namespace

std::span<const LimitInfo> allLimits() {
    return table;
}

int limitOf(Limit limit) {
    const int value = values[static_cast<std::size_t>(limit)].load(std::memory_order_relaxed);
    return value == 0 ? infoOf(limit).usual : value;
}

std::size_t sizeLimitOf(Limit limit) {
    return static_cast<std::size_t>(limitOf(limit));
}

void setLimit(Limit limit, int value) {
    values[static_cast<std::size_t>(limit)] = std::clamp(value, 1, infoOf(limit).highest);
}

Diagnostics setLimits(std::string_view settings) {
    Diagnostics errors;
    for (const auto part : std::views::split(settings, ',')) {
        if (std::string problem = applySetting({part.begin(), part.end()}); !problem.empty())
            addError(errors, {}, std::move(problem));
    }
    return errors;
}

Diagnostics setLimitsFromEnvironment() {
    const char* settings = ::secure_getenv(limitsVariable);
    Diagnostics errors = setLimits(settings ? settings : "");
    for (Diagnostic& error : errors) error.message = fmt::format("in {}, {}", limitsVariable, error.message);
    return errors;
}

std::string changedLimits() {
    std::vector<std::string> settings;
    for (const LimitInfo& info : table) {
        if (limitOf(info.limit) != info.usual) settings.push_back(fmt::format("{}={}", info.name, limitOf(info.limit)));
    }
    return fmt::format("{}", fmt::join(settings, ","));
}

std::string limitHint(Limit limit) {
    return fmt::format(" (the limit `{}`, which can be raised)", infoOf(limit).name);
}

std::string tooManyNodes() {
    return fmt::format("a program may have at most {} nodes{}", limitOf(Limit::Nodes), limitHint(Limit::Nodes));
}

void keepFirstDiagnostics(Diagnostics& diagnostics) {
    const std::size_t most = sizeLimitOf(Limit::Errors);
    if (diagnostics.size() <= most) return;
    const std::size_t all = diagnostics.size();
    const Severity worst = std::ranges::min_element(diagnostics, {}, &Diagnostic::severity)->severity;
    std::erase_if(diagnostics, [worst](const Diagnostic& one) { return one.severity != worst; });
    diagnostics.resize(std::min(most, diagnostics.size()));
    diagnostics.push_back(
        {worst, {}, fmt::format("and {} more{}", all - diagnostics.size(), limitHint(Limit::Errors))});
}

bool isPastMemoryLimit() {
    if (residentMebibytes() <= sizeLimitOf(Limit::Memory)) return false;
    // What an earlier runaway has freed must not count against the next job.
    ::malloc_trim(0);
    return residentMebibytes() > sizeLimitOf(Limit::Memory);
}

std::string memoryComplaint() {
    return fmt::format("takes more than {} MiB of memory{}", limitOf(Limit::Memory), limitHint(Limit::Memory));
}

}  // namespace perdix
