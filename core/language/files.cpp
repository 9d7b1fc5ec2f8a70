#include "core/language/files.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <iconv.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>

namespace perdix {
namespace {

constexpr std::size_t maxFileMebibytes = 64;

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

struct Conversion {
    /// As far as the bytes made sense.
    std::string text;
    bool complete = false;
};

Conversion toUtf8(std::string bytes, const char* encoding) {
    Conversion result{std::string(3 * bytes.size(), '\0')};
    iconv_t converter = iconv_open("UTF-8", encoding);
    char* in = bytes.data();
    char* out = result.text.data();
    std::size_t inLeft = bytes.size();
    std::size_t outLeft = result.text.size();
    iconv(converter, &in, &inLeft, &out, &outLeft);
    iconv_close(converter);
    result.text.resize(result.text.size() - outLeft);
    result.complete = inLeft == 0;
    return result;
}

/// No text has a zero byte, so one among the first characters gives away UTF-16 that has no byte-order mark.
const char* markedEncoding(std::string_view bytes) {
    if (bytes.starts_with(std::string_view("\xFF\xFE\0\0", 4))) return "UTF-32LE";
    if (bytes.starts_with(std::string_view("\0\0\xFE\xFF", 4))) return "UTF-32BE";
    if (bytes.starts_with("\xFF\xFE") || (bytes.size() > 1 && bytes[0] != 0 && bytes[1] == 0)) return "UTF-16LE";
    if (bytes.starts_with("\xFE\xFF") || (bytes.size() > 1 && bytes[0] == 0 && bytes[1] != 0)) return "UTF-16BE";
    return "UTF-8";
}

std::string withPlainLineEnds(std::string_view text) {
    constexpr std::string_view byteOrderMark = "\xEF\xBB\xBF";
    while (text.starts_with(byteOrderMark)) text.remove_prefix(byteOrderMark.size());
    std::string plain;
    for (std::size_t i = 0; i < text.size(); ++i) {
        if (text[i] != '\r') {
            plain += text[i];
        } else if (!text.substr(i + 1).starts_with('\n')) {
            plain += '\n';
        }
    }
    return plain;
}

Outcome<SourcePtr> decode(const std::filesystem::path& path, const std::string& bytes) {
    const char* encoding = markedEncoding(bytes);
    const Conversion conversion = toUtf8(bytes, encoding);
    if (conversion.text.find('\0') != std::string::npos) return {{}, failure("read", path, "it is not a text file")};
    const SourcePtr source = makeSource(path, withPlainLineEnds(conversion.text));
    if (conversion.complete) return {source, {}};
    // A code page cannot be told from the bytes, and a wrong guess would change strings silently.
    const SourceRange place{source, source->text.size(), source->text.size()};
    return {{}, {{Severity::Error, place, fmt::format("the text is not {} here; save the file as UTF-8", encoding)}}};
}

bool writeAll(std::FILE* file, std::string_view content) {
    return std::fwrite(content.data(), 1, content.size(), file) == content.size() && std::fflush(file) == 0;
}

}  // namespace

Outcome<SourcePtr> readSource(const std::filesystem::path& path) {
    const File file(std::fopen(path.c_str(), "rbe"));
    if (!file) return {{}, failure("read", path, lastError())};
    std::string bytes;
    std::array<char, 1U << 16U> block{};
    while (const std::size_t got = std::fread(block.data(), 1, block.size(), file.get())) {
        bytes.append(block.data(), got);
        if (bytes.size() > maxFileMebibytes << 20U) {
            return {{}, failure("read", path, fmt::format("it is larger than {} MiB", maxFileMebibytes))};
        }
    }
    if (std::ferror(file.get()) != 0) return {{}, failure("read", path, lastError())};
    return decode(path, bytes);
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

}  // namespace perdix
