#pragma once

#include "core/engine/routes.h"
#include "core/engine/rule_meter.h"
#include "core/runtime/driver/channel_facts.h"
#include "core/runtime/wire/outboxes.h"

namespace perdix::runtime {

/// Follows the routes of one channel. It copies the bytes of a frame's columns to the outboxes, and interns nothing.
class CutThrough {
public:
    /// All of it must outlive the CutThrough.
    struct Ports {
        const Executable& executable;
        Outboxes& outboxes;
        /// The process behind each address, and behind those of outside clients.
        const IdVector<NodeId, NodeId>& peers;
        NodeId gateway;
        IdVector<ChannelId, ChannelFacts>& facts;
    };

    CutThrough(ChannelId channel, const std::vector<engine::Route>& routes, const Ports& ports);

    /// No frame gives more than so many bytes for each of its own.
    std::size_t growth() const { return growth_; }
    /// Throws WireError at a malformed row, before it has sent any.
    void forward(const Frame& frame);
    /// As if each route's rule had run once for each frame.
    void addCountersTo(std::vector<engine::RuleCounters>& rules) const;

private:
    /// Where each column of a row begins, and last where the row ends.
    using Edges = const char* const*;
    /// The bytes that some columns must have.
    using Pattern = std::vector<std::pair<std::size_t, std::string>>;
    /// A part of a row that is sent: a constant, and then the columns from `first` up to `end`.
    struct Piece {
        std::string constant;
        std::size_t first = 0;
        std::size_t end = 0;
    };
    struct Path {
        engine::Route route;
        Pattern required{};
        std::vector<Pattern> excluded{};
        std::vector<Piece> pieces{};
        /// Unless a column has the destination.
        Word address = 0;
        std::uint64_t facts = 0;
    };

    std::string bytesOf(const Value& value) const;
    Pattern patternOf(const engine::ColumnValues& values) const;
    Path pathOf(const engine::Route& route) const;

    std::size_t findEdges(const Frame& frame);
    static bool admits(const Path& path, Edges edges);
    Word destinationOf(const Path& path, Edges edges) const;
    void send(const Path& path, Edges edges);

    Ports ports_;
    const Deployment& deployment_;
    std::vector<TypeKind> columns_;
    std::vector<Path> paths_;
    std::size_t growth_ = 0;
    /// Of the present frame's rows, one after the other.
    std::vector<const char*> edges_;
    std::uint64_t frames_ = 0;
    std::uint64_t rows_ = 0;
};

}  // namespace perdix::runtime
