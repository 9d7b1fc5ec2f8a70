// What was found out about a document, each with the source that it was found on. All this throws WorkspaceError.
#pragma once

#include "core/measure/benchmark.h"
#include "core/verify/verify.h"
#include "core/workspace/documents.h"

namespace perdix::workspace {

enum class RunId : std::int64_t {};
enum class VerdictId : std::int64_t {};
enum class ScheduleId : std::int64_t {};

/// One of the programs of a run.
struct Entrant {
    std::string name;
    /// The steps that were applied; empty for the original.
    std::string recipe;
    /// The whole text that ran, which no later edit of an included file, and no later Perdix, can change.
    std::string program;
    Measurement measurement;
};

struct Run {
    std::string source;
    /// Unset if it has not ended, or was killed.
    std::optional<RunStatus> status;
    /// Sentences to show with the figures: on forced steps, assumptions, and what went wrong.
    std::vector<std::string> notes;
    /// The others are compared with the first.
    std::vector<Entrant> entrants;
    /// What the source included.
    language::IncludedFiles included;

    /// Also marks a forced program in its name, and notes what it rests on.
    void enter(std::string name, const Variant& variant);
    Entrant& of(Contender contender) { return entrants[static_cast<std::size_t>(contender)]; }
    void end(RunStatus ending, const Diagnostics& diagnostics);
    bool hasPoints() const;
};

/// Adds a run, or with an id replaces what that one has measured.
RunId saveRun(Database& database, DocumentId document, std::optional<RunId> id, const Run& run,
              const BenchmarkSettings& settings);
Run loadRun(Database& database, RunId id);
/// The newest run that measured the very programs of this one, with these settings, on a host like this one.
std::optional<RunId> findRunToResume(Database& database, const Run& run, const BenchmarkSettings& settings);

struct StoredVerdict {
    std::string source;
    std::string recipe;
    Verdict verdict = Verdict::Undecided;
    std::string summary;
    std::size_t states = 0;
    /// Its cautions and bounds.
    std::vector<std::string> notes;
    /// What the source included.
    language::IncludedFiles included;
};

VerdictId saveVerdict(Database& database, DocumentId document, const StoredVerdict& verdict);
StoredVerdict loadVerdict(Database& database, VerdictId id);

struct StoredSchedule {
    std::string source;
    std::string recipe;
    Side side = Side::Original;
    std::string title;
    /// As `printSchedule` gives it.
    std::string text;
    /// What the source included.
    language::IncludedFiles included;
};

ScheduleId saveSchedule(Database& database, DocumentId document, const StoredSchedule& schedule);
StoredSchedule loadSchedule(Database& database, ScheduleId id);

}  // namespace perdix::workspace
