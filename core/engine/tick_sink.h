#pragma once

#include "core/engine/word.h"

namespace perdix::engine {

/// Takes what a tick produces. Rows, and their handles into the node's heap, are valid during the call only.
class TickSink {
public:
    virtual ~TickSink() = default;
    /// `repeat`: the message stays true, and this node has sent it before.
    virtual void send(ChannelId channel, NodeId to, Row row, bool repeat) = 0;
    /// A new fact of a `.log` relation. A tick's come before its messages.
    virtual void log(RelationId relation, Row row) = 0;
    /// The node has begun or ceased to carry forward a fact of a relation whose durability is Carried. Called only with
    /// `NodeOptions::feedsWriteAheadLog`.
    virtual void carry(RelationId /*relation*/, Row /*row*/, bool /*isCarried*/) {}
    virtual void tickEnded() {}
};

}  // namespace perdix::engine
