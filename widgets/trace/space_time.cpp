#include "widgets/trace/space_time.h"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

namespace perdix::widgets {
namespace {

constexpr double lowestLane = 20;
constexpr double highestLane = 60;
constexpr double narrowestColumn = 46;
constexpr double widestColumn = 120;
/// Beyond the last step, for messages that are still in flight and for the last label.
constexpr double spareColumns = 2;
constexpr double tickSpacing = 7;
constexpr double reach = 5;
/// How much of its way a message that never arrives is seen to go.
constexpr double partOfTheWay = 0.7;

double distanceTo(const QLineF& line, QPointF point) {
    const QPointF along = line.p2() - line.p1();
    const double share =
        QPointF::dotProduct(point - line.p1(), along) / std::max(1.0, QPointF::dotProduct(along, along));
    return QLineF(line.pointAt(std::clamp(share, 0.0, 1.0)), point).length();
}

}  // namespace

std::vector<NodeId> orderOfLanes(const Trace& trace) {
    const Deployment& deployment = trace.executable->deployment();
    std::vector<std::optional<ComponentId>> reached{std::nullopt};
    IdVector<NodeId, bool> idle(trace.nodes.size(), true);
    idle[deployment.clients().front()] = false;
    for (const Message& message : trace.messages) {
        idle[message.from] = idle[message.to] = false;
        const std::optional<ComponentId>& component = deployment[message.to].component;
        if (std::ranges::count(reached, component) == 0) reached.push_back(component);
    }
    std::vector<NodeId> lanes = trace.nodes.ids();
    std::ranges::sort(lanes, {}, [&](NodeId node) {
        return std::tuple<bool, std::ptrdiff_t, NodeId>(
            idle[node], std::ranges::find(reached, deployment[node].component) - reached.begin(), node);
    });
    return lanes;
}

SpaceTime::SpaceTime(TracePtr trace, QSizeF room, MessageFilter filter)
    : trace_(std::move(trace)),
      filter_(std::move(filter)),
      lanes_(orderOfLanes(*trace_)),
      laneOfNode_(lanes_.size()),
      laneHeight_(std::clamp(room.height() / static_cast<double>(lanes_.size()), lowestLane, highestLane)),
      columnWidth_(std::clamp(room.width() / (static_cast<double>(trace_->events.size()) + spareColumns),
                              narrowestColumn, widestColumn)) {
    for (std::size_t lane = 0; const NodeId node : lanes_) laneOfNode_[node] = lane++;
}

QSizeF SpaceTime::size() const {
    return {columnWidth_ * (static_cast<double>(trace_->events.size()) + spareColumns),
            laneHeight_ * static_cast<double>(lanes_.size())};
}

double SpaceTime::levelOf(NodeId node) const {
    // A lane's labels stand above its line.
    return std::floor(laneHeight_ * (static_cast<double>(laneOf(node)) + 0.7)) + 0.5;
}

double SpaceTime::positionOf(std::size_t step) const {
    return columnWidth_ * (static_cast<double>(step) + 0.3);
}

QPointF SpaceTime::pointOf(simulate::Place place) const {
    const std::vector<TickRecord>& ticks = trace_->nodes[place.node].ticks;
    // A node whose rule failed may have sent messages in a tick that it never finished.
    if (place.tick >= ticks.size())
        return {positionOf(trace_->nodes[place.node].stoppedStep.value_or(0)), levelOf(place.node)};
    const std::size_t step = ticks[place.tick].step;
    const auto together = std::ranges::equal_range(ticks, step, {}, &TickRecord::step);
    const double spacing = std::min(tickSpacing, 0.6 * columnWidth_ / static_cast<double>(together.size()));
    const auto earlier = static_cast<double>(place.tick) - static_cast<double>(together.begin() - ticks.begin());
    return {positionOf(step) + spacing * earlier, levelOf(place.node)};
}

QLineF SpaceTime::lineOf(MessageId id) const {
    const Message& message = trace_->messages[id];
    const QPointF start = pointOf({message.from, message.sentTick});
    if (message.fate == Fate::Received) return {start, pointOf({message.to, message.receivedTick})};
    const std::size_t end = message.fate == Fate::Dropped ? message.endStep : trace_->events.size() + 1;
    const double gap = levelOf(message.to) - start.y();
    return {start, {positionOf(end), levelOf(message.to) - std::copysign((1 - partOfTheWay) * laneHeight_, gap)}};
}

std::size_t SpaceTime::stepAt(double x) const {
    return std::min(static_cast<std::size_t>(std::max(0.0, x / columnWidth_)), trace_->events.size());
}

NodeId SpaceTime::nodeAt(double y) const {
    return lanes_[std::min(static_cast<std::size_t>(std::max(0.0, y / laneHeight_)), lanes_.size() - 1)];
}

std::optional<simulate::Place> SpaceTime::tickAt(QPointF point) const {
    const NodeId node = nodeAt(point.y());
    const std::vector<TickRecord>& ticks = trace_->nodes[node].ticks;
    std::optional<simulate::Place> nearest;
    double least = reach + 1;
    for (const TickRecord& tick : std::ranges::equal_range(ticks, stepAt(point.x()), {}, &TickRecord::step)) {
        const simulate::Place place{node, static_cast<Tick>(&tick - ticks.data())};
        const double distance = QLineF(pointOf(place), point).length();
        if (distance < least) nearest = place;
        least = std::min(least, distance);
    }
    return nearest;
}

std::optional<MessageId> SpaceTime::messageAt(QPointF point) const {
    const std::size_t step = stepAt(point.x());
    std::optional<MessageId> nearest;
    double least = reach;
    for (const MessageId id : trace_->messages.ids()) {
        const Message& message = trace_->messages[id];
        if (message.sentStep > step || (message.fate != Fate::InFlight && message.endStep < step)) continue;
        if (!shows(id)) continue;
        const double distance = distanceTo(lineOf(id), point);
        if (distance < least) nearest = id;
        least = std::min(least, distance);
    }
    return nearest;
}

}  // namespace perdix::widgets
