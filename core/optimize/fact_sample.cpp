#include "core/optimize/fact_sample.h"

#include <algorithm>
#include <set>
#include <utility>

#include "core/engine/encoding.h"
#include "core/engine/node.h"
#include "core/measure/load/workload.h"
#include "core/runtime/clock.h"
#include "core/runtime/wire/rows.h"

namespace perdix::optimize {
namespace {

constexpr std::size_t commandsInRound = 64;
constexpr int rounds = 16;
/// A round ends then, since some programs never go quiet.
constexpr int mostHopsInRound = 64;
constexpr Seconds longestSampling{1};
constexpr std::size_t mostRowsOfRelation = 20'000;

/// All nodes in one process, with messages delivered hop by hop.
class SampleRun : public engine::TickSink {
public:
    explicit SampleRun(const ProgramPtr& program)
        : executable_(std::make_shared<const Executable>(program, CompileOptions())),
          deployment_(executable_->deployment()),
          workload_(*executable_, 0) {
        for (const NodeId id : deployment_.nodes().ids()) {
            if (!deployment_[id].isClient())
                nodes_.emplace(id, engine::Node(executable_, id, {.linksAreReliable = true}));
        }
        for (const auto& entry : nodes_) advance(entry.first);
    }

    /// Timers fire only where the commands wait for them, since they beat far less often than commands come.
    void playRound(Instant deadline) {
        const std::size_t repliesBefore = replies_;
        for (std::size_t count = 0; count < commandsInRound; ++count) sendCommand();
        deliverAll(deadline);
        if (replies_ > repliesBefore) return;
        for (auto& [id, node] : nodes_) {
            for (const TimerId timer : executable_->timers(*deployment_[id].component).ids()) node.fire(timer);
            advance(id);
        }
        deliverAll(deadline);
    }

    /// From many more commands than are played, since the rest of a channel's traffic is put down to peers.
    CommandShares commandShares() {
        constexpr std::int64_t commands = 1 << 16;
        CommandShares shares;
        for (std::int64_t id = 1; id <= commands; ++id) {
            const measure::WorkloadLine& line = workload_.lineOf(measure::CommandId{id});
            std::map<NodeId, double>& ofRelation = shares[line.syntax().message.name];
            for (const NodeId target : line.targetsOf(measure::CommandId{id})) ofRelation[target] += 1.0 / commands;
        }
        return shares;
    }

    bool answered() const { return replies_ > 0; }
    ComponentId componentOf(NodeId node) const { return *deployment_[node].component; }
    std::map<std::pair<NodeId, std::string>, FactRows>& rows() { return rows_; }
    std::vector<Fact> staticFacts() const { return nodes_.begin()->second.staticFacts(); }

private:
    struct Message {
        ChannelId channel;
        std::vector<Value> values;
    };

    void sendCommand() {
        const measure::CommandId id = workload_.next();
        measure::WorkloadLine& line = workload_.lineOf(id);
        const runtime::Frame frame{runtime::FrameKind::Message, line.channel(), line.rowOf(id)};
        const Fact command = runtime::readFacts(frame, *executable_).front();
        for (const NodeId target : line.targetsOf(id)) inFlight_[target].push_back({frame.channel, command.values});
    }

    void deliverAll(Instant deadline) {
        for (int hop = 0; hop < mostHopsInRound && !inFlight_.empty() && Clock::now() < deadline; ++hop) {
            for (const auto& [id, messages] : std::exchange(inFlight_, {})) {
                engine::Node& node = nodes_.at(id);
                for (const Message& message : messages)
                    node.receive(message.channel, engine::toWords(message.values, deployment_, node.heap()));
                advance(id);
            }
        }
    }

    void advance(NodeId id) {
        ticking_ = id;
        engine::Node& node = nodes_.at(id);
        node.tick(*this);
        engine::TickFacts facts = node.tickFacts();
        note(std::move(facts.transient));
        note(std::move(facts.lasting));
        for (int count = 0; count < engine::settlingLimit && !node.settled(); ++count) {
            node.tick(*this);
            note(node.tickFacts().lasting);
        }
    }

    void note(std::vector<Fact> facts) {
        for (Fact& fact : facts) {
            FactRows& rows = rows_[{ticking_, fact.relation}];
            if (rows.size() < mostRowsOfRelation) rows.push_back(std::move(fact.values));
        }
    }

    void send(ChannelId channel, NodeId to, Row row, bool /*repeat*/) override {
        if (deployment_[to].isClient()) {
            ++replies_;
            return;
        }
        const std::vector<TypeKind>& columns = executable_->channels()[channel].columns;
        inFlight_[to].push_back({channel, engine::toValues(row, columns, deployment_, nodes_.at(ticking_).heap())});
    }

    void log(RelationId /*relation*/, Row /*row*/) override {}

    ExecutablePtr executable_;
    const Deployment& deployment_;
    measure::Workload workload_;
    std::map<NodeId, engine::Node> nodes_;
    NodeId ticking_;
    std::map<NodeId, std::vector<Message>> inFlight_;
    std::map<std::pair<NodeId, std::string>, FactRows> rows_;
    std::size_t replies_ = 0;
};

}  // namespace

FactSample::FactSample(const ProgramPtr& program, const std::stop_token& stop) {
    const Instant deadline = Clock::now() + toDuration(longestSampling);
    SampleRun run(program);
    commandShares_ = run.commandShares();
    for (Fact& fact : run.staticFacts()) statics_[fact.relation].push_back(std::move(fact.values));
    try {
        for (int round = 0; round < rounds && Clock::now() < deadline && !stop.stop_requested(); ++round) {
            commands_ += commandsInRound;
            run.playRound(deadline);
        }
        answered_ = run.answered();
    } catch (const RuleFailure&) {
        answered_ = false;
    }
    for (auto& [place, rows] : run.rows()) {
        FactRows& kept = relations_[{run.componentOf(place.first), place.second}].rows;
        if (rows.size() > kept.size()) kept = std::move(rows);
    }
    for (auto& entry : relations_) {
        SampledRelation& relation = entry.second;
        relation.distinct = std::set(relation.rows.begin(), relation.rows.end()).size();
    }
}

std::optional<double> FactSample::perCommand(std::size_t rows) const {
    if (!answered_) return std::nullopt;
    return static_cast<double>(rows) / static_cast<double>(commands_);
}

const SampledRelation& FactSample::of(ComponentId component, const std::string& relation) const {
    static const SampledRelation none;
    const auto found = relations_.find({component, relation});
    return found == relations_.end() ? none : found->second;
}

const FactRows& FactSample::staticFacts(const std::string& relation) const {
    static const FactRows none;
    const auto found = statics_.find(relation);
    return found == statics_.end() ? none : found->second;
}

}  // namespace perdix::optimize
