#include "tests/generate/twins.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/deploy/module_builder.h"
#include "core/engine/encoding.h"
#include "core/engine/plan.h"
#include "core/language/printer.h"
#include "core/runtime/driver/node_driver.h"
#include "core/simulate/scenario.h"

namespace perdix::test {
namespace {

struct Message {
    ChannelId channel;
    std::string row;
};

/// A node's driver, with what it has done in the present turn.
class Twin {
public:
    Twin(const ExecutablePtr& executable, const runtime::DriverOptions& options)
        : executable_(*executable),
          self_(options.self),
          outboxes_(executable->deployment().nodes().size()),
          driver_(executable, options, outboxes_) {}

    runtime::NodeDriver& driver() { return driver_; }

    void take(const std::vector<Message>& messages, Instant now) {
        if (hasFailed) return;
        try {
            if (!std::exchange(hasStarted_, true)) driver_.receive(self_, {runtime::FrameKind::Start}, now);
            for (const Message& message : messages)
                driver_.receive(self_, {runtime::FrameKind::Message, message.channel, message.row}, now);
            driver_.tick(now);
            noteChanges(driver_.endTurn().logChanges);
            outboxes_.flush([this](NodeId peer, std::size_t /*offset*/) { noteFrames(peer); });
        } catch (const RuleFailure&) {
            hasFailed = true;
        }
    }

    bool hasFailed = false;
    std::multiset<std::string> results;
    std::vector<std::pair<NodeId, Message>> sent;
    /// What a restart would bring back.
    std::set<Fact> logged;

private:
    void noteChanges(std::string_view changes) {
        const runtime::LogIdentity identity =
            changes.empty() ? runtime::LogIdentity() : runtime::logIdentityOf(executable_, self_, "");
        while (const std::optional<runtime::Change> change = runtime::takeChange(changes)) {
            const Fact fact{identity.relations.at(change->relation).name,
                            std::get<Tuple>(engine::decodeValue(change->values).value().data).items};
            const bool adds = change->kind == runtime::ChangeKind::Add;
            results.insert((adds ? "log " : "unlog ") + toString(fact));
            if (adds) logged.insert(fact);
            if (!adds) logged.erase(fact);
        }
    }

    void noteFrames(NodeId peer) {
        runtime::ByteQueue& queue = outboxes_.queue(peer);
        while (const std::optional<runtime::Frame> frame = runtime::firstFrame(queue.bytes())) {
            if (frame->carriesRows())
                runtime::forEachRow(*frame, [&](runtime::ByteReader& reader) { noteRow(peer, *frame, reader); });
            queue.consume(frame->size());
        }
    }

    void noteRow(NodeId peer, const runtime::Frame& frame, runtime::ByteReader& reader) {
        const std::string_view rest = reader.rest();
        std::string text = frame.kind == runtime::FrameKind::Repeat ? "again " : "";
        for (const Fact& fact : runtime::takeFacts(reader, frame.channel, executable_)) text += toString(fact) + " ";
        results.insert(text + "to " + executable_.deployment()[peer].name);
        sent.push_back({peer, {frame.channel, std::string(rest.substr(0, rest.size() - reader.rest().size()))}});
    }

    const Executable& executable_;
    NodeId self_;
    runtime::Outboxes outboxes_;
    runtime::NodeDriver driver_;
    bool hasStarted_ = false;
};

class TwinNetwork {
public:
    TwinNetwork(const CompiledTwin& program, Dice& dice, TwinCounts& counts)
        : program_(program),
          executable_(*program.executable),
          deployment_(executable_.deployment()),
          dice_(dice),
          counts_(counts),
          peersMayRestart_(dice.percent(50)),
          logs_(dice.percent(75)) {
        for (const NodeId id : deployment_.nodes().ids()) {
            if (!deployment_[id].isClient()) nodes_[id];
        }
        for (const simulate::ScenarioInput& input : simulate::scenarioInputs(executable_)) {
            for (const SendEvent& send : simulate::waysToSend(input, deployment_, {}))
                post(send.to, messageOf(input.channel, send.fact.values));
        }
    }

    std::string play(int turns) {
        for (int turn = 0; turn < turns && !nodes_.empty(); ++turn) {
            const NodeId id = pickNode();
            Pair& pair = nodes_.at(id);
            const std::string event = playTurn(id, pair);
            ++counts_.turns;
            if (const std::string difference = compare(pair); !difference.empty())
                return fmt::format("in turn {}, {} {}:\n{}", turn, deployment_[id].name, event, difference);
            if (pair.interpreted->hasFailed) {
                ++counts_.failures;
                pair = {};
                continue;
            }
            for (auto& [to, message] : std::exchange(pair.interpreted->sent, {})) post(to, std::move(message));
        }
        return {};
    }

private:
    struct Pair {
        std::unique_ptr<Twin> compiled;
        std::unique_ptr<Twin> interpreted;
        engine::Routes routes;
        std::vector<Message> waiting;
        Instant now;
    };

