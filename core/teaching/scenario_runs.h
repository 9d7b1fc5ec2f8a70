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
    /// After the scenario, the client sends so many commands of the program's workload, if it has one.
    ScenarioRuns(const ProgramPtr& program, int extraCommands, std::stop_token stop);

    /// Simulates it when it is first asked for. Null once the runs so far have taken too many ticks.
    std::shared_ptr<const simulate::Prover> run(std::size_t index);
    /// The scenario alone, as the seed 0 plays it.
    const TracePtr& plainRun() const { return plain_; }

private:
    int extraCommands_;
    std::stop_token stop_;
    TracePtr plain_;
    std::vector<std::shared_ptr<const simulate::Prover>> runs_;
    std::uint64_t ticks_ = 0;
};

}  // namespace perdix::teaching
