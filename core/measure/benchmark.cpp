#include "core/measure/benchmark.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/deploy/host_cores.h"
#include "core/deploy/run_errors.h"
#include "core/language/terms.h"
#include "core/measure/load/fault_targets.h"
#include "core/measure/load/workload_line.h"
#include "core/measure/trials.h"
#include "core/simulate/virtual_time/links.h"

namespace perdix {
namespace {

void checkWorkload(const CheckedProgram& program, Diagnostics& diagnostics) {
    if (!program.syntax.workload) {
        addError(diagnostics, {},
                 "there is nothing to measure, since the program has no `.workload`; add a line such as\n"
                 "    .workload request@server[0]($client, $id, $payload) until reply($id)");
    }
    for (const ClientInput* line : workloadsOf(program.syntax)) {
        for (const Atom* output : outputsOf(*line)) {
            if (line->weight == 0 || measure::namesItsCommand(*output)) continue;
            diagnostics.push_back({Severity::Warning, output->range,
                                   "without `$id` or a `$payload` of 16 bytes or more here, a reply may be counted for "
                                   "another command than its own, and equal replies of one tick are one"});
        }
    }
}

Diagnostics checkContest(const std::vector<ProgramPtr>& programs, const BenchmarkSettings& settings) {
    Diagnostics diagnostics = checkSettings(settings);
    if (programs.empty() || programs.size() > mostContenders) {
        addError(diagnostics, {},
                 fmt::format("one run can measure from 1 to {} programs, not {}", mostContenders, programs.size()));
        return diagnostics;
    }
    const auto idle = std::ranges::find_if(programs, [](const ProgramPtr& one) { return !one->syntax.workload; });
    checkWorkload(idle == programs.end() ? *programs.back() : **idle, diagnostics);
    std::string_view name = programs.size() == 1 ? "the program" : "the original";
    for (const ProgramPtr& program : programs) {
        measure::checkFaultTargets(settings, program, name, diagnostics);
        if (settings.simulated && !hasErrors(diagnostics)) {
            std::ranges::move(simulate::checkRegions(*settings.simulated, Deployment(program->syntax, 1)),
                              std::back_inserter(diagnostics));
        }
        if (hasErrors(diagnostics)) break;
        name = "the rewritten program";
    }
    return diagnostics;
}

}  // namespace

RunResult<std::vector<Measurement>> compareAll(const std::vector<ProgramPtr>& programs,
                                               const BenchmarkSettings& settings, const BenchmarkObserver& observer,
                                               const std::stop_token& stop) {
    RunResult<std::vector<Measurement>> result{.diagnostics = checkContest(programs, settings)};
    int mostNodes = 0;
    for (const ProgramPtr& program : programs) mostNodes = std::max(mostNodes, program->nodeCount());
    const bool mustFit =
        programs.size() > 1 && settings.launch.hosts.launcher == Launcher::Local && !settings.simulated;
    const double share = settings.cpuShare.value_or(mustFit ? fittingCpuShare(mostNodes, deploy::usableCores()) : 1);
    const auto network = settings.simulated ? std::optional(settings.simulated->describe()) : std::nullopt;
    for (const ProgramPtr& program : programs)
        result.found.push_back({program->nodeCount(), share, {}, settings.launch.compiled, network});
    deploy::runGuarded(result, [&] { measure::runTrials(programs, settings, observer, stop, result); });
    return result;
}

RunResult<Measurement> benchmark(const ProgramPtr& program, const BenchmarkSettings& settings,
                                 const BenchmarkObserver& observer, const std::stop_token& stop) {
    auto [status, found, diagnostics] = compareAll({program}, settings, observer, stop);
    return {status, std::move(found.front()), std::move(diagnostics)};
}

RunResult<MeasuredPair> compare(const ProgramPtr& original, const ProgramPtr& rewritten,
                                const BenchmarkSettings& settings, const BenchmarkObserver& observer,
                                const std::stop_token& stop) {
    auto [status, found, diagnostics] = compareAll({original, rewritten}, settings, observer, stop);
    return {status, {std::move(found.front()), std::move(found.back())}, std::move(diagnostics)};
}

}  // namespace perdix
