#include "core/language/file_guard.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <fstream>
#include <mutex>
#include <optional>
#include <set>
#include <stdexcept>
#include <utility>
#include <vector>

namespace perdix::language {
namespace {

Diagnostics wouldBeLost(const std::filesystem::path& path, std::string_view what) {
    return {
        {Severity::Error, {}, fmt::format("{} is {}, and would be lost; write to another file", path.string(), what)}};
}

Diagnostics isBeingRead(const std::filesystem::path& output, const std::filesystem::path& input) {
    if (output == input) return wouldBeLost(output, "being read");
    return wouldBeLost(output, fmt::format("being read, as {}", input.string()));
}

/// A device or a pipe holds nothing that could be lost, so it is never the same as anything.
bool isSameFile(const std::filesystem::path& one, const std::filesystem::path& other) {
    std::error_code unused;
    if (is_other(one, unused)) return false;
    return equivalent(one, other, unused) || targetOf(one) == targetOf(other);
}

/// Any SQLite file counts, and so does a damaged one that has a workspace's suffix.
bool isWorkspace(const std::filesystem::path& file) {
    std::error_code unused;
    if (!is_regular_file(file, unused) || file_size(file, unused) == 0) return false;
    if (hasSuffix(file, ".perdix")) return true;
    constexpr std::string_view magic("SQLite format 3\0", 16);
    std::array<char, magic.size()> start{};
    return std::ifstream(file, std::ios::binary).read(start.data(), start.size()) && std::ranges::equal(start, magic);
}

bool isJournalOfWorkspace(std::string_view file) {
    return std::ranges::any_of(journalEndings, [&](auto ending) {
        return file.ends_with(ending) && isWorkspace(file.substr(0, file.size() - ending.size()));
    });
}

struct Reservation {
    std::filesystem::path path;
    /// Only a folder has these: the endings of the names, and the files that have such a name now.
    std::vector<std::string> endings;
    Paths present;

    bool coversName(const std::filesystem::path& file) const {
        return std::ranges::any_of(endings, [&](const std::string& ending) { return file.native().ends_with(ending); });
    }

    bool covers(const std::filesystem::path& file) const {
        const auto isThatFile = [&](const std::filesystem::path& one) { return isSameFile(one, file); };
        if (isThatFile(path) || std::ranges::any_of(present, isThatFile)) return true;
        const std::filesystem::path target = targetOf(file);
        return coversName(target) && isSameFile(path, target.parent_path());
    }
};

struct GuardedFiles {
    std::vector<Reservation> outputs;
    std::set<std::filesystem::path> inputs;
};

std::mutex guardMutex;
/// Set while there is a guard.
std::optional<GuardedFiles> guardedFiles;

Diagnostics addReservation(Reservation wanted) {
    const std::scoped_lock lock(guardMutex);
    if (!guardedFiles) return {};
    for (const Reservation& earlier : guardedFiles->outputs) {
        if (!earlier.covers(wanted.path) && !wanted.covers(earlier.path)) continue;
        const std::filesystem::path& file = wanted.endings.empty() ? wanted.path : earlier.path;
        return {{Severity::Error,
                 {},
                 fmt::format("two options would write to {}; give each a file of its own", file.string())}};
    }
    guardedFiles->outputs.push_back(std::move(wanted));
    return {};
}

}  // namespace

std::filesystem::path targetOf(const std::filesystem::path& path) {
    // Links may form a cycle.
    constexpr int mostLinks = 40;
    std::error_code error;
    std::filesystem::path target = absolute(path, error);
    for (int links = 0; links < mostLinks && is_symlink(target, error); ++links)
        target = target.parent_path() / read_symlink(target, error);
    const std::filesystem::path canonical = weakly_canonical(target, error);
    return error ? target : canonical;
}

Diagnostics checkReplaceable(const std::filesystem::path& path, const Paths& inputs) {
    for (const std::filesystem::path& input : inputs) {
        if (isSameFile(path, input)) return isBeingRead(path, input);
    }
    const std::filesystem::path target = targetOf(path);
    if (isWorkspace(target)) return wouldBeLost(path, "a workspace or another database");
    if (isJournalOfWorkspace(target.native())) return wouldBeLost(path, "a part of a workspace");
    return {};
}

FileGuard::FileGuard() {
    const std::scoped_lock lock(guardMutex);
    if (guardedFiles) throw std::logic_error("there is a guard of files already");
    guardedFiles = GuardedFiles();
}

FileGuard::~FileGuard() {
    const std::scoped_lock lock(guardMutex);
    guardedFiles.reset();
}

Diagnostics FileGuard::reserveFile(const std::filesystem::path& path) {
    return addReservation({.path = path});
}

Diagnostics FileGuard::reserveFolder(const std::filesystem::path& folder, std::vector<std::string> endings) {
    // `logs/` and `logs` are one folder, also before it exists.
    Reservation wanted{.path = folder.has_filename() ? folder : folder.parent_path(), .endings = std::move(endings)};
    std::error_code error;
    if (exists(wanted.path, error) && !is_directory(wanted.path, error))
        return {{Severity::Error, {}, fmt::format("cannot write into {}: it is not a folder", folder.string())}};
    for (std::filesystem::directory_iterator entry(folder, error); !error && entry != end(entry);
         entry.increment(error)) {
        if (!wanted.coversName(entry->path())) continue;
        if (Diagnostics errors = checkReplaceable(entry->path(), inputs()); !errors.empty()) return errors;
        wanted.present.push_back(entry->path());
    }
    return addReservation(std::move(wanted));
}

Diagnostics FileGuard::admitInput(const std::filesystem::path& path) {
    const std::scoped_lock lock(guardMutex);
    if (!guardedFiles) return {};
    for (const Reservation& output : guardedFiles->outputs) {
        if (output.covers(path)) return isBeingRead(output.endings.empty() ? output.path : path, path);
    }
    guardedFiles->inputs.insert(path);
    return {};
}

Paths FileGuard::inputs() {
    const std::scoped_lock lock(guardMutex);
    return guardedFiles ? Paths(guardedFiles->inputs.begin(), guardedFiles->inputs.end()) : Paths();
}

}  // namespace perdix::language
