#include "app/cli/progress_line.h"

#include <fmt/format.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>

namespace perdix::cli {
namespace {

constexpr const char* wipeLine = "\r\033[K";

bool canRewriteLines() {
    const char* terminal = std::getenv("TERM");
    return isatty(STDERR_FILENO) != 0 && terminal && std::string_view(terminal) != "dumb";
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

}  // namespace perdix::cli
