#include "core/language/files.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cctype>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <memory>
#include <system_error>

#include "core/language/file_guard.h"
#include "core/language/limits.h"
#include "core/language/text_format.h"

namespace perdix::language {
namespace {

struct FileCloser {
    void operator()(std::FILE* file) const { std::fclose(file); }
};
using File = std::unique_ptr<std::FILE, FileCloser>;

Diagnostics failure(std::string_view verb, const std::filesystem::path& path, std::string_view cause) {
    return {{Severity::Error, {}, fmt::format("cannot {} {}: {}", verb, path.string(), cause)}};
}

std::string lastError() {
    return std::generic_category().message(errno);
}

bool writeAll(std::FILE* file, std::string_view content) {
    return std::fwrite(content.data(), 1, content.size(), file) == content.size() && std::fflush(file) == 0;
}

Outcome<DecodedText> readText(const std::filesystem::path& path, const Limits& limits) {
    const File file(std::fopen(path.c_str(), "rbe"));
    if (!file) return {{}, failure("read", path, lastError())};
    std::string bytes;
    std::array<char, 1U << 16U> block{};
    while (const std::size_t got = std::fread(block.data(), 1, block.size(), file.get())) {
        bytes.append(block.data(), got);
        if (bytes.size() > limits.sizeOf(Limit::FileSize) << 20U) {
            return {{},
                    failure("read", path,
                            fmt::format("it is larger than {} MiB{}", limits[Limit::FileSize],
                                        limitHint(Limit::FileSize)))};
        }
    }
    if (std::ferror(file.get()) != 0) return {{}, failure("read", path, lastError())};
    return decodeText(path, bytes);
}

/// A device, a pipe, or an open file that has no name cannot be replaced. It is written to as it is.
bool isWrittenInPlace(const std::filesystem::path& path) {
    struct stat existing{};
    return ::stat(path.c_str(), &existing) == 0 && (!S_ISREG(existing.st_mode) || existing.st_nlink == 0);
}

/// Replacing the file that standard output or error goes to would lose what is there, and all that is still to come.
std::FILE* standardStreamTo(const std::filesystem::path& path) {
    struct stat named{};
    if (::stat(path.c_str(), &named) != 0) return nullptr;
    for (std::FILE* stream : {stdout, stderr}) {
        struct stat open{};
        if (::fstat(::fileno(stream), &open) == 0 && open.st_dev == named.st_dev && open.st_ino == named.st_ino)
            return stream;
    }
    return nullptr;
}

bool mayAccess(const std::filesystem::path& path, int mode) {
    return ::faccessat(AT_FDCWD, path.c_str(), mode, AT_EACCESS) == 0;
}

/// If it returns false, `errno` says why, and the target is as it was.
bool replaceWithDraft(const std::filesystem::path& target, std::string_view content) {
    static std::atomic<unsigned> drafts = 0;
    const std::filesystem::path draft = target.parent_path() / fmt::format(".perdix-{}-{}", ::getpid(), drafts++);
    File file(std::fopen(draft.c_str(), "wbxe"));
    if (!file) return false;
    if (struct stat existing{}; ::stat(target.c_str(), &existing) == 0)
        ::fchmod(::fileno(file.get()), existing.st_mode & ALLPERMS);
    if (writeAll(file.get(), content) && ::fsync(::fileno(file.get())) == 0 &&
        std::rename(draft.c_str(), target.c_str()) == 0) {
        return true;
    }
    const int cause = errno;
    file.reset();
    ::unlink(draft.c_str());
    errno = cause;
    return false;
}

}  // namespace

Outcome<SourcePtr> readSource(const std::filesystem::path& path, const Limits& limits) {
    Diagnostics clash = mayAccess(path, F_OK) ? FileGuard::admitInput(path) : Diagnostics();
    if (!clash.empty()) return {std::nullopt, std::move(clash)};
    Outcome<DecodedText> read = readText(path, limits);
    return {read.value ? std::optional(read.value->source) : std::nullopt, std::move(read.diagnostics)};
}

Diagnostics saveText(const std::filesystem::path& path, std::string_view text, const Paths& inputs) {
    // This comes first, so that a workspace is not even read.
    if (Diagnostics errors = checkOutput(path, inputs); !errors.empty()) return errors;
    std::error_code unused;
    const std::optional<DecodedText> old =
        std::filesystem::is_regular_file(path, unused) ? readText(path, defaultLimits()).value : std::nullopt;
    TextFormat format = old ? old->format : TextFormat();
    std::optional<std::string> bytes = encodeText(text, format);
    if (!bytes && format.encoding == TextEncoding::Windows1252) {
        // The mark tells the editor that made the file that it has changed.
        format = {TextEncoding::Utf8, true, format.lineEnding};
        bytes = encodeText(text, format);
    }
    return writeFile(path, bytes ? std::string_view(*bytes) : text);
}

Diagnostics checkOutput(const std::filesystem::path& path, const Paths& inputs) {
    if (std::error_code unused; is_directory(path, unused)) return failure("write", path, "it is a folder");
    if (isWrittenInPlace(path)) return {};
    Paths all = FileGuard::inputs();
    all.insert(all.end(), inputs.begin(), inputs.end());
    if (Diagnostics errors = checkReplaceable(path, all); !errors.empty()) return errors;
    const bool mayWrite = mayAccess(path, W_OK) || (errno == ENOENT && mayAccess(path.parent_path() / ".", X_OK));
    if (mayWrite && mayAccess(targetOf(path).parent_path(), W_OK)) return {};
    return failure("write", path, lastError());
}

Diagnostics writeFile(const std::filesystem::path& path, std::string_view content, const Paths& inputs) {
    if (Diagnostics errors = checkOutput(path, inputs); !errors.empty()) return errors;
    if (std::FILE* stream = standardStreamTo(path))
        return writeAll(stream, content) ? Diagnostics() : failure("write", path, lastError());
    if (isWrittenInPlace(path)) {
        const File file(std::fopen(path.c_str(), "wbe"));
        return file && writeAll(file.get(), content) ? Diagnostics() : failure("write", path, lastError());
    }
    const std::filesystem::path target = targetOf(path);
    if (replaceWithDraft(target, content) && syncFolderOf(target)) return {};
    return failure("write", path, lastError());
}

bool syncFolderOf(const std::filesystem::path& file) {
    const int folder = ::open((file.parent_path() / ".").c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    // Nothing can be done for a folder that may be written but not read, or on a file system that syncs no folders.
    if (folder < 0) return errno == EACCES;
    const int cause = ::fsync(folder) == 0 ? 0 : errno;
    ::close(folder);
    errno = cause;
    return cause == 0 || cause == EINVAL;
}

void ignoreFileSizeSignal() {
    std::signal(SIGXFSZ, SIG_IGN);
}

bool hasSuffix(const std::filesystem::path& path, std::string_view suffix) {
    const auto lower = [](unsigned char letter) { return std::tolower(letter); };
    return std::ranges::equal(path.extension().native(), suffix, {}, lower, lower);
}

}  // namespace perdix::language
