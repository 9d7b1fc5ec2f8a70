#include "core/measure/load/tally.h"

#include <fmt/format.h>

#include <map>

#include "core/language/terms.h"

namespace perdix::measure {
namespace {

template <class Figures>
void fillIn(Figures& figures, const LatencyHistogram& latencies, std::uint64_t refused, double seconds) {
    figures.throughput = static_cast<double>(latencies.count()) / seconds;
    figures.p50Ms = inMilliseconds(latencies.quantile(0.5));
    figures.p99Ms = inMilliseconds(latencies.quantile(0.99));
    figures.refused = refused;
}

}  // namespace

Tally::Tally(const Program& program) {
    for (const ClientInput* line : workloadsOf(program)) lines_.push_back({line});
    isMix_ = lines_.size() > 1;
}

void Tally::report(LoadPoint& point) const {
    fillIn(point, latencies_, refused_, point.seconds);
    point.profile.commands = ended();
    std::map<std::string, int> uses;
    for (const Line& line : lines_) {
        const std::string& relation = line.syntax->message.name;
        const int use = ++uses[relation];
        WorkloadFigures figures{use == 1 ? relation : fmt::format("{} ({})", relation, use), line.syntax->weight};
        fillIn(figures, isMix_ ? line.latencies : latencies_, line.refused, point.seconds);
        point.workloads.push_back(std::move(figures));
    }
}

}  // namespace perdix::measure
