#include "core/workspace/records.h"

#include <algorithm>
#include <set>
#include <utility>

#include "core/workspace/format.h"

namespace perdix::workspace {
namespace {

/// Each query gives an id, a time, a title and a recipe, and can join `source`.
constexpr std::string_view sources = R"(
    SELECT id, created, 'Source of ' || lines || iif(lines = 1, ' line', ' lines') AS title, '' AS recipe, id AS source
    FROM (SELECT *, length(text) - length(replace(text, char(10), '')) + (text GLOB '*[^' || char(10) || ']') AS lines
          FROM source WHERE document = ?1))";

constexpr std::string_view runs = R"(
    SELECT id, created,
        (SELECT group_concat(variant, ' and ') FROM (SELECT variant FROM measurement WHERE run = id ORDER BY position))
            || ', measured' || iif(status = 'finished', '', ' (' || coalesce(status, 'not finished') || ')') AS title,
        (SELECT recipe FROM measurement WHERE run = id ORDER BY position DESC) AS recipe, source
    FROM run)";

constexpr std::string_view verdicts = "SELECT id, created, summary AS title, recipe, source FROM verdict";
constexpr std::string_view schedules = "SELECT id, created, title, recipe, source FROM schedule";

struct TimedRecord {
    /// To the millisecond, and then the order in which it was read.
    std::pair<std::string, std::size_t> time;
    Record record;
};

std::set<SourceId> versionsMatching(Database& database, DocumentId document, std::string_view text,
                                    const language::IncludedFiles& included) {
    std::set<SourceId> versions;
    for (Rows row = database.query("SELECT id FROM source WHERE document = ? AND text = ?", {document, text});
         row.next();) {
        const SourceId id{row.integer(0)};
        if (std::ranges::includes(included, loadIncluded(database, id))) versions.insert(id);
    }
    return versions;
}

template <class Kind>
void collect(Database& database, std::string_view kind, DocumentId document, const std::set<SourceId>& matching,
             std::vector<TimedRecord>& records) {
    Rows row = database.query(
        "SELECT record.id, record.created, unixepoch(record.created), title, recipe, source.id FROM (" +
            std::string(kind) + ") AS record JOIN source ON source.id = record.source WHERE document = ?1 ORDER BY 1",
        {document});
    while (row.next()) {
        const std::chrono::sys_seconds created{std::chrono::seconds(row.integer(2))};
        records.push_back(
            {{row.text(1), records.size()},
             {Kind{row.integer(0)}, created, row.text(3), row.text(4), matching.contains(SourceId{row.integer(5)})}});
    }
}

}  // namespace

std::vector<Record> listRecords(Database& database, DocumentId document, std::string_view text,
                                const language::IncludedFiles& included) {
    const Transaction transaction(database, Transaction::Intent::Read);
    const std::set<SourceId> matching = versionsMatching(database, document, text, included);
    std::vector<TimedRecord> timed;
    collect<SourceId>(database, sources, document, matching, timed);
    collect<RunId>(database, runs, document, matching, timed);
    collect<VerdictId>(database, verdicts, document, matching, timed);
    collect<ScheduleId>(database, schedules, document, matching, timed);
    std::ranges::sort(timed, {}, &TimedRecord::time);
    std::vector<Record> records;
    records.reserve(timed.size());
    for (TimedRecord& one : timed) records.push_back(std::move(one.record));
    std::ranges::reverse(records);
    return records;
}

WriteStamp writeStampOf(const Database& database) {
    WriteStamp stamp;
    const auto add = [&stamp](const std::filesystem::path& file) {
        std::error_code unused;
        stamp.emplace_back(last_write_time(file, unused), file_size(file, unused));
    };
    add(database.path());
    for (const std::filesystem::path& journal : journalsOf(database.path())) add(journal);
    return stamp;
}

}  // namespace perdix::workspace
