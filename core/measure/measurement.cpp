#include "core/measure/measurement.h"

#include <algorithm>
#include <set>

#include "core/measure/repeats.h"

namespace perdix {

const NodeLoad* LoadPoint::busiestNode() const {
    return nodes.empty() ? nullptr : &*std::ranges::max_element(nodes, {}, &NodeLoad::cpu);
}

std::size_t LoadPoint::hostCount() const {
    std::set<std::string_view> hosts;
    for (const NodeLoad& load : nodes) {
        if (!load.host.empty()) hosts.insert(load.host);
    }
    return hosts.size();
}

const LoadPoint* Measurement::pointAt(int clients) const {
    const auto found = std::ranges::find(points, clients, &LoadPoint::clients);
    return found == points.end() ? nullptr : &*found;
}

const LoadPoint* Measurement::peak() const {
    if (const LoadPoint* settled = peakClients ? pointAt(*peakClients) : nullptr; settled && settled->throughput > 0)
        return settled;
    const auto highest = std::ranges::max_element(points, {}, &LoadPoint::throughput);
    return highest == points.end() || highest->throughput <= 0 ? nullptr : &*highest;
}

std::optional<int> Measurement::knee() const {
    const LoadPoint* highest = peak();
    if (!highest) return std::nullopt;
    int fewest = highest->clients;
    for (const LoadPoint& point : points) {
        if (point.throughput * (1 + throughputNoise) >= highest->throughput) fewest = std::min(fewest, point.clients);
    }
    return fewest;
}

bool Measurement::reachedSaturation() const {
    return peak() && 2 * *knee() <= std::ranges::max_element(points, {}, &LoadPoint::clients)->clients;
}

double Measurement::utilisation(const LoadPoint& point) const {
    const NodeLoad* busiest = point.busiestNode();
    return busiest ? busiest->cpu / cpuShare : 0;
}

bool areComparable(const Measurement& one, const Measurement& other) {
    if (one.cpuShare != other.cpuShare || one.compiled != other.compiled || one.simulated != other.simulated)
        return false;
    if (one.points.empty() || other.points.empty()) return true;
    const LoadPoint& left = one.points.front();
    const LoadPoint& right = other.points.front();
    return left.links == right.links && (left.hostCount() > 0) == (right.hostCount() > 0);
}

std::optional<double> MeasuredPair::speedup() const {
    const std::optional<measure::Gain> gain = measure::gainOver(original, rewritten);
    return gain ? std::optional(gain->ratio) : std::nullopt;
}

}  // namespace perdix
