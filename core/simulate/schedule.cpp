#include "core/simulate/schedule.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>

#include "core/language/fact_pattern.h"
#include "core/language/overloaded.h"
#include "core/language/parse/rule_parser.h"
#include "core/language/terms.h"

namespace perdix::simulate {
namespace {

std::string describeMessage(const Trace& trace, MessageId id, std::size_t step, bool withReceiver) {
    const Message& message = trace.messages[id];
    const auto isOlderCopy = [&](const Message& other) {
        return other.inFlightAt(step) && std::tie(other.from, other.to, other.channel, other.values) ==
                                             std::tie(message.from, message.to, message.channel, message.values);
    };
    const auto older = std::count_if(trace.messages.begin(), trace.messages.begin() + id.index, isOlderCopy);
    return fmt::format("{} from {}{}{}", toString(trace.labelOf(id)), trace.nameOf(message.from),
                       withReceiver ? " to " + trace.nameOf(message.to) : "",
                       older > 0 ? fmt::format(" copy {}", older + 1) : "");
}

std::string describeTick(const Trace& trace, const TickEvent& tick, std::size_t step) {
    std::vector<std::string> inputs;
    inputs.reserve(tick.messages.size() + tick.timers.size());
    for (const MessageId id : tick.messages) inputs.push_back(describeMessage(trace, id, step, false));
    const ComponentId component = *trace.executable->deployment()[tick.node].component;
    for (const TimerId timer : tick.timers)
        inputs.push_back("timer " + trace.executable->timers(component)[timer].name);
    return fmt::format("tick {}{}{}", trace.nameOf(tick.node), inputs.empty() ? "" : " takes ",
                       fmt::join(inputs, ", "));
}

class ScheduleReader {
public:
    ScheduleReader(const ProgramPtr& program, const SourcePtr& text)
        : program_(program), tokens_(text, program->limits) {}

    /// Throws SyntaxError.
    Simulation replay(SimulationOptions options) {
        while (tokens_.beginStatement() && readOption(options)) tokens_.endStatement();
        Simulation simulation(program_, options);
        while (tokens_.beginStatement()) {
            const SourceRange first = tokens_.peekRange();
            const Event event = readEvent(simulation);
            if (const auto objection = simulation.objectionTo(event))
                throw language::SyntaxError(tokens_.since(first), *objection);
            tokens_.endStatement();
            simulation.apply(event);
        }
        return simulation;
    }

private:
    bool readOption(SimulationOptions& options) {
        if (tokens_.acceptWord("seed")) {
            const SourceRange range = tokens_.expect(language::TokenKind::Integer, "the seed");
            if (std::from_chars(range.text().begin(), range.text().end(), options.seed).ec != std::errc())
                throw language::SyntaxError(range, "this seed is too large");
            return true;
        }
        if (!tokens_.acceptWord("any")) return false;
        if (!tokens_.accept(language::TokenKind::Minus) || !tokens_.acceptWord("tick")) tokens_.fail("`any-tick`");
        options.pacing = Pacing::AnyTick;
        return true;
    }

    Event readEvent(const Simulation& simulation) {
        if (tokens_.acceptWord("send")) return readSend(simulation);
        if (tokens_.acceptWord("tick")) return readTick(simulation);
        if (tokens_.acceptWord("receive"))
            return ReceiveEvent{
                readMessage(simulation, simulation.executable().deployment().clients().front(), {}, true)};
        if (tokens_.acceptWord("drop")) return DropEvent{readMessage(simulation, std::nullopt, {}, true)};
        if (tokens_.acceptWord("restart")) return CrashEvent{readNode(simulation), true};
        if (tokens_.acceptWord("crash")) return CrashEvent{readNode(simulation)};
        const SourceRange word = tokens_.peekRange();
        if (language::spellingOf(word) == "seed" || language::spellingOf(word) == "any")
            throw language::SyntaxError(word, "`seed` and `any-tick` must come before the first event");
        tokens_.fail("`send`, `tick`, `receive`, `drop`, `crash` or `restart`");
    }

    NodeId readNode(const Simulation& simulation) {
        return *simulation.executable().deployment().find(language::parseNode(*program_, tokens_));
    }

    SendEvent readSend(const Simulation& simulation) {
        const SourceRange first = tokens_.peekRange();
        const language::FactPattern pattern = language::parseFactPattern(*program_, tokens_);
        if (!pattern.node || !pattern.fact())
            throw language::SyntaxError(tokens_.since(first),
                                        "an input needs a node and all its values, as in `ask@leader[0](1)`");
        return {*simulation.executable().deployment().find(*pattern.node), *pattern.fact()};
    }

