#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/engine/deployment.h"
#include "core/runtime/log/log_format.h"

namespace perdix::runtime {

/// A log is damaged, or is not this node's. The message names the file and the cause, and the offset of any damage.
class LogRefused : public Failure {
public:
    using Failure::Failure;
};

/// What a log's whole turns add up to. It points into the log's bytes and its identity, which must outlive it.
class LogContents {
public:
    /// Takes any bytes, and throws LogRefused. `name` is what messages call the file.
    LogContents(std::string_view log, const LogIdentity& identity, std::string name);

    /// Less than the log's size if its last record is torn.
    std::size_t intactBytes() const { return intactBytes_; }
    /// How many changes were read, which is the work that a recovery takes.
    std::size_t changesRead() const { return changesRead_; }

    /// A change that adds each fact, in the order in which they were logged.
    std::string snapshot() const;
    std::size_t snapshotBytes() const;
    /// The same facts. Throws LogRefused at one that has the wrong type, or an address that the deployment lacks.
    std::vector<Fact> facts(const Deployment& deployment) const;

    [[noreturn]] void refuseDamage(std::size_t offset, std::string_view cause) const;

private:
    class Replay;

    [[noreturn]] void refuse(std::string_view reason) const;
    void checkVersion() const;
    void checkIdentity(std::string_view payload) const;
    /// The payload of the next record. Unset at the end of the log, and at a torn record.
    std::optional<std::string_view> takeRecord();
    std::size_t offsetOf(std::string_view part) const { return static_cast<std::size_t>(part.data() - log_.data()); }

    std::string_view log_;
    const LogIdentity& identity_;
    std::string name_;
    std::size_t intactBytes_ = logMagic.size() + sizeof logVersion;
    std::size_t changesRead_ = 0;
    /// The bytes of the changes that added the facts which remain.
    std::vector<std::string_view> live_;
};

}  // namespace perdix::runtime
