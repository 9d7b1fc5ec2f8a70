#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/engine/executable.h"
#include "core/engine/heap.h"
#include "core/runtime/log/log_format.h"

namespace perdix::runtime {

/// `programText` is what the executable was compiled from.
LogIdentity logIdentityOf(const Executable& executable, NodeId node, std::string_view programText);

/// Turns what one node's ticks do to its `.log` relations into the changes of its write-ahead log.
class LogEncoder {
public:
    LogEncoder(const Executable& executable, ComponentId component);

    /// These take what the calls of a TickSink give.
    void log(RelationId relation, Row row, const engine::Heap& heap);
    void carry(RelationId relation, Row row, bool isCarried, const engine::Heap& heap);

    /// The changes since the last call. They are valid until the next tick.
    std::string_view takeChanges();
    /// The size of those that have not been taken, and a way back to an earlier one.
    std::size_t size() const { return changes_.size(); }
    void truncate(std::size_t size) { changes_.truncate(size); }

private:
    void add(ChangeKind kind, RelationId relation, Row row, const engine::Heap& heap);

    const Deployment& deployment_;
    std::vector<LoggedRelation> relations_;
    IdVector<RelationId, std::uint32_t> positions_;
    IdVector<NodeId, std::string> encodedAddresses_;
    std::string values_;
    ByteQueue changes_;
};

}  // namespace perdix::runtime
