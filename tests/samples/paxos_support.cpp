#include "tests/samples/paxos_support.h"

#include <algorithm>
#include <map>
#include <stdexcept>

#include "core/language/files.h"
#include "tests/random/dice.h"
#include "tests/support/programs.h"

namespace perdix::test {
namespace {

bool isIrreplaceable(const Deployment& deployment, const Message& message) {
    return deployment[message.from].isClient() || deployment[message.from].self == deployment[message.to].self;
}

class Player {
public:
    Player(simulate::Simulation& simulation, std::uint64_t seed)
        : simulation_(simulation), deployment_(simulation.executable().deployment()), dice_(seed) {}

    void playRoughly() {
        lossPercent_ = dice_.oneOf({0, 3, 15});
        losesAnything_ = dice_.percent(25);
        for (int spells = dice_.between(3, 8); spells > 0; --spells) {
            chooseStalls();
            for (int nudges = dice_.between(1, 4); nudges > 0; --nudges) {
                nudge();
                // Stopping short leaves work half done when the next thing happens.
                for (int steps = dice_.oneOf({3, 10, 1000}); steps > 0 && deliverSome();) --steps;
            }
            if (dice_.percent(8)) crashOne();
        }
    }

    void playCalmRound() {
        while (!simulation_.unsent().empty()) sendOne();
        while (deliverSome()) continue;
        for (const auto& [node, timer] : timers()) simulation_.apply(TickEvent{node, {}, {timer}});
        while (deliverSome()) continue;
    }

private:
    void sendOne() {
        const simulate::ScenarioInput input = dice_.pick(simulation_.unsent());
        simulation_.apply(SendEvent{*input.to, *input.pattern.fact()});
    }

    /// Links are between the nodes of the original program, so a rewrite meets with the same partitions of the network.
    void chooseStalls() {
        stalledLinks_.clear();
        stalledNodes_.clear();
        for (const NodeId from : deployment_.nodes().ids()) {
            if (dice_.percent(4)) stalledNodes_.insert(from);
            for (const NodeId to : deployment_.nodes().ids()) {
                const bool areOriginals = deployment_[from].self == from && deployment_[to].self == to;
                if (areOriginals && from != to && dice_.percent(25)) stalledLinks_.emplace(from, to);
            }
        }
    }

    /// The client sends, or a timer fires, or both.
    void nudge() {
        if (!simulation_.unsent().empty() && dice_.percent(70)) sendOne();
        for (const auto& [node, timer] : timers()) {
            if (!dice_.percent(20)) continue;
            for (int firings = dice_.between(1, 6); firings > 0; --firings)
                simulation_.apply(TickEvent{node, {}, {timer}});
        }
    }

    std::vector<std::pair<NodeId, TimerId>> timers() const {
        std::vector<std::pair<NodeId, TimerId>> all;
        for (const auto& [id, node] : simulation_.nodes()) {
            for (const TimerId timer : simulation_.executable().timers(*deployment_[id].component).ids())
                all.emplace_back(id, timer);
        }
        return all;
    }

    bool canArrive(const Message& message) const {
        return !simulation_.trace().nodes[message.to].stoppedStep && !stalledNodes_.contains(message.to) &&
               !stalledLinks_.contains({deployment_[message.from].self, deployment_[message.to].self});
    }

    /// False if nothing can arrive.
    bool deliverSome() {
        std::vector<MessageId> arriving;
        std::ranges::copy_if(simulation_.inFlight(), std::back_inserter(arriving),
                             [this](MessageId id) { return canArrive(simulation_.message(id)); });
        if (arriving.empty()) return false;
        const MessageId chosen = dice_.pick(arriving);
        const NodeId to = simulation_.message(chosen).to;
        if (dice_.percent(lossPercent_) &&
            (losesAnything_ || !isIrreplaceable(deployment_, simulation_.message(chosen)))) {
            simulation_.apply(DropEvent{chosen});
        } else if (deployment_[to].isClient()) {
            simulation_.apply(ReceiveEvent{chosen});
        } else {
            std::erase_if(arriving, [&](MessageId id) {
                return id != chosen && (simulation_.message(id).to != to || dice_.percent(50));
            });
            simulation_.apply(TickEvent{to, std::move(arriving), {}});
        }
        return true;
    }

    void crashOne() {
        std::vector<NodeId> running;
        running.reserve(simulation_.nodes().size());
        for (const auto& [id, node] : simulation_.nodes()) running.push_back(id);
        const NodeId victim = dice_.pick(running);
        const NodeId original = deployment_[victim].self;
        if (wounded_.try_emplace(*deployment_[original].component, original).first->second == original)
            simulation_.apply(CrashEvent{victim});
    }

    simulate::Simulation& simulation_;
    const Deployment& deployment_;
    Dice dice_;
    int lossPercent_ = 0;
    bool losesAnything_ = false;
    std::set<std::pair<NodeId, NodeId>> stalledLinks_;
    std::set<NodeId> stalledNodes_;
    /// The one instance of each component whose nodes may die.
    std::map<ComponentId, NodeId> wounded_;
};

}  // namespace

std::string sampleText(const std::string& file) {
    return language::readSource(sourcePath("samples/" + file)).value.value()->text;
}

std::string replaced(std::string text, const std::string& part, const std::string& replacement) {
    std::size_t at = text.find(part);
    if (at == std::string::npos) throw std::invalid_argument("the text has no `" + part + "`");
    for (; at != std::string::npos; at = text.find(part, at + replacement.size()))
        text.replace(at, part.size(), replacement);
    return text;
}

std::string textOf(Version version) {
    return sampleText(version == Version::Compartmentalized ? "comp_paxos.ded" : "paxos.ded");
}

ProgramPtr programOf(Version version, const std::string& text) {
    return version == Version::Rewritten ? rewritten(load(text), sampleText("paxos.recipe")).expanded() : load(text);
}

void playRoughly(simulate::Simulation& simulation, std::uint64_t seed) {
    Player(simulation, seed).playRoughly();
}

void playCalmRound(simulate::Simulation& simulation) {
    Player(simulation, simulation.ticks()).playCalmRound();
}

bool lostForGood(const Trace& trace) {
    return std::ranges::any_of(trace.messages, [&](const Message& message) {
        return message.fate == Fate::Dropped && isIrreplaceable(trace.executable->deployment(), message);
    });
}

}  // namespace perdix::test
