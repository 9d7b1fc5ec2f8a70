#include "core/measure/experiment_input.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/deploy/host_cores.h"
#include "core/language/terms.h"
#include "core/measure/benchmark.h"
#include "core/measure/load/fault_targets.h"
#include "core/measure/load/workload_line.h"
#include "core/simulate/virtual_time/links.h"

namespace perdix::measure {
namespace {

void checkWorkload(const CheckedProgram& program, Diagnostics& diagnostics) {
    if (!program.syntax.workload) {
        addError(diagnostics, {},
                 "there is nothing to measure, since the program has no `.workload`; add a line such as\n"
                 "    .workload request@server[0]($client, $id, $payload) until reply($id)");
    }
    for (const ClientInput* line : workloadsOf(program.syntax)) {
        for (const Atom* output : outputsOf(*line)) {
            if (line->weight == 0 || namesItsCommand(*output)) continue;
            diagnostics.push_back({Severity::Warning, output->range,
                                   "without `$id` or a `$payload` of 16 bytes or more here, a reply may be counted for "
                                   "another command than its own, and equal replies of one tick are one"});
        }
    }
}

/// Two programs get the share that the larger needs. More get a lower one, so that they can still run side by side:
/// about six nodes in ten are busy.
double shareFor(const std::vector<ProgramPtr>& programs) {
    int most = 0;
    int all = 0;
    for (const ProgramPtr& program : programs) {
        most = std::max(most, program->nodeCount());
        all += program->nodeCount();
    }
    const int busy = programs.size() > 2 ? all * 6 / 10 : most;
    return fittingCpuShare(std::clamp(busy, most, 2 * most), deploy::usableCores());
}

}  // namespace

std::string nameInExperiment(std::size_t program, std::size_t count) {
    if (program == 0) return count == 1 ? "the program" : "the original";
    return count == 2 ? "the rewritten program" : fmt::format("program {} of {}", program + 1, count);
}

Diagnostics checkExperiment(const std::vector<ProgramPtr>& programs, const BenchmarkSettings& settings) {
    Diagnostics diagnostics = checkSettings(settings);
    if (programs.empty() || programs.size() > mostContenders) {
        addError(diagnostics, {},
                 fmt::format("one run can measure from 1 to {} programs, not {}", mostContenders, programs.size()));
        return diagnostics;
    }
    const auto idle = std::ranges::find_if(programs, [](const ProgramPtr& one) { return !one->syntax.workload; });
    checkWorkload(idle == programs.end() ? *programs.back() : **idle, diagnostics);
    for (std::size_t index = 0; const ProgramPtr& program : programs) {
        checkFaultTargets(settings, program, nameInExperiment(index++, programs.size()), diagnostics);
        if (settings.simulated && !hasErrors(diagnostics)) {
            std::ranges::move(simulate::checkRegions(*settings.simulated, Deployment(program->syntax, 1)),
                              std::back_inserter(diagnostics));
        }
        if (hasErrors(diagnostics)) break;
    }
    return diagnostics;
}

Seconds longestTimerOf(const Program& program) {
    Seconds longest{};
    for (const Component& component : program.components) {
        for (const Declaration& declaration : component.declarations) {
            if (declaration.kind == DeclarationKind::Timer)
                longest = std::max<Seconds>(longest, declaration.longestPeriod.value_or(declaration.period));
        }
    }
    return longest;
}

std::vector<Measurement> blankMeasurements(const std::vector<ProgramPtr>& programs, const BenchmarkSettings& settings) {
    const bool mustFit =
        programs.size() > 1 && settings.launch.hosts.launcher == Launcher::Local && !settings.simulated;
    const double share = settings.cpuShare.value_or(mustFit ? shareFor(programs) : 1);
    const auto network = settings.simulated ? std::optional(settings.simulated->describe()) : std::nullopt;
    std::vector<Measurement> blanks;
    blanks.reserve(programs.size());
    for (const ProgramPtr& program : programs)
        blanks.push_back({.nodes = program->nodeCount(),
                          .cpuShare = share,
                          .compiled = settings.launch.compiled,
                          .simulated = network,
                          .longestTimer = longestTimerOf(program->syntax)});
    return blanks;
}

}  // namespace perdix::measure
