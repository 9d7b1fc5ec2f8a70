#include "core/workspace/run_csv.h"

#include <fmt/format.h>

#include "core/measure/repeats.h"

#include "core/language/csv.h"

namespace perdix::workspace {
namespace {

using language::textCell;

std::string latencyCell(double milliseconds, double throughput) {
    return throughput > 0 ? fmt::format("{:.4f}", milliseconds) : "";
}

/// The cells that say which point a row is of.
std::string startOfRow(int number, const Run& run, const Entrant& entrant, const LoadPoint& point) {
    return fmt::format("{},{},{},{},{},{}", number, run.status == RunStatus::Finished, textCell(entrant.name),
                       entrant.measurement.nodes, entrant.measurement.cpuShare, point.clients);
}

std::string remarksOn(const LoadPoint& point, const Measurement& measurement) {
    const std::string kind = measurement.simulated ? "simulated" : measurement.compiled ? "compiled" : "";
    const std::string remarks = describeRemarks(point);
    return kind + (kind.empty() || remarks.empty() ? "" : ", ") + remarks;
}

std::string figuresOf(const LoadPoint& point, const Measurement& measurement) {
    const measure::Extent extent = measure::throughputExtent(point);
    const NodeLoad* busiest = point.busiestNode();
    return fmt::format("{:.1f},{},{:.1f},{:.1f},{},{},{},{:.3f},{},{},", point.throughput,
                       std::max<std::size_t>(point.repeats.size(), 1), extent.least, extent.most,
                       latencyCell(point.p50Ms, point.throughput), latencyCell(point.p99Ms, point.throughput),
                       textCell(busiest ? busiest->node : ""), measurement.utilisation(point),
                       textCell(remarksOn(point, measurement)), point.refused);
}

std::string figuresOf(const WorkloadFigures& line) {
    return fmt::format("{:.1f},,,,{},{},,,,{},{}", line.throughput, latencyCell(line.p50Ms, line.throughput),
                       latencyCell(line.p99Ms, line.throughput), line.refused, textCell(line.name));
}

std::string rowsOf(int number, const Run& run, const Entrant& entrant, const LoadPoint& point) {
    const std::string start = startOfRow(number, run, entrant, point);
    std::string rows = fmt::format("{},{}\r\n", start, figuresOf(point, entrant.measurement));
    if (!point.isMix()) return rows;
    for (const WorkloadFigures& line : point.workloads) rows += fmt::format("{},{}\r\n", start, figuresOf(line));
    return rows;
}

}  // namespace

std::string toCsv(const std::vector<std::pair<int, const Run*>>& numberedRuns) {
    std::string csv =
        "run,finished,variant,nodes,cpu_share,clients,throughput,repeats,least_throughput,most_throughput,p50_ms,"
        "p99_ms,busiest_node,busyness,remarks,refused,workload\r\n";
    for (const auto& [number, run] : numberedRuns) {
        for (const Entrant& entrant : run->entrants) {
            for (const LoadPoint& point : entrant.measurement.points) csv += rowsOf(number, *run, entrant, point);
        }
    }
    return csv;
}

}  // namespace perdix::workspace
