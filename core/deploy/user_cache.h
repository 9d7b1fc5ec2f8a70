#pragma once

#include <filesystem>
#include <string_view>

namespace perdix::deploy {

/// A folder within Perdix's part of the user's cache, which is made if it is missing. Nobody else may write there.
/// Throws Failure, whose message says that it is for the `contents`.
std::filesystem::path userCacheFolder(std::string_view name, std::string_view contents);

}  // namespace perdix::deploy
