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
    LogEncoder(const Executable& executable, ComponentId component, const engine::Heap& heap);

    /// These take what the calls of a TickSink give.
    void log(RelationId relation, Row row);
    void carry(RelationId relation, Row row, bool isCarried);

    /// The changes since the last call. They are valid until the next tick.
    std::string_view takeChanges();

private:
    void add(ChangeKind kind, RelationId relation, Row row);

    const Deployment& deployment_;
    const engine::Heap& heap_;
    std::vector<LoggedRelation> relations_;
    IdVector<RelationId, std::uint32_t> positions_;
    IdVector<NodeId, std::string> encodedAddresses_;
    std::string values_;
    ByteQueue changes_;
};

}  // namespace perdix::runtime
