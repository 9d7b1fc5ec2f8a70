// A workspace's documents: each a source text with its versions, and a tree of steps. All this throws WorkspaceError.
#pragma once

#include "core/language/included_files.h"
#include "core/rewrite/step_tree.h"
#include "core/workspace/database.h"

namespace perdix::workspace {

enum class DocumentId : std::int64_t {};
enum class SourceId : std::int64_t {};

/// How far a student has got in the lesson that a document belongs to.
struct LessonPlace {
    /// The lesson's file, or the name of one that is built in.
    std::string lesson;
    /// From 0.
    int task = 0;
    bool isFinished = false;
    /// JSON: the tasks that are done, the choices that were made, and the work as it was at the start of each task.
    std::string details;

    bool operator==(const LessonPlace&) const = default;
};

struct DocumentState {
    /// `voting.ded`.
    std::string name;
    /// Absolute. Unset if it has no file.
    std::optional<std::filesystem::path> path;
    std::string text;
    /// The text that was last read from the file, or written to it.
    std::string savedText;
    rewrite::StepTree steps;
    std::optional<LessonPlace> lesson{};

    bool operator==(const DocumentState&) const = default;
};

/// Which document a window edits, and which state of it the window last saw.
struct DocumentKey {
    DocumentId id{};
    std::int64_t revision = 0;
};

struct StoredDocument {
    DocumentKey key;
    DocumentState state;
};

struct RecentDocument {
    DocumentId id{};
    std::string name;
    std::optional<std::filesystem::path> path;
};

enum class Versioning : std::uint8_t {
    /// If the last version is a minute old, or the text is that of the file.
    WhenDue,
    Now,
};

/// Without a key it adds a document. It also does if someone else has saved this one since, so that neither loses.
/// A version that it adds keeps the included files.
DocumentKey saveDocument(Database& database, std::optional<DocumentKey> key, const DocumentState& state,
                         Versioning versioning = Versioning::WhenDue, const language::IncludedFiles& included = {});
StoredDocument loadDocument(Database& database, DocumentId id);
std::optional<DocumentId> findDocument(Database& database, const std::filesystem::path& path);
/// Adds one if there is none, and otherwise leaves its text and steps alone.
DocumentId documentFor(Database& database, const SourceFile& file);
/// The one that was last worked on.
std::optional<DocumentId> lastDocument(Database& database);
/// Latest first. One that has no file and no work in it is left out.
std::vector<RecentDocument> recentDocuments(Database& database);

struct StartedLesson {
    DocumentId document{};
    LessonPlace place;
};

/// For each lesson, the document in which it was last worked on.
std::vector<StartedLesson> startedLessons(Database& database);

/// The document's newest version, which is added if it has another text or lacks one of these files. A file that has
/// gone makes no new version. Call it within a transaction.
SourceId versionWith(Database& database, DocumentId document, std::string_view text,
                     const language::IncludedFiles& included);
std::string loadSource(Database& database, SourceId id);
/// Format 1 kept none, so its versions have none.
language::IncludedFiles loadIncluded(Database& database, SourceId id);

}  // namespace perdix::workspace
