#include "app/cli/measurement_text.h"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>

#include "core/cluster/repeats.h"

namespace perdix::cli {
namespace {

constexpr const char* wipeLine = "\r\033[K";

bool canRewriteLines() {
    const char* terminal = std::getenv("TERM");
    return isatty(STDERR_FILENO) != 0 && terminal && std::string_view(terminal) != "dumb";
}

std::string row(std::string_view clients, std::string_view throughput, std::string_view median, std::string_view tail,
                std::string_view host, std::string_view rest) {
    return fmt::format("{:>9} {:>11} {:>9} {:>9} {:>5}  {}\n", clients, throughput, median, tail, host, rest);
}

std::string row(const LoadPoint& point, const Measurement& measurement) {
    const auto latency = [&](double milliseconds) { return point.throughput > 0 ? formatLatency(milliseconds) : "-"; };
    std::string remarks = describeRemarks(point);
    const std::string spread = describeSpread(point);
    remarks += (remarks.empty() || spread.empty() ? "" : "; ") + spread;
    return row(formatCount(point.clients), formatThroughput(point.throughput), latency(point.p50Ms),
               latency(point.p99Ms), fmt::format("{:.0f}%", 100 * point.hostCpu),
               describeBusiestNode(point, measurement) + (remarks.empty() ? "" : " (" + remarks + ")"));
}

}  // namespace

ProgressLine::ProgressLine() : onTerminal_(canRewriteLines()) {}

ProgressLine::~ProgressLine() {
    if (onTerminal_) std::fputs(wipeLine, stderr);
}

BenchmarkObserver ProgressLine::observer() {
    return {[this](const BenchmarkProgress& progress) { show(progress); },
            [this](Contender contender, const Measurement& measurement) {
                const LoadPoint* peak = measurement.peak();
                peaks_[contender] = peak ? peak->throughput : 0;
            }};
}

void ProgressLine::show(const BenchmarkProgress& progress) const {
    std::string line = fmt::format("[{:3.0f}%] {}", 100 * progress.fraction, progress.activity);
    if (const auto peak = peaks_.find(progress.contender); peak != peaks_.end()) {
        line += fmt::format("; peak so far {}/s", formatThroughput(peak->second));
    }
    std::fputs((onTerminal_ ? wipeLine + line : line + "\n").c_str(), stderr);
}

std::string tabulate(std::string_view heading, const Measurement& measurement) {
    if (measurement.points.empty()) return {};
    std::string text = fmt::format("{}, {}\n", heading, counted(measurement.nodes, "node"));
    text += row("clients", "commands/s", "median", "99th", "host", "busiest node");
    std::vector<LoadPoint> points = measurement.points;
    std::ranges::sort(points, {}, &LoadPoint::clients);
    for (const LoadPoint& point : points) text += row(point, measurement);
    for (const LoadPoint& point : points) {
        if (!point.kills.empty()) text += fmt::format("With {}:\n", describeClients(point.clients));
        for (const std::string& sentence : describeKills(point)) text += "  " + sentence + "\n";
    }
    if (const LoadPoint* peak = measurement.peak()) {
        text += fmt::format("Peak: {} commands a second, at {}.\n", formatThroughput(peak->throughput),
                            describeClients(peak->clients));
    }
    return text + "\n";
}

std::string footnotes(double cpuShare, const std::vector<std::string>& caveats) {
    std::string text = describeCpuShare(cpuShare) + ".\n";
    for (const std::string& caveat : caveats) text += "Caution: " + caveat + "\n";
    return text;
}

}  // namespace perdix::cli
