#include "core/runtime/log/write_ahead_log.h"

#include <utility>

#include "core/runtime/log/log_reader.h"

namespace perdix::runtime {

WriteAheadLog::WriteAheadLog(LogFile file, LogIdentity identity, std::uint64_t slack, std::uint64_t liveBytes)
    : file_(std::move(file)), identity_(std::move(identity)), slack_(slack), liveBytes_(liveBytes) {}

WriteAheadLog WriteAheadLog::create(LogPlace place, LogIdentity identity, std::uint64_t slack) {
    LogFile file = LogFile::create(std::move(place), encodeLog(identity, {}));
    return {std::move(file), std::move(identity), slack, 0};
}

WriteAheadLog::Recovered WriteAheadLog::recover(LogPlace place, LogIdentity identity, const Deployment& deployment,
                                                std::uint64_t slack) {
    LogFile file = LogFile::open(std::move(place));
    const std::string bytes = file.read();
    const LogContents contents(bytes, identity, file.describe());
    std::vector<Fact> facts = contents.facts(deployment);
    // Even a whole last record may not have been flushed, and the node is about to act on it.
    file.keepFirst(contents.intactBytes());
    const std::uint64_t liveBytes = contents.snapshotBytes();
    return {{std::move(file), std::move(identity), slack, liveBytes}, std::move(facts)};
}

void WriteAheadLog::commit(std::string_view changes) {
    if (changes.empty()) return;
    record_.clear();
    appendRecord(record_, file_.size(), changes);
    file_.append(record_);
    file_.flush();
    ++flushes_;
    bytes_ += record_.size();
    while (const std::optional<Change> change = takeChange(changes))
        liveBytes_ = change->kind == ChangeKind::Add ? liveBytes_ + change->size() : liveBytes_ - change->size();
}

void WriteAheadLog::compactIfWorthwhile() {
    if (file_.size() <= (2 * liveBytes_) + slack_) return;
    const std::string bytes = file_.read();
    const LogContents contents(bytes, identity_, file_.describe());
    // This process flushed every record, so none is torn.
    if (contents.intactBytes() < bytes.size())
        contents.refuseDamage(contents.intactBytes(), "the last record has changed since it was written");
    file_.replace(encodeLog(identity_, contents.snapshot()));
    liveBytes_ = contents.snapshotBytes();
    ++flushes_;
    bytes_ += file_.size();
}

}  // namespace perdix::runtime
