#include "core/cluster/benchmark.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/cluster/launch/run_errors.h"
#include "core/cluster/load/cpu_meter.h"
#include "core/cluster/load/load_generator.h"
#include "core/cluster/load/sweep.h"

namespace perdix {
namespace {

void checkWorkload(const CheckedProgram& program, Diagnostics& diagnostics) {
    const std::optional<ClientInput>& workload = program.syntax.workload;
    if (!workload) {
        addError(diagnostics, {},
                 "there is nothing to measure, since the program has no `.workload`; add a line such as\n"
                 "    .workload request@server[0]($client, $id, $payload) until reply($id)");
    } else if (!repliesAreDistinct(*workload)) {
        diagnostics.push_back({Severity::Warning, workload->output->range,
                               "without `$id` or `$payload` here, a reply may be counted for another command than its "
                               "own, and equal replies of one tick are one"});
    }
}

/// Measures the programs of one benchmark or comparison in turn.
class Bench {
public:
    Bench(const BenchmarkSettings& settings, const BenchmarkObserver& observer, const std::stop_token& stop,
          int contenders, Diagnostics& diagnostics)
        : settings_(settings), observer_(observer), stop_(stop), contenders_(contenders), diagnostics_(diagnostics) {}

    /// Every point gets new processes, so that none inherits the state or the backlog of another.
    void measure(Contender contender, const ProgramPtr& program, Measurement& measurement) const {
        const ShippedProgram shipped(program);
        std::optional<Fact> stray;
        while (const std::optional<int> clients = nextClients(measurement)) {
            announce(contender, measurement, *clients);
            const Instant launch = Clock::now();
            Cluster cluster(shipped, {.launch = settings_.launch, .cpuShare = measurement.cpuShare, .stop = stop_},
                            diagnostics_);
            const Seconds startTime = Clock::now() - launch;
            LoadGenerator generator(shipped.executable(), cluster, settings_, *clients);
            measurement.points.emplace_back(generator.measure()).startSeconds = startTime.count();
            if (!stray) stray = generator.firstStray();
            if (observer_.onPoint) observer_.onPoint(contender, measurement);
        }
        if (!measurement.peak()) reportNoAnswer(contender, *program->syntax.workload->output, measurement, stray);
    }

private:
    std::optional<int> nextClients(const Measurement& measurement) const {
        if (settings_.clients.empty()) return nextLoad(measurement);
        const std::size_t done = measurement.points.size();
        return done < settings_.clients.size() ? std::optional(settings_.clients[done]) : std::nullopt;
    }

    void announce(Contender contender, const Measurement& measurement, int clients) const {
        if (!observer_.onProgress) return;
        const std::size_t done = measurement.points.size();
        const std::size_t expected =
            settings_.clients.empty() ? std::max<std::size_t>(usualSweepLength, done + 1) : settings_.clients.size();
        const double contendersDone =
            (contender == Contender::Rewritten ? 1 : 0) + static_cast<double>(done) / static_cast<double>(expected);
        observer_.onProgress(
            {contender, fmt::format("Measuring {} on {}", describeClients(clients), counted(measurement.nodes, "node")),
             contendersDone / contenders_});
    }

    [[noreturn]] static void reportNoAnswer(Contender contender, const Atom& until, const Measurement& measurement,
                                            const std::optional<Fact>& stray) {
        const bool someAnswered = std::ranges::any_of(measurement.points, [](const LoadPoint& point) {
            return point.unanswered < static_cast<std::uint64_t>(point.clients);
        });
        std::string reason = fmt::format("no `{}` reached the client in time", until.name);
        if (stray) reason = fmt::format("replies such as `{}` match no waiting command", toString(*stray));
        if (someAnswered) reason = "answers came only afterwards, so measure for longer";
        const std::vector<KillOutcome>& kills = measurement.points.back().kills;
        if (!kills.empty() && kills.front().answeredBefore > 0)
            reason = "answers ceased with a kill during the warm-up";
        throw RunFailure(fmt::format("the {}program answered no command while it was measured: {}",
                                     contender == Contender::Rewritten ? "rewritten " : "", reason),
                         until.range);
    }

    const BenchmarkSettings& settings_;
    const BenchmarkObserver& observer_;
    const std::stop_token& stop_;
    int contenders_;
    Diagnostics& diagnostics_;
};

}  // namespace

RunResult<Measurement> benchmark(const ProgramPtr& program, const BenchmarkSettings& settings,
                                 const BenchmarkObserver& observer, const std::stop_token& stop) {
    RunResult<Measurement> result{.found = {program->nodeCount(), settings.cpuShare.value_or(1)},
                                  .diagnostics = checkSettings(settings)};
    checkWorkload(*program, result.diagnostics);
    checkKilledNodes(settings.kills, Deployment(program->syntax, 1), "the program", result.diagnostics);
    const Bench bench(settings, observer, stop, 1, result.diagnostics);
    runGuarded(result, [&] { bench.measure(Contender::Original, program, result.found); });
    return result;
}

RunResult<MeasuredPair> compare(const ProgramPtr& original, const ProgramPtr& rewritten,
                                const BenchmarkSettings& settings, const BenchmarkObserver& observer,
                                const std::stop_token& stop) {
    const int mostNodes = std::max(original->nodeCount(), rewritten->nodeCount());
    const double share = settings.cpuShare.value_or(fittingCpuShare(mostNodes, usableCores()));
    RunResult<MeasuredPair> result{.found = {{original->nodeCount(), share}, {rewritten->nodeCount(), share}},
                                   .diagnostics = checkSettings(settings)};
    checkWorkload(original->syntax.workload ? *rewritten : *original, result.diagnostics);
    checkKilledNodes(settings.kills, Deployment(original->syntax, 1), "the original", result.diagnostics);
    if (!hasErrors(result.diagnostics)) {
        checkKilledNodes(settings.kills, Deployment(rewritten->syntax, 1), "the rewritten program", result.diagnostics);
    }
    const Bench bench(settings, observer, stop, 2, result.diagnostics);
    runGuarded(result, [&] {
        bench.measure(Contender::Original, original, result.found.original);
        bench.measure(Contender::Rewritten, rewritten, result.found.rewritten);
    });
    return result;
}

}  // namespace perdix
