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

/// The command arrives at once, so that every run takes the commands in one order.
void sendCommand(simulate::Simulation& simulation, const ClientInput& workload, std::int64_t number) {
    Fact command{workload.message.name, {}};
    for (const Term& term : workload.message.arguments) {
        const std::optional<Value> value = engine::evaluate(filledIn(term, number), {});
        if (!value) return;
        command.values.push_back(*value);
    }
    for (const NodeId target : simulation.executable().deployment().targetsOf(workload)) {
        const SendEvent send{target, command};
        if (simulation.objectionTo(send)) continue;
        simulation.apply(send);
        const Event delivery = simulation.deliveryOf(MessageId(simulation.trace().messages.size() - 1));
        if (!simulation.objectionTo(delivery)) simulation.apply(delivery);
    }
}

void playOn(simulate::Simulation& simulation, const std::stop_token& stop) {
    simulate::playScenario(simulation, {.maxTicks = simulation.ticks() + ticksOfOneRun, .stop = stop});
}

}  // namespace

ScenarioRuns::ScenarioRuns(const ProgramPtr& program, int extraCommands, std::stop_token stop)
    : extraCommands_(extraCommands), stop_(std::move(stop)) {
    simulate::Simulation simulation(program, {});
    playOn(simulation, stop_);
    plain_ = std::make_shared<const Trace>(simulation.trace());
}

std::shared_ptr<const simulate::Prover> ScenarioRuns::run(std::size_t index) {
    // Scenarios number their commands from 1, and an id that came again might be taken for a repeat.
    constexpr std::int64_t firstCommand = 101;
    while (runs_.size() <= index && ticks_ < ticksOfAllRuns && !stop_.stop_requested()) {
        // The keys are in the executable, so this seed decides only the schedule.
        simulate::Simulation simulation(Trace{.executable = plain_->executable, .options = {.seed = runs_.size()}}, 0);
        playOn(simulation, stop_);
        const std::optional<ClientInput>& workload = plain_->executable->program().syntax.workload;
        if (workload && extraCommands_ > 0) {
            for (int command = 0; command < extraCommands_; ++command)
                sendCommand(simulation, *workload, firstCommand + command);
            playOn(simulation, stop_);
        }
        ticks_ += simulation.ticks();
        runs_.push_back(std::make_shared<const simulate::Prover>(std::make_shared<const Trace>(simulation.trace())));
    }
    return index < runs_.size() ? runs_[index] : nullptr;
}

}  // namespace perdix::teaching
