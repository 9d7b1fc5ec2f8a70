// Runs of one program's scenario on several schedules. All have the same cryptographic keys, so that facts with
// signatures can be equal from one run to another.
#pragma once

#include <memory>
#include <stop_token>
#include <vector>

#include "core/simulate/trace.h"

namespace perdix::simulate {
class Prover;
}  // namespace perdix::simulate

namespace perdix::teaching {

class ScenarioRuns {
public:
    /// After the scenario, the client sends so many commands of the workload. If the program has none, it sends the
    /// scenario's first inputs again so many times, with other values.
    ScenarioRuns(const ProgramPtr& program, int extraCommands, std::stop_token stop);

    /// Simulates it when it is first asked for. Null once the runs so far have taken too many ticks.
    std::shared_ptr<const simulate::Prover> run(std::size_t index);

private:
    ExecutablePtr executable_;
    int extraCommands_;
    std::stop_token stop_;
    std::vector<std::shared_ptr<const simulate::Prover>> runs_;
    std::uint64_t ticks_ = 0;
};

/// The scenario as the seed 0 plays it, up to the last output that is new to the client.
TracePtr shortRunOf(const ProgramPtr& program, const std::stop_token& stop = {});

}  // namespace perdix::teaching
