#include "core/workspace/results.h"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "core/language/printer.h"
#include "core/language/spelling.h"
#include "core/measure/calibration/host_costs.h"
#include "core/measure/report.h"
#include "core/rewrite/cautions.h"

namespace perdix::workspace {
namespace {

using Intent = Transaction::Intent;
using Json = nlohmann::ordered_json;
using Sentences = std::vector<std::string>;

constexpr auto statusSpellings = std::to_array<language::Spelling<RunStatus>>({
    {RunStatus::Finished, "finished"},
    {RunStatus::Cancelled, "stopped"},
    {RunStatus::Failed, "failed"},
    {RunStatus::BadInput, "refused"},
});

constexpr auto verdictSpellings = std::to_array<language::Spelling<Verdict>>({
    {Verdict::Equivalent, "equivalent"},
    {Verdict::Different, "different"},
    {Verdict::Undecided, "undecided"},
});

std::string textOf(const Json& json) {
    return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

Json jsonOf(const BenchmarkSettings& settings) {
    Json kills = Json::array();
    for (const Kill& kill : settings.kills) kills.push_back({{"node", kill.node}, {"seconds", kill.time.count()}});
    Json restarts = Json::array();
    for (const auto& [node, time] : settings.restarts) restarts.push_back({{"node", node}, {"seconds", time.count()}});
    Json pauses = Json::array();
    for (const auto& [node, from, until] : settings.pauses)
        pauses.push_back({{"node", node}, {"from_seconds", from.count()}, {"until_seconds", until.count()}});
    Json drops = Json::array();
    for (const auto& [channel, share] : settings.losses) drops.push_back({{"channel", channel}, {"share", share}});
    return {{"clients", settings.clients},
            {"seconds", settings.duration.count()},
            {"warmup", settings.warmup.count()},
            {"repeats", settings.repeats},
            {"cpu_share", settings.cpuShare ? Json(*settings.cpuShare) : Json()},
            {"logs", settings.launch.writeLogs},
            {"compiled", settings.launch.compiled},
            {"simulated", settings.simulated != nullptr},
            {"host", measure::fingerprintOfHost()},
            {"launcher", infoOf(settings.launch.hosts.launcher).name},
            {"kills", kills},
            {"restarts", restarts},
            {"pauses", pauses},
            {"drops", drops},
            {"delay_ms", 1000 * settings.linkDelay.count()},
            {"retry_after", settings.retryAfter ? Json(settings.retryAfter->count()) : Json()}};
}

Sentences sentencesIn(const Database& database, const std::string& text) {
    try {
        return Json::parse(text).get<Sentences>();
    } catch (const Json::exception&) {
        database.failAsDamaged("some notes cannot be read");
    }
}

template <class Meaning, std::size_t size>
Meaning wordIn(const Database& database, const std::array<language::Spelling<Meaning>, size>& table,
               const std::string& word) {
    const std::optional<Meaning> meaning = language::meaningOf(table, word);
    if (!meaning) database.failAsDamaged(fmt::format("`{}` is no known outcome", word));
    return *meaning;
}

/// Only users' queries read these.
void savePoints(Database& database, RunId run, const Entrant& entrant) {
    const Measurement& measurement = entrant.measurement;
    for (const LoadPoint& point : measurement.points) {
        database.run("INSERT INTO point VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
                     {run, entrant.name, measurement.nodes, measurement.cpuShare, point.clients, point.throughput,
                      point.p50Ms, point.p99Ms, describeRemarks(point)});
    }
}

/// The first row of a query for one record.
Rows recordOf(Database& database, std::string_view sql, SqlValue id) {
    Rows row = database.query(sql, {id});
    if (!row.next()) throw WorkspaceError(database.path(), "that record is no longer in it");
    return row;
}

}  // namespace

void Run::enter(std::string name, const Variant& variant) {
    if (rewrite::isUnsafe(variant)) name += " (unsafe)";
    for (std::string& caution : rewrite::cautionsAbout(variant)) {
        if (std::ranges::count(notes, caution) == 0) notes.push_back(std::move(caution));
    }
    const CheckedProgram& program = *variant.expanded();
    entrants.push_back({std::move(name),
                        printRecipe(variant.steps()),
                        printProgram(program, program.syntax.notation),
                        {program.nodeCount()}});
}

void Run::end(RunStatus ending, const Diagnostics& diagnostics) {
    status = ending;
    for (const Diagnostic& diagnostic : diagnostics) {
        if (std::ranges::count(notes, diagnostic.message) == 0) notes.push_back(diagnostic.message);
    }
}

bool Run::hasPoints() const {
    return std::ranges::any_of(entrants, [](const Entrant& one) { return !one.measurement.points.empty(); });
}

RunId saveRun(Database& database, DocumentId document, std::optional<RunId> id, const Run& run,
              const BenchmarkSettings& settings) {
    Transaction transaction(database, Intent::Write);
    if (!id || !database.run("SELECT 1 FROM run WHERE id = ?", {id})) {
        id =
            RunId{*database.run("INSERT INTO run (source, settings) VALUES (?, ?) RETURNING id",
                                {versionWith(database, document, run.source, run.included), textOf(jsonOf(settings))})};
    }
    database.run(
        "UPDATE run SET settings = json_set(settings, '$.repeats', max(?, settings ->> 'repeats')), status = ?, notes "
        "= ? WHERE id = ?",
        {settings.repeats, run.status ? SqlValue(language::spell(statusSpellings, *run.status)) : SqlValue(),
         textOf(run.notes), id});
    database.run("DELETE FROM point WHERE run = ?", {id});
    for (int position = 0; const Entrant& entrant : run.entrants) {
        database.run(
            "INSERT OR REPLACE INTO measurement (run, position, variant, recipe, program, result) "
            "VALUES (?, ?, ?, ?, ?, json(?))",
            {id, position++, entrant.name, entrant.recipe, entrant.program, measure::toJson(entrant.measurement)});
        savePoints(database, *id, entrant);
    }
    transaction.commit();
    return *id;
}

Run loadRun(Database& database, RunId id) {
    const Transaction transaction(database, Intent::Read);
    const Rows head = recordOf(
        database, "SELECT text, status, notes, source FROM run JOIN source ON source.id = source WHERE run.id = ?", id);
    Run run{head.text(0), std::nullopt, sentencesIn(database, head.text(2))};
    run.included = loadIncluded(database, SourceId{head.integer(3)});
    if (!head.isNull(1)) run.status = wordIn(database, statusSpellings, head.text(1));
    Rows row = database.query(
        "SELECT variant, recipe, program, result FROM measurement WHERE run = ? ORDER BY position", {id});
    while (row.next()) {
        std::optional<Measurement> measurement = measure::measurementFromJson(row.text(3));
        if (!measurement) database.failAsDamaged("a measurement cannot be read");
        run.entrants.push_back({row.text(0), row.text(1), row.text(2), std::move(*measurement)});
    }
    return run;
}

std::optional<RunId> findRunToResume(Database& database, const Run& run, const BenchmarkSettings& settings) {
    const Transaction transaction(database, Intent::Read);
    const auto isOfSamePrograms = [&](RunId id) {
        std::vector<std::string> programs;
        for (Rows row = database.query("SELECT program FROM measurement WHERE run = ? ORDER BY position", {id});
             row.next();)
            programs.push_back(row.text(0));
        return std::ranges::equal(programs, run.entrants, {}, {}, &Entrant::program);
    };
    // More repeats can be added to any run.
    Rows row = database.query(
        "SELECT id FROM run WHERE iif(json_valid(settings), json_remove(settings, '$.repeats'), '') = "
        "json_remove(?, '$.repeats') ORDER BY id DESC",
        {textOf(jsonOf(settings))});
    while (row.next()) {
        if (const RunId id{row.integer(0)}; isOfSamePrograms(id)) return id;
    }
    return std::nullopt;
}

VerdictId saveVerdict(Database& database, DocumentId document, const StoredVerdict& verdict) {
    Transaction transaction(database, Intent::Write);
    const VerdictId id{*database.run(
        "INSERT INTO verdict (source, recipe, verdict, summary, states, notes) VALUES (?, ?, ?, ?, ?, ?) RETURNING id",
        {versionWith(database, document, verdict.source, verdict.included), verdict.recipe,
         language::spell(verdictSpellings, verdict.verdict), verdict.summary, verdict.states, textOf(verdict.notes)})};
    transaction.commit();
    return id;
}

StoredVerdict loadVerdict(Database& database, VerdictId id) {
    const Rows row = recordOf(database,
                              "SELECT text, recipe, verdict, summary, states, notes, source "
                              "FROM verdict JOIN source ON source.id = source WHERE verdict.id = ?",
                              id);
    return {row.text(0),
            row.text(1),
            wordIn(database, verdictSpellings, row.text(2)),
            row.text(3),
            static_cast<std::size_t>(row.integer(4)),
            sentencesIn(database, row.text(5)),
            loadIncluded(database, SourceId{row.integer(6)})};
}

ScheduleId saveSchedule(Database& database, DocumentId document, const StoredSchedule& schedule) {
    Transaction transaction(database, Intent::Write);
    const ScheduleId id{*database.run(
        "INSERT INTO schedule (source, recipe, of_original, title, text) VALUES (?, ?, ?, ?, ?) RETURNING id",
        {versionWith(database, document, schedule.source, schedule.included), schedule.recipe,
         schedule.side == Side::Original, schedule.title, schedule.text})};
    transaction.commit();
    return id;
}

StoredSchedule loadSchedule(Database& database, ScheduleId id) {
    const Rows row = recordOf(database,
                              "SELECT source.text, recipe, of_original, title, schedule.text, source "
                              "FROM schedule JOIN source ON source.id = source WHERE schedule.id = ?",
                              id);
    return {row.text(0), row.text(1), row.integer(2) != 0 ? Side::Original : Side::Other,
            row.text(3), row.text(4), loadIncluded(database, SourceId{row.integer(5)})};
}

}  // namespace perdix::workspace