    ComponentId componentOf(NodeId id) const { return *deployment_[id].component; }

    NodeId pickNode() {
        std::vector<NodeId> busy;
        for (const auto& [id, pair] : nodes_) {
            if (!pair.waiting.empty()) busy.push_back(id);
        }
        if (!busy.empty() && dice_.percent(75)) return dice_.pick(busy);
        return std::next(nodes_.begin(), static_cast<std::ptrdiff_t>(dice_.below(nodes_.size())))->first;
    }

    // A message that nobody reads only wakes the node, and whether that brings a tick is free.
    void post(NodeId to, Message message) {
        constexpr std::size_t mostWaiting = 200;
        if (!nodes_.contains(to) || !executable_.plan(componentOf(to)).inboxes[message.channel].isRead()) return;
        if (nodes_[to].waiting.size() < mostWaiting) nodes_[to].waiting.push_back(std::move(message));
    }

    Message messageOf(ChannelId channel, const std::vector<Value>& values) const {
        runtime::ByteQueue row;
        for (const Value& value : values) runtime::appendValue(row, value, deployment_);
        return {channel, std::string(row.bytes())};
    }

    Value randomValue(const Type& type) {
        std::vector<Value> items;
        switch (type.kind) {
        case TypeKind::Integer:
            return {dice_.percent(1) ? std::numeric_limits<std::int64_t>::max() : dice_.between(0, spread_)};
        case TypeKind::String:
            return {std::string(dice_.oneOf({"", "tea", "coffee", "no", "a text of more than 32 bytes, with \1"}))};
        case TypeKind::Address:
            return {
                deployment_[dice_.percent(60) ? deployment_.clients().front() : dice_.pick(deployment_.nodes().ids())]
                    .address};
        case TypeKind::Tuple:
            for (const Type& part : type.parts) items.push_back(randomValue(part));
            return {Tuple{std::move(items)}};
        case TypeKind::Set: break;
        }
        for (int left = type.parts.empty() ? 0 : dice_.between(0, 3); left > 0; --left)
            items.push_back(randomValue(type.parts.front()));
        return makeSet(std::move(items));
    }

    /// Now and then it is a flood, so that an entry outgrows its own room.
    void postRandomInput(NodeId id) {
        const std::set<RelationId> inputs = executable_.program().clientInputs(componentOf(id));
        spread_ = dice_.oneOf({1, 2, 3, 3, 9});
        for (int left = inputs.empty() ? 0 : dice_.oneOf({1, 1, 2, 3, 6, 6, 90}); left > 0; --left) {
            const RelationId relation = dice_.pick(inputs);
            std::vector<Value> values;
            for (const Attribute& attribute : executable_.program().relations[relation].attributes)
                values.push_back(randomValue(attribute.type));
            post(id, messageOf(executable_.channelOf(relation), values));
        }
    }

    void start(NodeId id, Pair& pair) {
        const std::optional<std::set<Fact>> logged =
            pair.interpreted ? std::optional(pair.interpreted->logged) : std::nullopt;
        runtime::DriverOptions options{.self = id,
                                       .controller = deployment_.clients().front(),
                                       .logs = logs_,
                                       .peersMayRestart = peersMayRestart_,
                                       .followsRoutes = false};
        pair.interpreted = std::make_unique<Twin>(program_.executable, options);
        pair.routes = engine::routesOf(executable_, engine::Node(program_.executable, id).store(), logs_);
        options.followsRoutes = true;
        options.code = program_.code;
        pair.compiled = std::make_unique<Twin>(program_.executable, options);
        for (Twin* twin : {pair.compiled.get(), pair.interpreted.get()}) {
            twin->logged = logged.value_or(std::set<Fact>());
            if (logged) twin->driver().recover({logged->begin(), logged->end()});
            twin->take({}, pair.now);
        }
        counts_.restarts += logged ? 1 : 0;
    }

    std::string playTurn(NodeId id, Pair& pair) {
        if (!pair.interpreted || dice_.percent(2)) {
            start(id, pair);
            return "starts";
        }
        if (dice_.percent(pair.waiting.empty() ? 70 : 10)) postRandomInput(id);
        if (pair.waiting.empty() || dice_.percent(8)) {
            pair.now += std::chrono::milliseconds(dice_.oneOf({200, 2000}));
            pair.compiled->take({}, pair.now);
            pair.interpreted->take({}, pair.now);
            return "wakes up";
        }
        std::vector<Message> messages;
        for (int left = dice_.oneOf({1, 1, 2, 4, 100}); left > 0 && !pair.waiting.empty(); --left) {
            const auto chosen = pair.waiting.begin() + static_cast<std::ptrdiff_t>(dice_.below(pair.waiting.size()));
            messages.push_back(*chosen);
            if (dice_.percent(92)) pair.waiting.erase(chosen);
        }
        deliver(id, pair, messages);
        return "takes " + describe(messages);
    }

