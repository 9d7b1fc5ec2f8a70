#include "core/simulate/present_facts.h"

#include "core/engine/plan.h"

namespace perdix::simulate {
namespace {

class DeafSink : public engine::TickSink {
public:
    void send(ChannelId /*channel*/, NodeId /*to*/, Row /*row*/, bool /*repeat*/) override {}
    void log(RelationId /*relation*/, Row /*row*/) override {}
};

}  // namespace

bool PresentFacts::setNode(NodeId node, const std::vector<Fact>& facts) {
    std::set<Fact> picked;
    for (const Fact& fact : facts) {
        for (Fact& seen : check_.pick(fact, node)) picked.insert(std::move(seen));
    }
    return std::exchange(ofNodes_[node], picked) != picked;
}

bool PresentFacts::crash(NodeId node) {
    std::set<Fact> picked;
    if (std::optional<Fact> crashed = check_.pickCrash(node)) picked.insert(std::move(*crashed));
    return std::exchange(ofNodes_[node], picked) != picked;
}

bool PresentFacts::addSent(const Fact& inputOrOutput, NodeId to) {
    const std::size_t before = sent_.size();
    for (Fact& seen : check_.pick(inputOrOutput, to)) sent_.insert(std::move(seen));
    return sent_.size() > before;
}

std::set<Fact> PresentFacts::all() const {
    std::set<Fact> facts = sent_;
    for (const auto& [node, ofNode] : ofNodes_) facts.insert(ofNode.begin(), ofNode.end());
    return facts;
}

std::vector<Fact> settledFacts(engine::Node& scratch, const engine::Snapshot& state, const Names& names) {
    DeafSink sink;
    scratch.restore(state);
    scratch.advance(sink);
    return scratch.factsNamed(names);
}

PresentWatch::PresentWatch(const PropertyCheck& check, const Simulation& simulation)
    : check_(check), simulation_(simulation), present_(check) {}

std::vector<Fact> PresentWatch::factsOf(NodeId id, const engine::Node& node) const {
    const Executable& executable = simulation_.executable();
    if (node.settled() && !executable.plan(*executable.deployment()[id].component).readsTickNumber)
        return node.factsNamed(check_.watched());
    try {
        engine::Node scratch(simulation_.trace().executable, id);
        return settledFacts(scratch, node.save(), check_.watched());
    } catch (const LimitFailure&) {
        throw;
    } catch (const RuleFailure&) {
        // The node itself will meet that failure, and it is reported then.
        return {};
    }
}

bool PresentWatch::update() {
    const Trace& trace = simulation_.trace();
    const Deployment& deployment = trace.executable->deployment();
    bool hasChanged = seen_.empty();
    for (const NodeId id : trace.nodes.ids()) {
        if (deployment[id].isClient()) continue;
        const auto node = simulation_.nodes().find(id);
        const std::pair now(trace.nodes[id].ticks.size(), node != simulation_.nodes().end());
        const auto [entry, isFirst] = seen_.try_emplace(id, now);
        if (std::exchange(entry->second, now) == now && !isFirst) continue;
        hasChanged = (now.second ? present_.setNode(id, factsOf(id, node->second)) : present_.crash(id)) || hasChanged;
    }
    for (; nextMessage_.index < trace.messages.size(); ++nextMessage_.index) {
        const Message& message = trace.messages[nextMessage_];
        if (!deployment[message.from].isClient() && !deployment[message.to].isClient()) continue;
        for (const Fact& fact : trace.factsOf(nextMessage_))
            hasChanged = present_.addSent(fact, message.to) || hasChanged;
    }
    return hasChanged;
}

}  // namespace perdix::simulate
