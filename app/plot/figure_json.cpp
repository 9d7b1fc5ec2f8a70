#include "app/plot/figure_json.h"

#include <nlohmann/json.hpp>
#include <stdexcept>

#include "core/measure/repeats.h"
#include "core/measure/report.h"

namespace perdix::widgets {
namespace {

using Json = nlohmann::ordered_json;

void require(bool holds, const std::string& otherwise) {
    if (!holds) throw std::invalid_argument(otherwise);
}

QString textOf(const Json& json) {
    return QString::fromStdString(json.get<std::string>());
}

PlotSeries readSeries(const Json& json) {
    const std::string name = json.at("name").dump();
    std::vector<Measurement> runs;
    for (const Json& entry : json.at("runs")) {
        std::optional<Measurement> run = measure::measurementFromJson(entry.dump());
        require(run.has_value(), "a run of " + name + " is not the output of `perdix run --json`");
        runs.push_back(std::move(*run));
        require(runs.back().nodes == runs.front().nodes && runs.back().cpuShare == runs.front().cpuShare,
                "the runs of " + name + " differ in their nodes or their CPU share");
    }
    require(!runs.empty(), name + " has no runs");
    return {textOf(json.at("name")), measure::typicalOf(runs)};
}

PeakRatio readRatio(const Json& json, std::size_t seriesCount) {
    PeakRatio ratio{textOf(json.at("name")), json.at("of").get<std::size_t>(), json.at("against").get<std::size_t>()};
    require(ratio.of < seriesCount && ratio.against < seriesCount,
            "the ratio " + json.at("name").dump() + " is of a series that is not there");
    if (const Json reference = json.value("reference", Json()); !reference.is_null()) {
        ratio.reference = reference.get<double>();
    }
    return ratio;
}

Figure readFigure(const Json& json) {
    const std::string kind = json.value("kind", "curves");
    require(kind == "curves" || kind == "gains", "`kind` must be `curves` or `gains`");
    Figure figure{.kind = kind == "gains" ? FigureKind::Gains : FigureKind::Curves,
                  .title = textOf(json.value("title", "")),
                  .referenceName = textOf(json.value("reference_name", "Reference"))};
    for (const Json& series : json.at("series")) {
        figure.series.push_back(readSeries(series));
        require(series.at("runs").size() == json.at("series").front().at("runs").size(),
                "the series differ in their number of runs");
    }
    for (const Json& ratio : json.value("ratios", Json::array())) {
        figure.ratios.push_back(readRatio(ratio, figure.series.size()));
    }
    for (const Json& note : json.value("notes", Json::array())) figure.notes << textOf(note);
    require(!figure.series.empty(), "there are no series");
    require(figure.kind != FigureKind::Gains || !figure.ratios.empty(), "there are no ratios to draw");
    return figure;
}

Json describe(const PlotSeries& series) {
    const Measurement& measurement = series.measurement;
    Json marks = Json::array();
    for (const LoadPoint& point : measurement.points) {
        const std::string remarks = describeRemarks(point);
        if (!remarks.empty()) marks.push_back(remarks + " at " + describeClients(point.clients));
    }
    const LoadPoint* peak = measurement.peak();
    return {{"name", series.name.toStdString()},
            {"nodes", measurement.nodes},
            {"peak", peak ? Json(formatThroughput(peak->throughput)) : Json()},
            {"busiest_node", describeBusiestNode(measurement)},
            {"marks", marks},
            {"caveats", caveats(measurement, "“" + series.name.toStdString() + "”")}};
}

Json describe(const std::optional<measure::Gain>& gain) {
    if (!gain) return nullptr;
    return {{"ratio", gain->ratio},
            {"least", gain->extent.least},
            {"most", gain->extent.most},
            {"interval", gain->interval ? Json{gain->interval->least, gain->interval->most} : Json()},
            {"repeats", gain->repeats}};
}

}  // namespace

Outcome<Figure> figureFromJson(std::string_view text) {
    Outcome<Figure> outcome;
    try {
        outcome.value = readFigure(Json::parse(text));
    } catch (const std::exception& error) {
        addError(outcome.diagnostics, {},
                 std::string("standard input is neither the output of `perdix compare --json` nor a figure: ") +
                     error.what());
    }
    return outcome;
}

std::string findingsAsJson(const Figure& figure) {
    Json json{{"series", Json::array()}, {"ratios", Json::array()}};
    for (const PlotSeries& series : figure.series) json["series"].push_back(describe(series));
    for (const PeakRatio& ratio : figure.ratios) {
        json["ratios"].push_back(describe(figure.gainIn(ratio)));
    }
    return json.dump(2);
}

}  // namespace perdix::widgets
