#include "core/simulate/simulation.h"

#include <algorithm>

#include "core/engine/encoding.h"

namespace perdix {

class Simulation::Outbox : public TickSink {
public:
    Outbox(Simulation& simulation, NodeId from) : simulation_(simulation), from_(from) {}

    void send(ChannelId channel, NodeId to, Row row, bool /*repeat*/) override {
        const Executable& executable = simulation_.executable();
        const Heap& heap = simulation_.nodes_.at(from_).heap();
        simulation_.post(
            {from_, to, channel, toValues(row, executable.channels()[channel].columns, executable.deployment(), heap)});
    }

    void log(RelationId /*relation*/, Row /*row*/) override {}

private:
    Simulation& simulation_;
    NodeId from_;
};

Simulation::Simulation(ExecutablePtr executable) : executable_(std::move(executable)) {
    for (const NodeId id : executable_->deployment().nodes().ids()) {
        if (executable_->deployment()[id].isClient()) continue;
        nodes_.try_emplace(id, executable_, id);
        perform(TickEvent{id, {}, {}});
    }
}

void Simulation::apply(const Event& event) {
    std::visit([this](const auto& one) { perform(one); }, event);
}

std::uint64_t Simulation::ticks() const {
    std::uint64_t total = 0;
    for (const auto& [id, node] : nodes_) total += node.ticks();
    return total;
}

void Simulation::post(Message message) {
    inFlight_.insert(messages_.add(std::move(message)));
}

void Simulation::perform(const SendEvent& event) {
    const RelationId relation =
        *executable_->program().findRelation(*executable_->deployment()[event.to].component, event.fact.relation);
    post({executable_->deployment().clients().front(), event.to, executable_->channelOf(relation), event.fact.values});
}

void Simulation::perform(const TickEvent& event) {
    Node& node = nodes_.at(event.node);
    for (const MessageId id : event.messages) {
        inFlight_.erase(id);
        node.receive(messages_[id].channel, toWords(messages_[id].values, executable_->deployment(), node.heap()));
    }
    for (const TimerId timer : event.timers) node.fire(timer);
    Outbox outbox(*this, event.node);
    node.advance(outbox);
    if (!node.settled()) unsettled_.insert(event.node);
}

void Simulation::perform(const ReceiveEvent& event) {
    inFlight_.erase(event.message);
    const Message& received = messages_[event.message];
    for (Fact& fact : executable_->factsOf(received.channel, received.values)) outputs_.insert(std::move(fact));
}

ExecutablePtr compileForSimulation(ProgramPtr program, std::uint64_t seed) {
    return std::make_shared<const Executable>(std::move(program), CompileOptions{1, std::to_string(seed)});
}

}  // namespace perdix
