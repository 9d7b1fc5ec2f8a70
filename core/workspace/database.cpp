#include "core/workspace/database.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sqlite3.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <system_error>
#include <utility>

#include "core/language/file_guard.h"
#include "core/language/overloaded.h"

namespace perdix::workspace {
namespace {

/// How long to wait for another process's transaction.
constexpr int patienceMs = 10'000;

constexpr std::string_view beyondSizeLimit = "it needs more room than the limit on file size (`ulimit -f`) allows";

/// In bytes. Unset if there is none.
std::optional<std::uintmax_t> fileSizeLimit() {
    rlimit limit{};
    if (getrlimit(RLIMIT_FSIZE, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return std::nullopt;
    return limit.rlim_cur;
}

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

WorkspaceLocked::WorkspaceLocked(const std::filesystem::path& path, Holder holder)
    : WorkspaceError(path, holder == Holder::Reader ? "another program keeps it locked while it reads"
                                                    : "another program keeps it locked"),
      holder_(holder) {}

Rows::Rows(Database& database, std::string_view sql, SqlValues values)
    : database_(&database), statement_(nullptr, sqlite3_finalize) {
    sqlite3_stmt* statement = nullptr;
    database.check(
        sqlite3_prepare_v2(database.connection(), sql.data(), static_cast<int>(sql.size()), &statement, nullptr));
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

Database::Database(std::filesystem::path path, std::string name)
    : path_(std::move(path)), name_(std::move(name)), connection_(nullptr, sqlite3_close_v2) {
    connect(SQLITE_OPEN_CREATE);
}

void Database::connect(int extraFlags) {
    checkFileIsWritable();
    sqlite3* opened = nullptr;
    const int code = sqlite3_open_v2(name_.c_str(), &opened, SQLITE_OPEN_READWRITE | extraFlags, nullptr);
    connection_.reset(opened);
    try {
        check(code);
        if (sqlite3_db_readonly(opened, "main") == 1) throw WorkspaceError(path_, "it is read-only");
        sqlite3_busy_timeout(opened, patienceMs);
        // A workspace may come from anyone, so nothing in it gets to run.
        for (const int feature : {SQLITE_DBCONFIG_TRUSTED_SCHEMA, SQLITE_DBCONFIG_ENABLE_TRIGGER})
            sqlite3_db_config(opened, feature, 0, nullptr);
        sqlite3_db_config(opened, SQLITE_DBCONFIG_ENABLE_FKEY, 1, nullptr);
        // This makes a commit outlast a loss of power.
        check(sqlite3_exec(opened, "PRAGMA synchronous = EXTRA", nullptr, nullptr, nullptr));
    } catch (const WorkspaceError&) {
        release();
        throw;
    }
}

sqlite3* Database::connection() {
    if (!connection_) connect(0);
    return connection_.get();
}

// SQLite would notice either of these only at the first write.
void Database::checkFileIsWritable() const {
    if (name_ == memoryName) return;
    if (faccessat(AT_FDCWD, language::targetOf(name_).parent_path().c_str(), W_OK, AT_EACCESS) != 0) {
        const bool isReadOnly = errno == EACCES || errno == EPERM || errno == EROFS;
        throw WorkspaceError(path_, isReadOnly ? "its folder is read-only, and saving needs a journal beside the file"
                                               : std::generic_category().message(errno));
    }
    const std::optional<std::uintmax_t> limit = fileSizeLimit();
    std::error_code error;
    const std::uintmax_t size = std::filesystem::file_size(name_, error);
    if (limit && !error && size > *limit) throw WorkspaceError(path_, beyondSizeLimit);
}

// A commit that fits into the write-ahead log, but not into the file, would succeed and leave that log behind.
void Database::keepWithinSizeLimit() {
    checkFileIsWritable();
    constexpr std::uintmax_t mostPages = 1U << 30U;
    const std::optional<std::uintmax_t> limit = fileSizeLimit();
    const std::uintmax_t pages = limit ? *limit / *run("PRAGMA page_size") : mostPages;
    run(fmt::format("PRAGMA max_page_count = {}", std::clamp<std::uintmax_t>(pages, 1, mostPages)));
}

void Database::runScript(const char* sql) {
    check(sqlite3_exec(connection(), sql, nullptr, nullptr, nullptr));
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
    if (code == SQLITE_BUSY) {
        // A connection that has begun to write has no other writer to wait for.
        const bool isWriting = sqlite3_txn_state(connection_.get(), "main") == SQLITE_TXN_WRITE;
        throw WorkspaceLocked(path_, isWriting ? WorkspaceLocked::Holder::Reader : WorkspaceLocked::Holder::Writer);
    }
    if (code == SQLITE_FULL)
        throw WorkspaceError(
            path_, fileSizeLimit() ? fmt::format("{}, or the disk is full", beyondSizeLimit) : "the disk is full");
    const int cause = code == SQLITE_IOERR || code == SQLITE_CANTOPEN ? sqlite3_system_errno(connection_.get()) : 0;
    if (cause == EFBIG || (code == SQLITE_IOERR && cause == 0 && fileSizeLimit()))
        throw WorkspaceError(path_, beyondSizeLimit);
    throw WorkspaceError(path_, cause == 0 ? message : std::generic_category().message(cause));
}

Transaction::Transaction(Database& database, Intent intent) : database_(database) {
    if (intent == Intent::Write) database.keepWithinSizeLimit();
    // A reader that turns into a writer fails at once if there is another, where one that starts as a writer waits.
    database.runScript(intent == Intent::Write ? "BEGIN IMMEDIATE" : "BEGIN");
}

Transaction::~Transaction() {
    sqlite3* connection = database_.connection_.get();
    if (sqlite3_get_autocommit(connection) == 0) sqlite3_exec(connection, "ROLLBACK", nullptr, nullptr, nullptr);
}

}  // namespace perdix::workspace
