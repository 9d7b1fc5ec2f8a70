#include "core/workspace/database.h"

#include <fmt/format.h>
#include <sqlite3.h>

#include <system_error>
#include <utility>

#include "core/language/overloaded.h"

namespace perdix::workspace {
namespace {

/// How long to wait for another process's transaction.
constexpr int patienceMs = 10'000;

int bindValue(sqlite3_stmt* statement, int position, const SqlValue& value) {
    return std::visit(language::Overloaded{
                          [&](std::monostate) { return sqlite3_bind_null(statement, position); },
                          [&](std::int64_t number) { return sqlite3_bind_int64(statement, position, number); },
                          [&](double number) { return sqlite3_bind_double(statement, position, number); },
                          [&](std::string_view text) {
                              // A null pointer would be bound as NULL.
                              return sqlite3_bind_text64(statement, position, text.empty() ? "" : text.data(),
                                                         text.size(), SQLITE_TRANSIENT, SQLITE_UTF8);
                          },
                      },
                      value.data);
}

}  // namespace

WorkspaceError::WorkspaceError(const std::filesystem::path& path, std::string_view cause)
    : Failure(fmt::format("cannot use {} as a workspace: {}", path.string(), cause)) {}

Rows::Rows(Database& database, std::string_view sql, SqlValues values)
    : database_(&database), statement_(nullptr, sqlite3_finalize) {
    sqlite3_stmt* statement = nullptr;
    database.check(
        sqlite3_prepare_v2(database.connection_.get(), sql.data(), static_cast<int>(sql.size()), &statement, nullptr));
    statement_.reset(statement);
    for (int position = 1; const SqlValue& value : values) database.check(bindValue(statement, position++, value));
}

bool Rows::next() {
    const int code = sqlite3_step(statement_.get());
    database_->check(code);
    return code == SQLITE_ROW;
}

bool Rows::isNull(int column) const {
    return sqlite3_column_type(statement_.get(), column) == SQLITE_NULL;
}

std::int64_t Rows::integer(int column) const {
    return sqlite3_column_int64(statement_.get(), column);
}

std::string Rows::text(int column) const {
    const auto* bytes = static_cast<const char*>(sqlite3_column_blob(statement_.get(), column));
    return bytes ? std::string(bytes, sqlite3_column_bytes(statement_.get(), column)) : std::string();
}

// An absolute path is never taken for one of SQLite's special names.
Database::Database(const std::filesystem::path& path) : Database(path, std::filesystem::absolute(path).string()) {}

Database::Database(std::filesystem::path path, const std::string& name)
    : path_(std::move(path)), connection_(nullptr, sqlite3_close_v2) {
    sqlite3* connection = nullptr;
    const int code = sqlite3_open_v2(name.c_str(), &connection, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE, nullptr);
    connection_.reset(connection);
    check(code);
    if (sqlite3_db_readonly(connection, "main") == 1) throw WorkspaceError(path_, "it is read-only");
    sqlite3_busy_timeout(connection, patienceMs);
    // A workspace may come from anyone, so nothing in it gets to run.
    for (const int feature : {SQLITE_DBCONFIG_TRUSTED_SCHEMA, SQLITE_DBCONFIG_ENABLE_TRIGGER})
        sqlite3_db_config(connection, feature, 0, nullptr);
    sqlite3_db_config(connection, SQLITE_DBCONFIG_ENABLE_FKEY, 1, nullptr);
}

void Database::runScript(const char* sql) {
    check(sqlite3_exec(connection_.get(), sql, nullptr, nullptr, nullptr));
}

std::optional<std::int64_t> Database::run(std::string_view sql, SqlValues values) {
    Rows rows = query(sql, values);
    if (!rows.next()) return std::nullopt;
    const std::int64_t first = rows.integer(0);
    while (rows.next()) {
    }
    return first;
}

void Database::failAsDamaged(std::string_view detail) const {
    throw WorkspaceError(path_, fmt::format("it is damaged ({})", detail));
}

void Database::check(int code) const {
    if (code == SQLITE_OK || code == SQLITE_ROW || code == SQLITE_DONE) return;
    const std::string message = sqlite3_errmsg(connection_.get());
    if (code == SQLITE_CORRUPT || code == SQLITE_NOTADB) failAsDamaged(message);
    if (code == SQLITE_BUSY) throw WorkspaceError(path_, "another program keeps it locked");
    if (code == SQLITE_FULL) throw WorkspaceError(path_, "the disk is full");
    const int cause = code == SQLITE_IOERR || code == SQLITE_CANTOPEN ? sqlite3_system_errno(connection_.get()) : 0;
    throw WorkspaceError(path_, cause == 0 ? message : std::generic_category().message(cause));
}

Transaction::Transaction(Database& database, Intent intent) : database_(database) {
    // A reader that turns into a writer fails at once if there is another, where one that starts as a writer waits.
    database.runScript(intent == Intent::Write ? "BEGIN IMMEDIATE" : "BEGIN");
}

Transaction::~Transaction() {
    sqlite3* connection = database_.connection_.get();
    if (sqlite3_get_autocommit(connection) == 0) sqlite3_exec(connection, "ROLLBACK", nullptr, nullptr, nullptr);
}

}  // namespace perdix::workspace
