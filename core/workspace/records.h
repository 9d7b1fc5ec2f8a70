// All that a workspace holds about one document, as a list.
#pragma once

#include <chrono>

#include "core/workspace/results.h"

namespace perdix::workspace {

using RecordId = std::variant<SourceId, RunId, VerdictId, ScheduleId>;

struct Record {
    RecordId id;
    std::chrono::sys_seconds created;
    /// One line, with names in backticks. It has no measured figure, since those need their cautions.
    std::string title;
    /// The steps that it is about, as a recipe.
    std::string recipe;
    /// Its source is the text that was asked about, and no file that it included has changed or gone.
    bool ofThisText = false;

    bool operator==(const Record&) const = default;
};

/// Newest first. Throws WorkspaceError.
std::vector<Record> listRecords(Database& database, DocumentId document, std::string_view text,
                                const language::IncludedFiles& included = {});

/// The times and sizes of the workspace's files.
using WriteStamp = std::vector<std::pair<std::filesystem::file_time_type, std::uintmax_t>>;

/// Changes whenever anyone has written to the workspace. It does not open the file, so it is cheap to ask often.
WriteStamp writeStampOf(const Database& database);

}  // namespace perdix::workspace