    TickEvent readTick(const Simulation& simulation) {
        TickEvent tick{readNode(simulation), {}, {}};
        if (!tokens_.acceptWord("takes")) return tick;
        do {
            if (tokens_.peek(1) == language::TokenKind::Name && tokens_.acceptWord("timer")) {
                tick.timers.push_back(readTimer(simulation, tick.node));
            } else {
                tick.messages.push_back(readMessage(simulation, tick.node, tick.messages, false));
            }
        } while (tokens_.accept(language::TokenKind::Comma));
        return tick;
    }

    TimerId readTimer(const Simulation& simulation, NodeId node) {
        const SourceRange name = tokens_.take();
        if (const std::optional<ComponentId> component = simulation.executable().deployment()[node].component) {
            const IdVector<TimerId, Timer>& timers = simulation.executable().timers(*component);
            for (const TimerId id : timers.ids()) {
                if (timers[id].name == language::spellingOf(name)) return id;
            }
        }
        throw language::SyntaxError(
            name, fmt::format("{} has no timer `{}`", simulation.trace().nameOf(node), language::spellingOf(name)));
    }

    MessageId readMessage(const Simulation& simulation, std::optional<NodeId> to, const std::vector<MessageId>& taken,
                          bool mayNameReceiver) {
        const Atom atom = language::parseAtom(tokens_);
        Fact label{atom.name, {}};
        for (const Term& argument : atom.arguments) {
            const std::optional<Value> value = constantOf(argument);
            if (!value) throw language::SyntaxError(argument.range, "expected a value");
            label.values.push_back(*value);
        }
        const std::optional<NodeId> from =
            tokens_.acceptWord("from") ? std::optional(readNode(simulation)) : std::nullopt;
        if (mayNameReceiver && tokens_.acceptWord("to")) to = readNode(simulation);
        std::int64_t copy =
            tokens_.acceptWord("copy") ? tokens_.expectInteger("the copy", 1, std::numeric_limits<int>::max()) : 1;
        for (const MessageId id : simulation.inFlight()) {
            const Message& message = simulation.message(id);
            if (from.value_or(message.from) != message.from || to.value_or(message.to) != message.to) continue;
            if (simulation.trace().labelOf(id) == label && --copy <= 0 && std::ranges::count(taken, id) == 0) return id;
        }
        throw language::SyntaxError(
            tokens_.since(atom.range),
            "no such message is in flight at this point; is the schedule from another program?");
    }

    const ProgramPtr& program_;
    language::TokenStream tokens_;
};

}  // namespace

std::string describeEvent(const Trace& trace, std::size_t index) {
    return std::visit(
        language::Overloaded{
            [&](const SendEvent& send) {
                const std::vector<Value>& values = send.fact.values;
                return "send " +
                       language::toString(language::FactPattern{send.fact.relation,
                                                                {values.begin(), values.end()},
                                                                trace.executable->deployment()[send.to].address});
            },
            [&](const TickEvent& tick) { return describeTick(trace, tick, index); },
            [&](const ReceiveEvent& receive) {
                const bool isFirstClient =
                    trace.messages[receive.message].to == trace.executable->deployment().clients().front();
                return "receive " + describeMessage(trace, receive.message, index, !isFirstClient);
            },
            [&](const DropEvent& drop) { return "drop " + describeMessage(trace, drop.message, index, true); },
            [&](const CrashEvent& crash) {
                return (crash.restarts ? "restart " : "crash ") + trace.nameOf(crash.node);
            },
        },
        trace.events[index]);
}

bool isFault(const Event& event) {
    return std::holds_alternative<DropEvent>(event) || std::holds_alternative<CrashEvent>(event);
}

std::vector<std::string> describeFaults(const Trace& trace) {
    std::vector<std::string> faults;
    for (const Event& event : trace.events) {
        if (const auto* drop = std::get_if<DropEvent>(&event)) {
            faults.push_back(fmt::format("`{}` is lost on its way to {}{}", toString(trace.labelOf(drop->message)),
                                         trace.nameOf(trace.messages[drop->message].to),
                                         trace.isResent(drop->message) ? ", on a link that sends it again" : ""));
        } else if (const auto* crash = std::get_if<CrashEvent>(&event)) {
            const Deployment& deployment = trace.executable->deployment();
            std::string text = toString(deployment[deployment[crash->node].self].address) +
                               (crash->restarts ? " restarts" : " crashes");
            // A fault domain crashes node by node.
            if (crash->restarts || faults.empty() || faults.back() != text) faults.push_back(std::move(text));
        }
    }
    return faults;
}

std::string printSchedule(const Trace& trace) {
    std::string text =
        fmt::format("seed {}\n{}", trace.options.seed, trace.options.pacing == Pacing::AnyTick ? "any-tick\n" : "");
    for (std::size_t index = 0; index < trace.events.size(); ++index) text += describeEvent(trace, index) + '\n';
    return text;
}

Outcome<Simulation> replaySchedule(const ProgramPtr& program, const SourcePtr& text, SimulationOptions options) {
    return outcomeOf<language::SyntaxError>([&] { return ScheduleReader(program, text).replay(options); });
}

}  // namespace perdix::simulate
