#include "core/deploy/private_folder.h"

#include <cstdlib>
#include <string>

#include "core/runtime/log/log_file.h"

namespace perdix::deploy {
namespace {

std::filesystem::path makeFolderIn(const std::filesystem::path& parent, const std::string& failure) {
    std::string path = parent / "perdix-XXXXXX";
    if (!mkdtemp(path.data())) runtime::throwSystemError(failure + parent.string());
    return path;
}

}  // namespace

PrivateFolder::PrivateFolder() : path_(makeFolderIn(runtime::scratchFolder(), "cannot make a folder for logs in ")) {}

PrivateFolder::PrivateFolder(const std::filesystem::path& parent)
    : path_(makeFolderIn(parent, "cannot make a folder in ")) {}

PrivateFolder::~PrivateFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
}

}  // namespace perdix::deploy
