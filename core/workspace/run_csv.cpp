#include "core/workspace/run_csv.h"

#include <fmt/format.h>

#include "core/measure/repeats.h"

namespace perdix::workspace {
namespace {

std::string textCell(std::string_view text) {
    std::string cell = "\"";
    // Spreadsheets skip blanks before they look for the sign of a formula.
    const std::size_t first = text.find_first_not_of(" \t\r\n");
    if (first != std::string_view::npos && std::string_view("=+-@").find(text[first]) != std::string_view::npos)
        cell += '\'';
    for (const char letter : text) cell.append(letter == '"' ? 2 : 1, letter);
    return cell + '"';
}

std::string rowOf(int number, const Run& run, const Entrant& entrant, const LoadPoint& point) {
    const Measurement& measurement = entrant.measurement;
    const measure::Extent extent = measure::throughputExtent(point);
    const NodeLoad* busiest = point.busiestNode();
    const auto latency = [&](double time) { return point.throughput > 0 ? fmt::format("{:.4f}", time) : ""; };
    return fmt::format("{},{},{},{},{},{},{:.1f},{},{:.1f},{:.1f},{},{},{},{:.3f},{}\r\n", number,
                       run.status == RunStatus::Finished, textCell(entrant.name), measurement.nodes,
                       measurement.cpuShare, point.clients, point.throughput,
                       std::max<std::size_t>(point.repeats.size(), 1), extent.least, extent.most, latency(point.p50Ms),
                       latency(point.p99Ms), textCell(busiest ? busiest->node : ""), measurement.utilisation(point),
                       textCell(describeRemarks(point)));
}

}  // namespace

std::string toCsv(const std::vector<std::pair<int, const Run*>>& numberedRuns) {
    std::string csv =
        "run,finished,variant,nodes,cpu_share,clients,throughput,repeats,least_throughput,most_throughput,p50_ms,"
        "p99_ms,busiest_node,busyness,remarks\r\n";
    for (const auto& [number, run] : numberedRuns) {
        for (const Entrant& entrant : run->entrants) {
            for (const LoadPoint& point : entrant.measurement.points) csv += rowOf(number, *run, entrant, point);
        }
    }
    return csv;
}

}  // namespace perdix::workspace
