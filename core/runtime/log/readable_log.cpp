#include "core/runtime/log/readable_log.h"

#include <algorithm>

namespace perdix::runtime {

ReadableLog ReadableLog::create(const std::filesystem::path& folder, const std::string& node) {
    return ReadableLog(LogFile::create({folder, node + std::string(ending)}, {}));
}

ReadableLog ReadableLog::resume(const std::filesystem::path& folder, const std::string& node) {
    LogFile file = LogFile::open({folder, node + std::string(ending)});
    // The file holds the whole history, so only its end is read.
    for (std::uint64_t reach = 1; true; reach *= 2) {
        const std::uint64_t from = file.size() - std::min(reach, file.size());
        const std::size_t lastLineEnd = file.read(from).rfind('\n');
        if (lastLineEnd == std::string::npos && from > 0) continue;
        const std::uint64_t whole = lastLineEnd == std::string::npos ? 0 : from + lastLineEnd + 1;
        if (whole < file.size()) file.keepFirst(whole);
        return ReadableLog(std::move(file));
    }
}

}  // namespace perdix::runtime
