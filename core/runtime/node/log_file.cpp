#include "core/runtime/node/log_file.h"

#include <fcntl.h>
#include <linux/magic.h>
#include <sys/vfs.h>

#include <cstdlib>

#include "core/language/files.h"

namespace perdix::runtime {
namespace {

std::filesystem::path scratchFolder() {
    const char* chosen = std::getenv("TMPDIR");
    // Unlike /tmp, /var/tmp is on a disk nearly everywhere.
    return chosen && *chosen ? chosen : "/var/tmp";
}

int openNameless() {
    const int nameless = open(scratchFolder().c_str(), O_WRONLY | O_TMPFILE | O_CLOEXEC, 0600);
    if (nameless >= 0 || errno != EOPNOTSUPP) return nameless;
    // Network file systems have no such files.
    std::string path = scratchFolder() / "perdix-XXXXXX";
    const int named = mkostemp(path.data(), O_CLOEXEC);
    if (named >= 0) unlink(path.c_str());
    return named;
}

// A new file takes the place of any old one, so that no link leads the writing out of the folder.
int openKept(const std::filesystem::path& path) {
    std::error_code error;
    std::filesystem::create_directories(path.parent_path(), error);
    if (error) throw std::system_error(error, "cannot make the folder for logs " + path.parent_path().string());
    unlink(path.c_str());
    return open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
}

}  // namespace

LogFile::LogFile(const std::string& node, const std::filesystem::path& folder)
    : place_(folder.empty() ? "in " + scratchFolder().string() : (folder / (node + ".log")).string()),
      file_(folder.empty() ? openNameless() : openKept(place_)) {
    if (!file_.isOpen() || (!folder.empty() && !language::syncFolderOf(place_)))
        throwSystemError("cannot create its log " + place_);
}

bool LogFile::isInMemory() const {
    struct statfs about{};
    return fstatfs(file_.number(), &about) == 0 && (about.f_type == TMPFS_MAGIC || about.f_type == RAMFS_MAGIC);
}

void LogFile::commit(std::string_view records) {
    if (records.empty()) return;
    if (!file_.writeAll(records) || fdatasync(file_.number()) != 0) {
        throwSystemError("cannot write its log " + place_);
    }
    ++flushes_;
    bytes_ += records.size();
}

}  // namespace perdix::runtime
