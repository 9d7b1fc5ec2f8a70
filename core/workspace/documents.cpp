#include "core/workspace/documents.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace perdix::workspace {
namespace {

using Intent = Transaction::Intent;

std::optional<std::filesystem::path> pathIn(const Rows& row, int column) {
    return row.isNull(column) ? std::nullopt : std::optional<std::filesystem::path>(row.text(column));
}

/// One file has one document, by whatever links it is reached.
std::string identityOf(const std::filesystem::path& path) {
    std::error_code error;
    const std::filesystem::path canonical = std::filesystem::weakly_canonical(std::filesystem::absolute(path), error);
    return (error ? path : canonical).string();
}

DocumentId addDocument(Database& database, const std::string& name, const std::string& text) {
    return DocumentId{
        *database.run("INSERT INTO document (name, text, saved_text) VALUES (?1, ?2, ?2) RETURNING id", {name, text})};
}

/// A document that had the path is kept, as one without a file.
void givePath(Database& database, DocumentId id, const std::optional<std::filesystem::path>& path) {
    const std::optional<std::string> identity = path ? std::optional(identityOf(*path)) : std::nullopt;
    database.run("UPDATE document SET path = NULL WHERE path = ? AND id != ?", {identity, id});
    database.run("UPDATE document SET path = ? WHERE id = ?", {identity, id});
}

void saveSteps(Database& database, DocumentId document, const rewrite::StepTree& tree) {
    database.run("DELETE FROM step WHERE document = ?", {document});
    for (const rewrite::StepId id : tree.ids()) {
        if (id == rewrite::StepTree::root) continue;
        const rewrite::StepTree::Place& place = tree[id];
        database.run("INSERT INTO step (document, number, parent, text, forced, name) VALUES (?, ?, ?, ?, ?, ?)",
                     {document, id.index, place.parent.index, toString(place.chosen.step),
                      place.chosen.force == Force::Yes, place.name});
    }
}

rewrite::StepId stepIn(Database& database, const rewrite::StepTree& tree, std::int64_t number) {
    if (number < 0 || std::cmp_greater_equal(number, tree.size()))
        database.failAsDamaged(fmt::format("step {} is missing", number));
    return rewrite::StepId(number);
}

rewrite::StepTree loadSteps(Database& database, DocumentId document) {
    rewrite::StepTree tree;
    Rows row = database.query("SELECT number, parent, text, forced, name FROM step WHERE document = ? ORDER BY number",
                              {document});
    while (row.next()) {
        const Outcome<Recipe> recipe = parseRecipe(makeSource("step", row.text(2)));
        if (!recipe.value || recipe.value->size() != 1 || std::cmp_not_equal(row.integer(0), tree.size()))
            database.failAsDamaged(fmt::format("step {} cannot be read", tree.size()));
        tree.add({stepIn(database, tree, row.integer(1)),
                  {recipe.value->front(), row.integer(3) != 0 ? Force::Yes : Force::No},
                  row.text(4)});
    }
    return tree;
}

void saveLessonPlace(Database& database, DocumentId document, const std::optional<LessonPlace>& place) {
    database.run("DELETE FROM lesson_place WHERE document = ?", {document});
    if (place)
        database.run("INSERT INTO lesson_place (document, path, task, finished, details) VALUES (?, ?, ?, ?, ?)",
                     {document, place->lesson, place->task, place->isFinished, place->details});
}

LessonPlace lessonPlaceIn(const Rows& row) {
    return {row.text(0), static_cast<int>(row.integer(1)), row.integer(2) != 0, row.text(3)};
}

std::optional<LessonPlace> loadLessonPlace(Database& database, DocumentId document) {
    Rows row = database.query("SELECT path, task, finished, details FROM lesson_place WHERE document = ?", {document});
    return row.next() ? std::optional(lessonPlaceIn(row)) : std::nullopt;
}

bool hasFreshVersion(Database& database, DocumentId document) {
    return database
        .run(
            "SELECT 1 FROM source WHERE document = ? AND created BETWEEN datetime('now', '-1 minute') AND "
            "datetime('now', '+1 minute')",
            {document})
        .has_value();
}

}  // namespace

DocumentKey saveDocument(Database& database, std::optional<DocumentKey> key, const DocumentState& state,
                         Versioning versioning, const language::IncludedFiles& included) {
    Transaction transaction(database, Intent::Write);
    if (!key || database.run("SELECT revision FROM document WHERE id = ?", {key->id}) != key->revision)
        key = DocumentKey{addDocument(database, state.name, state.text)};
    ++key->revision;
    database.run(
        "UPDATE document SET name = ?, text = ?, saved_text = ?, current_step = ?, baseline_step = ?, revision = ?, "
        "last_use = (SELECT max(last_use) + 1 FROM document) WHERE id = ?",
        {state.name, state.text, state.savedText, state.steps.current.index, state.steps.baseline.index, key->revision,
         key->id});
    givePath(database, key->id, state.path);
    saveSteps(database, key->id, state.steps);
    saveLessonPlace(database, key->id, state.lesson);
    if (versioning == Versioning::Now || state.text == state.savedText || !hasFreshVersion(database, key->id))
        versionWith(database, key->id, state.text, included);
    transaction.commit();
    return *key;
}

