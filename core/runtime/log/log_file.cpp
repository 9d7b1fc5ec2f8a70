#include "core/runtime/log/log_file.h"

#include <fcntl.h>
#include <linux/magic.h>
#include <sys/stat.h>
#include <sys/vfs.h>

#include <cstdio>
#include <cstdlib>

#include "core/language/files.h"

namespace perdix::runtime {
namespace {

constexpr int logFileFlags = O_RDWR | O_APPEND | O_CLOEXEC;

int openNameless(const std::filesystem::path& folder) {
    const int nameless = open(folder.c_str(), logFileFlags | O_TMPFILE, 0600);
    if (nameless >= 0 || errno != EOPNOTSUPP) return nameless;
    // Network file systems have no such files.
    std::string path = folder / "perdix-XXXXXX";
    const int named = mkostemp(path.data(), O_APPEND | O_CLOEXEC);
    if (named >= 0) unlink(path.c_str());
    return named;
}

int openAnew(const std::filesystem::path& path) {
    unlink(path.c_str());
    return open(path.c_str(), logFileFlags | O_CREAT | O_EXCL, 0666);
}

}  // namespace

std::filesystem::path scratchFolder() {
    const char* chosen = std::getenv("TMPDIR");
    // Unlike /tmp, /var/tmp is on a disk nearly everywhere.
    return chosen && *chosen ? chosen : "/var/tmp";
}

LogFile LogFile::create(LogPlace place, std::string_view content) {
    std::error_code error;
    if (!place.name.empty()) std::filesystem::create_directories(place.folder, error);
    if (error) throw std::system_error(error, "cannot make the folder for logs " + place.folder.string());
    LogFile log(std::move(place));
    log.replace(content);
    return log;
}

LogFile LogFile::open(LogPlace place) {
    LogFile log(std::move(place));
    log.file_ = std::make_unique<Descriptor>(::open(log.path().c_str(), logFileFlags | O_NOFOLLOW));
    struct stat about{};
    if (!log.file_->isOpen() || fstat(log.file_->number(), &about) != 0) log.fail("open");
    log.size_ = about.st_size;
    return log;
}

std::string LogFile::describe() const {
    return place_.name.empty() ? "in " + place_.folder.string() : path().string();
}

bool LogFile::isInMemory() const {
    struct statfs about{};
    return fstatfs(file_->number(), &about) == 0 && (about.f_type == TMPFS_MAGIC || about.f_type == RAMFS_MAGIC);
}

std::string LogFile::read(std::uint64_t from) const {
    std::string bytes(size_ - from, '\0');
    for (std::size_t done = 0; done < bytes.size();) {
        const ssize_t count =
            pread(file_->number(), bytes.data() + done, bytes.size() - done, static_cast<off_t>(from + done));
        if (count == 0) errno = ENODATA;
        if (count <= 0 && errno != EINTR) fail("read");
        if (count > 0) done += count;
    }
    return bytes;
}

void LogFile::append(std::string_view bytes) {
    if (!file_->writeAll(bytes)) fail("write");
    size_ += bytes.size();
}

void LogFile::flush() {
    if (fdatasync(file_->number()) != 0) fail("write");
}

void LogFile::keepFirst(std::uint64_t size) {
    if (size < size_ && ftruncate(file_->number(), static_cast<off_t>(size)) != 0) fail("write");
    size_ = size;
    flush();
    if (!language::syncFolderOf(path())) fail("write");
}

void LogFile::replace(std::string_view content) {
    const bool isNamed = !place_.name.empty();
    const std::filesystem::path draftPath = path() += draftEnding;
    auto draft = std::make_unique<Descriptor>(isNamed ? openAnew(draftPath) : openNameless(place_.folder));
    if (!draft->isOpen()) fail("create");
    if (!draft->writeAll(content) || fdatasync(draft->number()) != 0 ||
        (isNamed && std::rename(draftPath.c_str(), path().c_str()) != 0)) {
        const int cause = errno;
        if (isNamed) unlink(draftPath.c_str());
        errno = cause;
        fail("write");
    }
    file_ = std::move(draft);
    size_ = content.size();
    if (isNamed && !language::syncFolderOf(path())) fail("write");
}

void LogFile::fail(const std::string& verb) const {
    const int cause = errno;
    throwSystemError("cannot " + verb + " its log " + describe(), cause);
}

}  // namespace perdix::runtime
