// Where things go in a space-time diagram: a level lane for each node, and a column for each step.
#pragma once

#include <QLineF>
#include <QSizeF>
#include <optional>
#include <vector>

#include "core/simulate/proof/proof.h"

namespace perdix::widgets {

class SpaceTime {
public:
    /// Lanes and columns stretch to fill the room, as far as they stay readable.
    SpaceTime(TracePtr trace, QSizeF room);

    const Trace& trace() const { return *trace_; }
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
    /// From top to bottom, the client first.
    std::vector<NodeId> lanes_;
    IdVector<NodeId, std::size_t> laneOfNode_;
    double laneHeight_;
    double columnWidth_;
};

}  // namespace perdix::widgets
