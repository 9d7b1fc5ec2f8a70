// Where things go in a space-time diagram: a level lane for each node, and a column for each step.
#pragma once

#include <QLineF>
#include <QSizeF>
#include <optional>
#include <vector>

#include "core/simulate/proof/proof.h"
#include "widgets/trace/message_filter.h"

namespace perdix::widgets {

/// The client comes first. Components stand in the order in which messages first reach them, so that most arrows are
/// short. Nodes that take no part go last.
std::vector<NodeId> orderOfLanes(const Trace& trace);

class SpaceTime {
public:
    /// Lanes and columns stretch to fill the room, as far as they stay readable.
    SpaceTime(TracePtr trace, QSizeF room, MessageFilter filter = {});

    const Trace& trace() const { return *trace_; }
    bool shows(MessageId id) const { return filter_.admits(*trace_, id); }
    QSizeF size() const;
    double laneHeight() const { return laneHeight_; }
    double columnWidth() const { return columnWidth_; }

    /// Counts from the top.
    std::size_t laneOf(NodeId node) const { return laneOfNode_[node]; }
    double levelOf(NodeId node) const;
    /// The first tick of a step stands here, and those in which the node settles just after it.
    double positionOf(std::size_t step) const;
    QPointF pointOf(simulate::Place place) const;
    /// One that was dropped or never delivered ends short of its receiver's lane.
    QLineF lineOf(MessageId id) const;

    /// The nearest of each.
    std::size_t stepAt(double x) const;
    NodeId nodeAt(double y) const;
    /// What lies within reach of the point.
    std::optional<simulate::Place> tickAt(QPointF point) const;
    std::optional<MessageId> messageAt(QPointF point) const;

private:
    TracePtr trace_;
    MessageFilter filter_;
    /// From top to bottom, the client first.
    std::vector<NodeId> lanes_;
    IdVector<NodeId, std::size_t> laneOfNode_;
    double laneHeight_;
    double columnWidth_;
};

}  // namespace perdix::widgets
