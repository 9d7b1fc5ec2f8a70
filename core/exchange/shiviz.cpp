#include "core/exchange/shiviz.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "core/language/parse/lookalikes.h"

namespace perdix::exchange {
namespace {

using VectorClock = std::map<NodeId, std::uint64_t>;

struct Moment {
    std::size_t step = 0;
    NodeId node;
    /// One past the last tick for the moment at which the node stopped.
    Tick tick = 0;

    auto operator<=>(const Moment&) const = default;
};

/// JavaScript also ends a line at Unicode's two separators.
std::string onOneLine(std::string_view text) {
    std::string line;
    while (!text.empty()) {
        const language::PlainCharacter character = language::firstCharacter(text);
        line += character.code == 0x2028 || character.code == 0x2029 ? " " : text.substr(0, character.length);
        text.remove_prefix(character.length);
    }
    return line;
}

class LogWriter {
public:
    explicit LogWriter(const Trace& trace) : trace_(trace), clocks_(trace.nodes.size()) {
        for (const MessageId id : trace.messages.ids())
            sent_[{trace.messages[id].from, trace.messages[id].sentTick}].push_back(id);
    }

    std::string write() {
        std::string log = "(?<host>\\S*) (?<clock>{.*})\\n(?<event>.*)\n\n";
        for (const Moment& moment : moments()) {
            const std::vector<std::string> deeds = play(moment);
            if (deeds.empty()) continue;
            VectorClock& clock = clocks_[moment.node];
            ++clock[moment.node];
            if (sent_.contains({moment.node, moment.tick})) stamps_[{moment.node, moment.tick}] = clock;
            nlohmann::json json;
            for (const auto& [node, count] : clock) json[trace_.nameOf(node)] = count;
            log += fmt::format("{} {}\n{}\n", trace_.nameOf(moment.node), json.dump(),
                               onOneLine(fmt::format("{}", fmt::join(deeds, "; "))));
        }
        return log;
    }

private:
    std::set<Moment> moments() const {
        std::set<Moment> all;
        for (const NodeId id : trace_.nodes.ids()) {
            const NodeTrace& node = trace_.nodes[id];
            for (Tick tick = 0; tick < node.ticks.size(); ++tick) all.insert({node.ticks[tick].step, id, tick});
            if (node.stoppedStep) all.insert({*node.stoppedStep, id, node.ticks.size()});
        }
        return all;
    }

    /// Merges in the clocks of the messages that the node takes, and says what it does.
    std::vector<std::string> play(const Moment& moment) {
        const std::vector<TickRecord>& ticks = trace_.nodes[moment.node].ticks;
        if (moment.tick == ticks.size()) return {"stops"};
        std::vector<std::string> deeds;
        if (trace_.nodes[moment.node].restartAt(moment.tick)) deeds.emplace_back("restarts");
        for (const MessageId id : ticks[moment.tick].messages) {
            const Message& message = trace_.messages[id];
            for (const auto& [node, count] : stamps_.at({message.from, message.sentTick}))
                clocks_[moment.node][node] = std::max(clocks_[moment.node][node], count);
            deeds.push_back(
                fmt::format("receives {} from {}", toString(trace_.labelOf(id)), trace_.nameOf(message.from)));
        }
        for (const TimerId timer : ticks[moment.tick].timers) {
            const ComponentId component = *trace_.executable->deployment()[moment.node].component;
            deeds.push_back(fmt::format("timer {} fires", trace_.executable->timers(component)[timer].name));
        }
        const auto sent = sent_.find({moment.node, moment.tick});
        if (sent == sent_.end()) return deeds;
        for (const MessageId id : sent->second) {
            const Message& message = trace_.messages[id];
            deeds.push_back(fmt::format("sends {} to {}{}", toString(trace_.labelOf(id)), trace_.nameOf(message.to),
                                        message.fate == Fate::Dropped ? ", which is lost" : ""));
        }
        return deeds;
    }

    const Trace& trace_;
    IdVector<NodeId, VectorClock> clocks_;
    std::map<std::pair<NodeId, Tick>, std::vector<MessageId>> sent_;
    std::map<std::pair<NodeId, Tick>, VectorClock> stamps_;
};

}  // namespace

std::string toShiViz(const Trace& trace) {
    return LogWriter(trace).write();
}

}  // namespace perdix::exchange
