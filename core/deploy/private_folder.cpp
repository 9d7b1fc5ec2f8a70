#include "core/deploy/private_folder.h"

#include <cstdlib>
#include <string>

#include "core/runtime/log/log_file.h"

namespace perdix::deploy {

PrivateFolder::PrivateFolder() {
    const std::filesystem::path parent = runtime::scratchFolder();
    const std::string failure = "cannot make a folder for logs in " + parent.string();
    std::string path = parent / "perdix-XXXXXX";
    if (!mkdtemp(path.data())) runtime::throwSystemError(failure);
    path_ = path;
}

PrivateFolder::~PrivateFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
}

}  // namespace perdix::deploy