    /// The interpreter is given the ticks that the compiled node is said to take.
    void deliver(NodeId id, Pair& pair, const std::vector<Message>& messages) {
        const auto isIn = [&](const auto& channels, const Message& one) {
            return program_.code && std::ranges::count(channels[componentOf(id)], one.channel) > 0;
        };
        const bool isSettled = pair.compiled->driver().allowsExtraTick();
        pair.compiled->take(messages, pair.now);
        std::vector<Message> others;
        for (const Message& message : messages) {
            const bool isLinear = isSettled && isIn(program_.source.linearChannels, message);
            const bool isKeyed = isIn(program_.source.keyedChannels, message);
            const bool isRouted = isSettled && !isLinear && !isKeyed && pair.routes[message.channel];
            isLinear || isRouted ? pair.interpreted->take({message}, pair.now) : others.push_back(message);
            counts_.routed += isRouted ? 1 : 0;
            counts_.linear += isLinear ? 1 : 0;
            counts_.keyed += isKeyed ? 1 : 0;
        }
        if (!others.empty()) pair.interpreted->take(others, pair.now);
    }

    std::string describe(const std::vector<Message>& messages) const {
        std::string text;
        for (const Message& message : messages) {
            runtime::ByteReader reader(message.row);
            for (const Fact& fact : runtime::takeFacts(reader, message.channel, executable_))
                text += toString(fact) + " ";
        }
        return text;
    }

    static std::string surplusOf(const Twin& one, const Twin& other) {
        std::vector<std::string> surplus;
        std::ranges::set_difference(one.results, other.results, std::back_inserter(surplus));
        return fmt::format("{}", fmt::join(surplus, "; "));
    }

    std::string compare(Pair& pair) {
        Twin& compiled = *pair.compiled;
        Twin& interpreted = *pair.interpreted;
        if (compiled.hasFailed != interpreted.hasFailed)
            return compiled.hasFailed ? "only the compiled node fails" : "only the interpreted node fails";
        if (!compiled.hasFailed && compiled.results != interpreted.results)
            return fmt::format("only compiled:    {}\nonly interpreted: {}", surplusOf(compiled, interpreted),
                               surplusOf(interpreted, compiled));
        counts_.results += interpreted.results.size();
        compiled.results.clear();
        compiled.sent.clear();
        interpreted.results.clear();
        return {};
    }

    const CompiledTwin& program_;
    const Executable& executable_;
    const Deployment& deployment_;
    Dice& dice_;
    TwinCounts& counts_;
    bool peersMayRestart_;
    bool logs_;
    /// The greatest of the usual integers.
    int spread_ = 3;
    std::map<NodeId, Pair> nodes_;
};

}  // namespace

CompiledTwin makeTwin(std::string name, const ProgramPtr& program) {
    const ExecutablePtr executable =
        deploy::compileShipped(printProgram(*program, Notation::Compact), "keys", false, deploy::RunKind::Scenario);
    return {std::move(name), executable, {}};
}

void buildTwins(std::vector<CompiledTwin>& twins) {
    const char* entry = runtime::compiled::entryPoint;
    std::vector<generate::GeneratedFile> files;
    std::string includes;
    std::string programs;
    for (std::size_t index = 0; index < twins.size(); ++index) {
        const std::filesystem::path folder = std::to_string(index);
        twins[index].source = generate::generateCpp(*twins[index].executable);
        for (const generate::GeneratedFile& file : twins[index].source.files)
            files.push_back({folder / file.path, file.text});
        includes += fmt::format(
            "#define protocol protocol{0}\n#define {1} program{0}\n#include \"../{2}\"\n#undef protocol\n#undef {1}\n",
            index, entry, (folder / generate::mainSource).string());
        programs += fmt::format("*program{}(), ", index);
    }
    files.push_back(
        {generate::mainSource,
         fmt::format(
             "{}extern \"C\" const void* {}() {{\n    static const std::array all{{{}}};\n    return all.data();\n}}\n",
             includes, entry, programs)});
    const runtime::compiled::CompiledProgram* code = &runtime::compiled::loadModule(deploy::buildModule(files, {}));
    for (CompiledTwin& twin : twins) twin.code = code++;
}

std::string playTwins(const CompiledTwin& twin, Dice& dice, int turns, TwinCounts& counts) {
    return TwinNetwork(twin, dice, counts).play(turns);
}

}  // namespace perdix::test
