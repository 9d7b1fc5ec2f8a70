#include "core/teaching/scenario_runs.h"

#include <algorithm>

#include "core/engine/demands.h"
#include "core/simulate/proof/prover.h"
#include "core/simulate/random_schedule.h"

namespace perdix::teaching {
namespace {

constexpr std::uint64_t ticksOfOneRun = 4000;
constexpr std::uint64_t ticksOfAllRuns = 16000;

/// Puts the values of the command with this number in place of `$id` and its like.
Term filledIn(Term term, std::int64_t number) {
    if (auto* operation = std::get_if<Operation>(&term.node)) {
        for (Term& operand : operation->operands) operand = filledIn(operand, number);
    }
    const auto* placeholder = term.as<Placeholder>();
    if (!placeholder) return term;
    switch (placeholder->kind) {
    case PlaceholderKind::Id: return {Value{number}, {}};
    case PlaceholderKind::Key: return {Value{number % std::max<std::int64_t>(placeholder->keyCount, 1)}, {}};
    case PlaceholderKind::Payload: return {Value{"v" + std::to_string(number)}, {}};
    case PlaceholderKind::Client: break;
    }
    return {Value{Address{std::string(clientName)}}, {}};
}

/// Equal values stay equal, so inputs that belonged together still do.
Value varied(Value value, std::int64_t number) {
    if (auto* integer = std::get_if<std::int64_t>(&value.data); integer && *integer < INT64_MAX - number)
        *integer += number;
    if (auto* text = std::get_if<std::string>(&value.data)) *text += std::to_string(number);
    if (auto* tuple = std::get_if<Tuple>(&value.data)) {
        for (Value& item : tuple->items) item = varied(item, number);
    }
    return value;
}

/// Empty if it cannot be made, or has no node to go to.
std::vector<SendEvent> commandOf(const Executable& executable, const ClientInput& line, std::int64_t number) {
    Fact command{line.message.name, {}};
    for (const Term& term : line.message.arguments) {
        const std::optional<Value> value = language::evaluate(filledIn(term, number));
        if (!value) return {};
        command.values.push_back(*value);
    }
    const std::optional<Value> index =
        line.computedInstance ? language::evaluate(filledIn(*line.computedInstance, number)) : std::nullopt;
    std::vector<SendEvent> sends;
    for (const NodeId target : executable.deployment().targetsOf(line)) {
        const Value instance{std::int64_t{executable.deployment()[target].address.instance}};
        if (!line.computedInstance || index == instance) sends.push_back({target, command});
    }
    return sends;
}

/// One command of the workload, whose lines take turns, or else the start of the scenario with other values.
std::vector<SendEvent> furtherInputs(const Executable& executable, int round) {
    constexpr std::size_t mostInputs = 4;
    // Scenarios use small numbers, and an id that came again might be taken for a repeat.
    constexpr std::int64_t large = 100;
    std::vector<const ClientInput*> lines = workloadsOf(executable.program().syntax);
    std::erase_if(lines, [](const ClientInput* line) { return line->weight == 0; });
    if (!lines.empty())
        return commandOf(executable, *lines[static_cast<std::size_t>(round) % lines.size()], large + round);
    std::vector<SendEvent> sends;
    for (const simulate::ScenarioInput& input : simulate::scenarioInputs(executable)) {
        std::optional<Fact> fact = input.pattern.fact();
        if (!fact || !input.to) continue;
        for (Value& value : fact->values) value = varied(value, (large + 1) * round);
        if (sends.size() < mostInputs) sends.push_back({*input.to, *fact});
    }
    return sends;
}

/// It arrives at once, so that every run takes such inputs in one order.
void sendNow(simulate::Simulation& simulation, const SendEvent& send) {
    if (simulation.objectionTo(send)) return;
    simulation.apply(send);
    const Event delivery = simulation.deliveryOf(MessageId(simulation.trace().messages.size() - 1));
    if (!simulation.objectionTo(delivery)) simulation.apply(delivery);
}

/// A run ends with many rounds of timers and repeats that change nothing. All its steps if it has no output.
std::size_t stepsUntilLastNews(const Trace& trace) {
    std::set<Fact> outputs;
    std::size_t steps = trace.events.size();
    for (std::size_t index = 0; index < trace.events.size(); ++index) {
        const auto* received = std::get_if<ReceiveEvent>(&trace.events[index]);
        if (received && outputs.insert(trace.labelOf(received->message)).second) steps = index + 1;
    }
    return steps;
}

void playOn(simulate::Simulation& simulation, const std::stop_token& stop) {
    simulate::playScenario(simulation, {.maxTicks = simulation.ticks() + ticksOfOneRun, .stop = stop});
}

}  // namespace

ScenarioRuns::ScenarioRuns(const ProgramPtr& program, int extraCommands, std::stop_token stop)
    : executable_(simulate::compileForSimulation(program, 0)), extraCommands_(extraCommands), stop_(std::move(stop)) {}

TracePtr shortRunOf(const ProgramPtr& program, const std::stop_token& stop) {
    simulate::Simulation whole(program, {});
    playOn(whole, stop);
    return std::make_shared<const Trace>(
        simulate::Simulation(whole.trace(), stepsUntilLastNews(whole.trace())).trace());
}

std::shared_ptr<const simulate::Prover> ScenarioRuns::run(std::size_t index) {
    while (runs_.size() <= index && ticks_ < ticksOfAllRuns && !stop_.stop_requested()) {
        // The keys are in the executable, so this seed decides only the schedule.
        simulate::Simulation simulation(Trace{.executable = executable_, .options = {.seed = runs_.size()}}, 0);
        playOn(simulation, stop_);
        for (int round = 1; round <= extraCommands_; ++round) {
            for (const SendEvent& send : furtherInputs(*executable_, round)) sendNow(simulation, send);
        }
        if (extraCommands_ > 0) playOn(simulation, stop_);
        ticks_ += simulation.ticks();
        runs_.push_back(std::make_shared<const simulate::Prover>(std::make_shared<const Trace>(simulation.trace())));
    }
    return index < runs_.size() ? runs_[index] : nullptr;
}

}  // namespace perdix::teaching
