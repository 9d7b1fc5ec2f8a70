#include "core/measure/calibration/host_costs.h"

#include <fmt/format.h>

#include <fstream>
#include <nlohmann/json.hpp>

#include "core/deploy/host_cores.h"
#include "core/deploy/user_cache.h"
#include "core/engine/crypto.h"
#include "core/generate/runtime_sources.h"
#include "core/language/failure.h"
#include "core/language/files.h"
#include "core/measure/calibration/microbenchmarks.h"

namespace perdix::measure {
namespace {

template <class Costs, class Visit>
void forEachCost(Costs& costs, const Visit& visit) {
    for (std::size_t kind = 0; kind < simulate::workNames.size(); ++kind)
        visit(std::string(simulate::workNames[kind]), costs.nanoseconds.numbers[kind]);
    visit("flush_wait", costs.flushWaitNanoseconds);
    visit("byte_wait", costs.byteWaitNanoseconds);
}

/// Several machines may share a home folder.
std::filesystem::path fileOfCosts() {
    return deploy::userCacheFolder("unit-costs", "unit costs") / (fingerprintOfHost() + ".json");
}

/// Unset if the file is missing or damaged.
std::optional<simulate::UnitCosts> readCosts(const std::filesystem::path& file) {
    constexpr double mostNanoseconds = 1e10;
    const auto json = nlohmann::json::parse(std::ifstream(file), nullptr, false);
    simulate::UnitCosts costs;
    bool isWhole = true;
    forEachCost(costs, [&](const std::string& name, double& cost) {
        cost = json.contains(name) && json.at(name).is_number() ? json.at(name).get<double>() : -1;
        isWhole = isWhole && cost >= 0 && cost <= mostNanoseconds;
    });
    return isWhole ? std::optional(costs) : std::nullopt;
}

Diagnostics writeCosts(const simulate::UnitCosts& costs, const std::filesystem::path& file) {
    nlohmann::ordered_json json;
    forEachCost(costs, [&](const std::string& name, double cost) { json[name] = cost; });
    return language::writeFile(file, json.dump(2) + "\n");
}

}  // namespace

std::string fingerprintOfHost() {
    static const std::string fingerprint = [] {
        std::string identity = deploy::processorModel();
        for (const generate::SourceText& source : generate::runtimeSources()) identity += source.text;
        return fmt::format("{:016x}", engine::digest(identity));
    }();
    return fingerprint;
}

simulate::UnitCosts costsOfThisHost(const std::function<void()>& onMeasuring, Diagnostics& warnings) {
    const Outcome<std::filesystem::path> file = outcomeOf(fileOfCosts);
    if (const std::optional<simulate::UnitCosts> kept = file.value ? readCosts(*file.value) : std::nullopt)
        return *kept;
    onMeasuring();
    simulate::UnitCosts costs;
    measureNodeCosts(costs);
    measureSystemCosts(costs);
    for (const Diagnostic& error : file.value ? writeCosts(costs, *file.value) : file.diagnostics)
        warnings.push_back(
            {Severity::Warning, {}, "the next simulated run will not be quite the same: " + error.message});
    return costs;
}

}  // namespace perdix::measure
