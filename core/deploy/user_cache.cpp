#include "core/deploy/user_cache.h"

#include <fmt/format.h>

#include <cstdlib>

#include "core/language/failure.h"

namespace perdix::deploy {

std::filesystem::path userCacheFolder(std::string_view name, std::string_view contents) {
    using std::filesystem::path;
    const char* caches = std::getenv("XDG_CACHE_HOME");
    const char* home = std::getenv("HOME");
    const bool isNamed = caches && path(caches).is_absolute();
    if (!isNamed && (!home || !path(home).is_absolute()))
        throw Failure(fmt::format("there is no folder for {}; set HOME or XDG_CACHE_HOME", contents));
    const path folder = (isNamed ? path(caches) : path(home) / ".cache") / "perdix" / name;
    std::error_code error;
    if (create_directories(folder, error); !error) permissions(folder, std::filesystem::perms::owner_all, error);
    if (error) {
        throw Failure(fmt::format("cannot keep {} in {}: {}; XDG_CACHE_HOME can name another folder", contents,
                                  folder.string(), error.message()));
    }
    return folder;
}

}  // namespace perdix::deploy
