#include "core/cluster/launch/log_folder.h"

#include <linux/magic.h>
#include <sys/vfs.h>

#include <cstdlib>

#include "core/cluster/descriptor.h"

namespace perdix {
namespace {

std::filesystem::path makeScratchFolder() {
    const char* chosen = std::getenv("TMPDIR");
    // Unlike /tmp, /var/tmp is on a disk nearly everywhere.
    const std::filesystem::path parent = chosen && *chosen ? chosen : "/var/tmp";
    std::string name = parent / "perdix-XXXXXX";
    if (!mkdtemp(name.data())) throwSystemError("cannot make a folder for logs in " + parent.string());
    return name;
}

}  // namespace

LogFolder::LogFolder(const std::optional<std::filesystem::path>& toKeep)
    : path_(toKeep ? *toKeep : makeScratchFolder()), scratch_(!toKeep) {
    std::error_code error;
    std::filesystem::create_directories(path_, error);
    if (error) throw std::system_error(error, "cannot make the folder for logs " + path_.string());
}

LogFolder::~LogFolder() {
    std::error_code ignored;
    if (scratch_) std::filesystem::remove_all(path_, ignored);
}

bool LogFolder::isInMemory() const {
    struct statfs about{};
    return statfs(path_.c_str(), &about) == 0 && (about.f_type == TMPFS_MAGIC || about.f_type == RAMFS_MAGIC);
}

}  // namespace perdix
