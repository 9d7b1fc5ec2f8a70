#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "core/engine/deployment.h"
#include "core/runtime/log/log_file.h"
#include "core/runtime/log/log_format.h"

namespace perdix::runtime {

/// One node's write-ahead log on disk. Only one process may have it open. Throws std::system_error and LogRefused,
/// after which it must not be used.
///
/// It compacts itself from its own records, and so needs nothing of the node but each turn's changes. It does so only
/// when more than half of the file is garbage, so the turns since the last compaction have paid for the next.
class WriteAheadLog {
public:
    static constexpr std::string_view ending = ".wal";
    /// Less garbage than this is not worth a new file and its flushes.
    static constexpr std::uint64_t usualSlack = std::uint64_t{1} << 20;

    struct Recovered;

    /// An empty log, in place of any that is there.
    static WriteAheadLog create(LogPlace place, LogIdentity identity, std::uint64_t slack = usualSlack);
    /// Goes on with the log that is there, and drops a torn last record. A log that it refuses stays as it is.
    static Recovered recover(LogPlace place, LogIdentity identity, const Deployment& deployment,
                             std::uint64_t slack = usualSlack);

    /// Appends one turn's changes, and returns when they are on the disk.
    void commit(std::string_view changes);
    /// Replaces the file with a snapshot, if it is larger than twice the snapshot plus the slack.
    void compactIfWorthwhile();

    bool isInMemory() const { return file_.isInMemory(); }
    /// What commits and compactions have cost since it was opened.
    std::uint64_t flushes() const { return flushes_; }
    std::uint64_t bytes() const { return bytes_; }

private:
    WriteAheadLog(LogFile file, LogIdentity identity, std::uint64_t slack, std::uint64_t liveBytes);

    LogFile file_;
    LogIdentity identity_;
    std::uint64_t slack_;
    /// The size of a snapshot. It is too high by the replayed facts that were logged again since the file was read.
    std::uint64_t liveBytes_;
    std::string record_;
    std::uint64_t flushes_ = 0;
    std::uint64_t bytes_ = 0;
};

struct WriteAheadLog::Recovered {
    WriteAheadLog log;
    std::vector<Fact> facts;
};

}  // namespace perdix::runtime
