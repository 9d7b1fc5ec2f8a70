#include "core/simulate/deliverable.h"

#include "core/language/overloaded.h"

namespace perdix::simulate {

DeliverableMessages::DeliverableMessages(const Simulation& simulation, const std::set<MessageId>& held)
    : trace_(simulation.trace()), held_(held), byReceiver_(trace_.nodes.size()), eventsSeen_(trace_.events.size()) {}

void DeliverableMessages::update() {
    for (; eventsSeen_ < trace_.events.size(); ++eventsSeen_) {
        std::visit(
            language::Overloaded{
                [](const SendEvent&) {},
                [this](const TickEvent& tick) {
                    for (const MessageId id : tick.messages) remove(id);
                    removeIfStopped(tick.node);
                },
                [this](const CrashEvent& crash) { crash.restarts ? startAfresh() : removeIfStopped(crash.node); },
                [this](const auto& ending) { remove(ending.message); },
            },
            trace_.events[eventsSeen_]);
    }
    for (; nextMessage_.index < trace_.messages.size(); ++nextMessage_.index) {
        const Message& message = trace_.messages[nextMessage_];
        if (message.fate != Fate::InFlight || trace_.nodes[message.to].stoppedStep || held_.contains(nextMessage_))
            continue;
        all_.insert(nextMessage_);
        byReceiver_[message.to].insert(nextMessage_);
    }
}

/// A restart loses some messages, and lets others arrive after all.
void DeliverableMessages::startAfresh() {
    all_.clear();
    for (std::set<MessageId>& messages : byReceiver_) messages.clear();
    nextMessage_ = {};
}

void DeliverableMessages::remove(MessageId id) {
    all_.erase(id);
    byReceiver_[trace_.messages[id].to].erase(id);
}

void DeliverableMessages::removeIfStopped(NodeId node) {
    if (!trace_.nodes[node].stoppedStep) return;
    for (const MessageId id : std::exchange(byReceiver_[node], {})) all_.erase(id);
}

}  // namespace perdix::simulate
