#include "core/workspace/format.h"
#include "core/language/file_guard.h"
#include "core/runtime/local_disk.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <fstream>
#include <system_error>
#include <utility>

namespace perdix::workspace {
namespace {

struct Stamp {
    std::int64_t application = 0;
    std::int64_t version = 0;
};

void checkStamp(const std::filesystem::path& path, Stamp stamp, Migrations migrations) {
    if (stamp.application == 0 && language::hasSuffix(path, ".perdix")) {
        throw WorkspaceError(path,
                             "it is another program's database, or a copy from SQLite's `.dump`, which loses the "
                             "application id; copy a workspace with `.backup`");
    }
    if (stamp.application != workspaceApplicationId) throw WorkspaceError(path, "it is another program's database");
    if (std::cmp_greater(stamp.version, migrations.size())) {
        throw WorkspaceError(path, fmt::format("a newer Perdix wrote it, in format {}; this one reads up to format {}",
                                               stamp.version, migrations.size()));
    }
}

/// The first bytes of a SQLite file. See "The Database Header" in SQLite's description of its file format.
struct Header {
    std::array<char, 100> bytes{};

    std::int64_t numberAt(std::size_t offset, std::size_t size = 4) const {
        std::int64_t number = 0;
        for (const char byte : std::span(bytes).subspan(offset, size))
            number = (number * 256) + static_cast<unsigned char>(byte);
        return number;
    }

    Stamp stamp() const { return {.application = numberAt(68), .version = numberAt(60)}; }
    std::int64_t pageSize() const { return numberAt(16, 2) == 1 ? 65536 : numberAt(16, 2); }
    std::int64_t pageCount() const { return numberAt(28); }
};

/// Whether a transaction is under way or was interrupted, so that the file itself need not be whole.
bool hasJournal(const std::filesystem::path& path) {
    return std::ranges::any_of(journalsOf(path), [](const std::filesystem::path& journal) {
        std::error_code error;
        return file_size(journal, error) > 0 && !error;
    });
}

/// SQLite takes the missing end of the last page for zeros, and would write them into the file.
void checkLength(const std::filesystem::path& path, const Header& header) {
    // In this order, a writer cannot make a whole file seem short.
    if (hasJournal(path)) return;
    std::error_code error;
    const std::uintmax_t size = file_size(path, error);
    const std::int64_t whole = header.pageSize() * header.pageCount();
    if (!error && std::cmp_less(size, whole))
        throw WorkspaceError(path, fmt::format("it is damaged (it is cut short, to {} of its {} bytes)", size, whole));
}

/// Reads the header itself, since SQLite would finish another program's interrupted transaction just by looking.
void checkHeader(const std::filesystem::path& path, Migrations migrations) {
    constexpr std::string_view magic("SQLite format 3\0", 16);
    std::error_code error;
    if (!std::filesystem::exists(path, error)) return;
    if (!std::filesystem::is_regular_file(path, error)) throw WorkspaceError(path, "it is not a file");
    std::ifstream file(path, std::ios::binary);
    if (!file) throw WorkspaceError(path, std::generic_category().message(errno));
    Header header;
    file.read(header.bytes.data(), header.bytes.size());
    const std::string_view start(header.bytes.data(), file.gcount());
    if (start.empty()) return;
    if (!magic.starts_with(start.substr(0, magic.size()))) throw WorkspaceError(path, "it is another kind of file");
    if (!file) throw WorkspaceError(path, "it is damaged (it is cut short)");
    checkStamp(path, header.stamp(), migrations);
    checkLength(path, header);
}

/// Users may add tables and views of their own.
void checkTables(Database& database, Migrations applied) {
    Database model = Database::inMemory();
    for (const char* script : applied) model.runScript(script);
    for (Rows table = model.query("SELECT name, sql FROM sqlite_schema WHERE type = 'table'"); table.next();) {
        if (!database.run("SELECT 1 FROM sqlite_schema WHERE name = ? AND sql = ?", {table.text(0), table.text(1)}))
            database.failAsDamaged(fmt::format("its table `{}` is missing or altered", table.text(0)));
    }
}

void checkPages(Database& database) {
    Rows finding = database.query("PRAGMA quick_check(1)");
    if (finding.next() && finding.text(0) != "ok") database.failAsDamaged("SQLite's check of it fails");
}

std::size_t checkedVersion(Database& database, Migrations migrations) {
    if (!database.run("SELECT 1 FROM sqlite_schema")) return 0;
    const Stamp stamp{*database.run("PRAGMA application_id"), *database.run("PRAGMA user_version")};
    checkStamp(database.path(), stamp, migrations);
    if (stamp.version < 1) database.failAsDamaged("it has no format version");
    checkPages(database);
    checkTables(database, migrations.first(stamp.version));
    return stamp.version;
}

void migrate(Database& database, Migrations migrations) {
    Transaction transaction(database, Transaction::Intent::Write);
    const Migrations due = migrations.subspan(checkedVersion(database, migrations));
    if (due.empty()) return;
    for (const char* script : due) database.runScript(script);
    database.runScript(
        fmt::format("PRAGMA application_id = {}; PRAGMA user_version = {}", workspaceApplicationId, migrations.size())
            .c_str());
    transaction.commit();
}

/// With a write-ahead log, a reader never holds a writer up. But all who use the file must then share memory, so a file
/// on a network drive keeps the rollback journal.
void chooseJournal(Database& database) {
    try {
        database.runScript(runtime::isOnLocalDisk(database.path()) ? "PRAGMA journal_mode = WAL"
                                                                   : "PRAGMA journal_mode = DELETE");
    } catch (const WorkspaceLocked&) {
        // The journal that it has works too, and the next opening tries again.
        return;
    }
}

}  // namespace

Database openWorkspace(const std::filesystem::path& path, Migrations migrations) {
    checkHeader(path, migrations);
    std::error_code error;
    const bool isNew = !exists(path, error);
    try {
        Database database(path);
        migrate(database, migrations);
        chooseJournal(database);
        return database;
    } catch (const WorkspaceError&) {
        if (isNew && file_size(path, error) == 0) remove(language::targetOf(path), error);
        throw;
    }
}

std::array<std::filesystem::path, 2> journalsOf(const std::filesystem::path& workspace) {
    const std::string target = language::targetOf(workspace);
    return {target + "-journal", target + "-wal"};
}

}  // namespace perdix::workspace
