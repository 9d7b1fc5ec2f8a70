#include "core/language/files.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>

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

}  // namespace

Outcome<SourcePtr> readSource(const std::filesystem::path& path, const Limits& limits) {
    Outcome<DecodedText> read = readText(path, limits);
    return {read.value ? std::optional(read.value->source) : std::nullopt, std::move(read.diagnostics)};
}

Diagnostics saveText(const std::filesystem::path& path, std::string_view text) {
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

Diagnostics writeFile(const std::filesystem::path& path, std::string_view content) {
    struct stat existing{};
    const bool exists = ::stat(path.c_str(), &existing) == 0;
    if (exists && !S_ISREG(existing.st_mode)) {
        // A device or a pipe must be written to, not replaced.
        const File file(std::fopen(path.c_str(), "wbe"));
        return file && writeAll(file.get(), content) ? Diagnostics() : failure("write", path, lastError());
    }
    if (exists && ::access(path.c_str(), W_OK) != 0) return failure("write", path, lastError());

    std::error_code error;
    const std::filesystem::path target = exists ? std::filesystem::canonical(path, error) : path;
    if (error) return failure("write", path, error.message());
    static std::atomic<unsigned> drafts = 0;
    const std::filesystem::path draft = target.parent_path() / fmt::format(".perdix-{}-{}", ::getpid(), drafts++);
    const File file(std::fopen(draft.c_str(), "wbxe"));
    if (!file) return failure("write", path, lastError());
    if (exists) ::fchmod(::fileno(file.get()), existing.st_mode & ALLPERMS);
    if (writeAll(file.get(), content) && ::fsync(::fileno(file.get())) == 0 &&
        std::rename(draft.c_str(), target.c_str()) == 0) {
        return {};
    }
    Diagnostics errors = failure("write", path, lastError());
    std::filesystem::remove(draft, error);
    return errors;
}

}  // namespace perdix::language
