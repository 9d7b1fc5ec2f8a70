#include "core/measure/report.h"

#include <nlohmann/json.hpp>

#include "core/measure/repeats.h"
#include "core/runtime/profile_fields.h"

namespace perdix {

static void forEachField(MaybeConst<KillOutcome> auto& kill, auto visit) {
    visit("node", kill.node);
    visit("seconds", kill.seconds);
    visit("answered_before", kill.answeredBefore);
    visit("answered_after", kill.answeredAfter);
    visit("longest_gap_ms", kill.longestGapMs);
}

static void forEachField(MaybeConst<PauseOutcome> auto& outcome, auto visit) {
    visit("node", outcome.pause.node);
    visit("from_seconds", outcome.pause.from);
    visit("until_seconds", outcome.pause.until);
    visit("answered", outcome.answered);
}

static void forEachField(MaybeConst<ChannelLoss> auto& loss, auto visit) {
    visit("channel", loss.channel);
    visit("share", loss.share);
}

static void forEachField(MaybeConst<WorkloadFigures> auto& figures, auto visit) {
    visit("name", figures.name);
    visit("weight", figures.weight);
    visit("throughput", figures.throughput);
    visit("p50_ms", figures.p50Ms);
    visit("p99_ms", figures.p99Ms);
    visit("refused", figures.refused);
}

static void forEachField(MaybeConst<ForecastPoint> auto& point, auto visit) {
    visit("clients", point.clients);
    visit("throughput", point.throughput);
    visit("p50_ms", point.p50Ms);
    visit("cores", point.cores);
}

static void forEachField(MaybeConst<Timeline> auto& timeline, auto visit) {
    visit("step_seconds", timeline.step);
    visit("warmup_seconds", timeline.warmup);
    visit("answered", timeline.answered);
}

namespace {

// Keeps fields, and so nodes, in the order in which they were written.
using Json = nlohmann::ordered_json;

constexpr int indent = 2;

/// The fields that are written and read as they are.
template <class Point, class Visit>
void forEachPlainField(Point& point, Visit visit) {
    visit("clients", point.clients);
    visit("throughput", point.throughput);
    visit("p50_ms", point.p50Ms);
    visit("p99_ms", point.p99Ms);
    visit("unanswered", point.unanswered);
    visit("stray_replies", point.strayReplies);
    visit("host_saturated", point.hostSaturated);
    visit("generator_limited", point.generatorLimited);
    visit("host_cpu", point.hostCpu);
    visit("generator_cpu", point.generatorCpu);
    visit("seconds", point.seconds);
}

/// The fields that a saved result need not have.
template <class Point, class Visit>
void forEachOptionalField(Point& point, Visit visit) {
    visit("refused", point.refused);
    visit("workloads", point.workloads);
    visit("further_copies", point.furtherCopies);
    visit("start_seconds", point.startSeconds);
    visit("kills", point.kills);
    visit("restarts", point.restarts);
    visit("pauses", point.pauses);
    visit("delay_ms", point.links.delayMs);
    visit("drops", point.links.losses);
    visit("dropped", point.dropped);
    visit("retries", point.retries);
    visit("retry_after_ms", point.retryAfterMs);
    visit("repeats", point.repeats);
    visit("timeline", point.timeline);
    visit("profile", point.profile);
}

template <class Field>
concept List = std::same_as<Field, std::vector<typename Field::value_type>>;

template <class Field>
Json jsonOf(const Field& field) {
    Json json;
    if constexpr (HasNamedFields<Field>) {
        forEachField(field, [&](const char* name, const auto& part) { json[name] = jsonOf(part); });
    } else if constexpr (List<Field>) {
        json = Json::array();
        for (const auto& item : field) json.push_back(jsonOf(item));
    } else if constexpr (std::same_as<Field, Seconds>) {
        json = field.count();
    } else {
        json = field;
    }
    return json;
}

template <class Field>
void readJson(const Json& json, Field& field) {
    if constexpr (HasNamedFields<Field>) {
        forEachField(field, [&](const char* name, auto& part) { readJson(json.at(name), part); });
    } else if constexpr (List<Field>) {
        for (const Json& item : json) readJson(item, field.emplace_back());
    } else if constexpr (std::same_as<Field, Seconds>) {
        field = Seconds(json.get<double>());
    } else {
        json.get_to(field);
    }
}

Json describe(const LoadPoint& point) {
    Json json;
    forEachPlainField(point, [&](const char* name, const auto& value) { json[name] = value; });
    json["cpu"] = Json::object();
    json["resident_bytes"] = Json::object();
    json["hosts"] = Json::object();
    for (const NodeLoad& load : point.nodes) {
        json["cpu"][load.node] = load.cpu;
        if (!load.host.empty()) json["hosts"][load.node] = load.host;
        json["resident_bytes"][load.node] = {{"before", load.bytesBefore}, {"after", load.bytesAfter}};
    }
    forEachOptionalField(point, [&](const char* name, const auto& value) { json[name] = jsonOf(value); });
    return json;
}

Json describe(const Measurement& measurement) {
    const LoadPoint* peak = measurement.peak();
    Json json{{"nodes", measurement.nodes},
              {"cpu_share", measurement.cpuShare},
              {"compiled", measurement.compiled},
              {"simulated", measurement.simulated.has_value()},
              {"network", measurement.simulated ? Json(*measurement.simulated) : Json()},
              {"peak_throughput", peak ? peak->throughput : 0},
              {"peak_clients", measurement.peakClients ? Json(*measurement.peakClients) : Json()},
              {"busiest_node", peak && peak->busiestNode() ? Json(peak->busiestNode()->node) : Json()},
              {"caveats", caveats(measurement)},
              {"longest_timer_seconds", measurement.longestTimer.count()},
              {"forecast", jsonOf(measurement.forecast)},
              {"points", Json::array()}};
    for (const LoadPoint& point : measurement.points) json["points"].push_back(describe(point));
    return json;
}

LoadPoint readPoint(const Json& json) {
    LoadPoint point;
    forEachPlainField(point, [&](const char* name, auto& value) { json.at(name).get_to(value); });
    for (const auto& [node, cpu] : json.at("cpu").items()) {
        NodeLoad& load = point.nodes.emplace_back(NodeLoad{node, node.substr(0, node.find('[')), cpu.get<double>()});
        if (json.contains("hosts")) load.host = json.at("hosts").value(node, "");
        if (!json.contains("resident_bytes")) continue;
        const Json& resident = json.at("resident_bytes").at(node);
        resident.at("before").get_to(load.bytesBefore);
        resident.at("after").get_to(load.bytesAfter);
    }
    forEachOptionalField(point, [&](const char* name, auto& value) {
        if (json.contains(name)) readJson(json.at(name), value);
    });
    return point;
}

Measurement readMeasurement(const Json& json) {
    Measurement measurement{
        json.at("nodes").get<int>(), json.at("cpu_share").get<double>(), {}, json.value("compiled", false)};
    if (json.value("simulated", false)) measurement.simulated = json.at("network").get<std::string>();
    readJson(json.value("longest_timer_seconds", Json(0)), measurement.longestTimer);
    readJson(json.value("forecast", Json::array()), measurement.forecast);
    for (const Json& point : json.at("points")) measurement.points.push_back(readPoint(point));
    if (const Json peak = json.value("peak_clients", Json()); !peak.is_null() && measurement.pointAt(peak.get<int>()))
        measurement.peakClients = peak.get<int>();
    return measurement;
}

Json describeGain(const Measurement& original, const Measurement& other) {
    const std::optional<measure::Gain> gain = measure::gainOver(original, other);
    const bool isRepeated = gain && gain->interval;
    return {{"speedup", gain ? Json(gain->ratio) : Json()},
            {"speedup_interval", isRepeated ? Json{gain->interval->least, gain->interval->most} : Json()},
            {"speedup_range", isRepeated ? Json{gain->extent.least, gain->extent.most} : Json()}};
}

}  // namespace

std::string measure::toJson(const Measurement& measurement) {
    return describe(measurement).dump(indent);
}

std::string measure::toJson(const MeasuredPair& pair, std::span<const Measurement> further) {
    Json json = describeGain(pair.original, pair.rewritten);
    json.update({{"simulated", pair.original.simulated.has_value()},
                 {"caveats", caveats(pair)},
                 {"original", describe(pair.original)},
                 {"rewritten", describe(pair.rewritten)},
                 {"further", Json::array()}});
    for (const Measurement& other : further)
        json["further"].emplace_back(describeGain(pair.original, other)).update(describe(other));
    return json.dump(indent);
}

std::optional<Measurement> measure::measurementFromJson(std::string_view json) {
    try {
        return readMeasurement(Json::parse(json));
    } catch (const Json::exception&) {
        return std::nullopt;
    }
}

std::optional<MeasuredPair> measure::measuredPairFromJson(std::string_view json) {
    try {
        const Json parsed = Json::parse(json);
        return MeasuredPair{readMeasurement(parsed.at("original")), readMeasurement(parsed.at("rewritten"))};
    } catch (const Json::exception&) {
        return std::nullopt;
    }
}

}  // namespace perdix
