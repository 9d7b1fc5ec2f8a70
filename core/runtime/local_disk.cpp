#include "core/runtime/local_disk.h"

#include <linux/magic.h>
#include <sys/vfs.h>

#include <algorithm>
#include <array>
#include <cstdint>

namespace perdix::runtime {

bool isOnLocalDisk(const std::filesystem::path& file) {
    // ZFS is no part of the kernel, so its header lacks this one.
    constexpr std::uint32_t zfsMagic = 0x2FC12FC1;
    constexpr auto localKinds =
        std::to_array<std::uint32_t>({EXT4_SUPER_MAGIC, XFS_SUPER_MAGIC, BTRFS_SUPER_MAGIC, F2FS_SUPER_MAGIC,
                                      TMPFS_MAGIC, OVERLAYFS_SUPER_MAGIC, zfsMagic});
    struct statfs about{};
    return statfs(file.c_str(), &about) == 0 &&
           std::ranges::count(localKinds, static_cast<std::uint32_t>(about.f_type)) > 0;
}

}  // namespace perdix::runtime
