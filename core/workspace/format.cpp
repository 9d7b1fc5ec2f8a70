#include "core/workspace/format.h"

#include <fmt/format.h>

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
    if (stamp.application != workspaceApplicationId) throw WorkspaceError(path, "it is another program's database");
    if (std::cmp_greater(stamp.version, migrations.size())) {
        throw WorkspaceError(path, fmt::format("a newer Perdix wrote it, in format {}; this one reads up to format {}",
                                               stamp.version, migrations.size()));
    }
}

/// Reads the header itself, since SQLite would finish another program's interrupted transaction just by looking.
void checkHeader(const std::filesystem::path& path, Migrations migrations) {
    constexpr std::string_view magic("SQLite format 3\0", 16);
    constexpr std::size_t versionOffset = 60;
    constexpr std::size_t applicationOffset = 68;
    std::error_code error;
    if (!std::filesystem::exists(path, error)) return;
    if (!std::filesystem::is_regular_file(path, error)) throw WorkspaceError(path, "it is not a file");
    std::ifstream file(path, std::ios::binary);
    if (!file) throw WorkspaceError(path, std::generic_category().message(errno));
    std::array<char, 100> header{};
    file.read(header.data(), header.size());
    if (file.gcount() == 0) return;
    if (std::string_view(header.data(), magic.size()) != magic)
        throw WorkspaceError(path, "it is another kind of file");
    if (!file) throw WorkspaceError(path, "it is damaged (it is cut short)");
    const auto numberAt = [&](std::size_t offset) {
        std::int64_t number = 0;
        for (const char byte : std::span(header).subspan(offset, 4))
            number = number * 256 + static_cast<unsigned char>(byte);
        return number;
    };
    checkStamp(path, {numberAt(applicationOffset), numberAt(versionOffset)}, migrations);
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

}  // namespace

Database openWorkspace(const std::filesystem::path& path, Migrations migrations) {
    checkHeader(path, migrations);
    Database database(path);
    // With SQLite's default journal there is one file at rest, also on a network drive. EXTRA makes a commit outlast
    // a loss of power.
    database.runScript("PRAGMA synchronous = EXTRA");
    {
        Transaction transaction(database, Transaction::Intent::Write);
        const Migrations due = migrations.subspan(checkedVersion(database, migrations));
        for (const char* script : due) database.runScript(script);
        if (!due.empty()) {
            database.runScript(fmt::format("PRAGMA application_id = {}; PRAGMA user_version = {}",
                                           workspaceApplicationId, migrations.size())
                                   .c_str());
            transaction.commit();
        }
    }
    return database;
}

}  // namespace perdix::workspace