StoredDocument loadDocument(Database& database, DocumentId id) {
    const Transaction transaction(database, Intent::Read);
    Rows row = database.query(
        "SELECT revision, name, path, text, saved_text, current_step, baseline_step FROM document WHERE id = ?", {id});
    if (!row.next()) throw WorkspaceError(database.path(), "that document is no longer in it");
    rewrite::StepTree steps = loadSteps(database, id);
    steps.current = stepIn(database, steps, row.integer(5));
    steps.baseline = stepIn(database, steps, row.integer(6));
    return {{id, row.integer(0)},
            {row.text(1), pathIn(row, 2), row.text(3), row.text(4), std::move(steps), loadLessonPlace(database, id)}};
}

std::optional<DocumentId> findDocument(Database& database, const std::filesystem::path& path) {
    const std::optional<std::int64_t> id = database.run("SELECT id FROM document WHERE path = ?", {identityOf(path)});
    return id ? std::optional(DocumentId{*id}) : std::nullopt;
}

DocumentId documentFor(Database& database, const SourceFile& file) {
    Transaction transaction(database, Intent::Write);
    if (const std::optional<DocumentId> known = findDocument(database, file.path)) return *known;
    const DocumentId id = addDocument(database, file.path.filename().string(), file.text);
    givePath(database, id, file.path);
    transaction.commit();
    return id;
}

std::optional<DocumentId> lastDocument(Database& database) {
    const std::optional<std::int64_t> id =
        database.run("SELECT id FROM document ORDER BY last_use DESC, id DESC LIMIT 1");
    return id ? std::optional(DocumentId{*id}) : std::nullopt;
}

std::vector<RecentDocument> recentDocuments(Database& database) {
    Rows row = database.query(R"(
        SELECT id, name, path FROM document
        WHERE path IS NOT NULL OR text != saved_text OR
            id IN (SELECT document FROM step) OR
            id IN (SELECT document FROM source GROUP BY document HAVING count(*) > 1) OR
            id IN (SELECT document FROM source WHERE source.id IN (
                SELECT source FROM run UNION SELECT source FROM verdict UNION SELECT source FROM schedule))
        ORDER BY last_use DESC, id DESC)");
    std::vector<RecentDocument> documents;
    while (row.next()) documents.push_back({DocumentId{row.integer(0)}, row.text(1), pathIn(row, 2)});
    return documents;
}

std::vector<StartedLesson> startedLessons(Database& database) {
    // With `max`, SQLite takes the other columns from the row that has the greatest value.
    Rows row = database.query(R"(
        SELECT lesson_place.path, task, finished, details, document, max(last_use)
        FROM lesson_place JOIN document ON document.id = lesson_place.document GROUP BY lesson_place.path)");
    std::vector<StartedLesson> lessons;
    while (row.next()) lessons.push_back({DocumentId{row.integer(4)}, lessonPlaceIn(row)});
    return lessons;
}

SourceId versionWith(Database& database, DocumentId document, std::string_view text,
                     const language::IncludedFiles& included) {
    const std::optional<std::int64_t> newest =
        database.run("SELECT id FROM source WHERE id = (SELECT max(id) FROM source WHERE document = ?) AND text = ?",
                     {document, text});
    if (newest && std::ranges::includes(loadIncluded(database, SourceId{*newest}), included)) return SourceId{*newest};
    const SourceId id{
        *database.run("INSERT INTO source (document, text) VALUES (?, ?) RETURNING id", {document, text})};
    for (const auto& [path, content] : included)
        database.run("INSERT INTO included (source, path, text) VALUES (?, ?, ?)", {id, path.native(), content});
    return id;
}

language::IncludedFiles loadIncluded(Database& database, SourceId id) {
    language::IncludedFiles files;
    for (Rows row = database.query("SELECT path, text FROM included WHERE source = ?", {id}); row.next();)
        files.emplace(row.text(0), row.text(1));
    return files;
}

std::string loadSource(Database& database, SourceId id) {
    Rows row = database.query("SELECT text FROM source WHERE id = ?", {id});
    if (!row.next()) throw WorkspaceError(database.path(), "that version is no longer in it");
    return row.text(0);
}

}  // namespace perdix::workspace
