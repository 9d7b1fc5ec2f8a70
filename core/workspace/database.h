// SQLite's C interface with ownership and exceptions. Values reach SQL only as bound parameters.
#pragma once

#include <cstdint>
#include <filesystem>
#include <initializer_list>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <variant>

#include "core/language/failure.h"

struct sqlite3;
struct sqlite3_stmt;

namespace perdix::workspace {

/// Its message names the file.
class WorkspaceError : public Failure {
public:
    WorkspaceError(const std::filesystem::path& path, std::string_view cause);
};

/// Another program has kept the file locked for as long as a connection waits, which is ten seconds.
class WorkspaceLocked : public WorkspaceError {
public:
    enum class Holder : std::uint8_t { Reader, Writer };

    WorkspaceLocked(const std::filesystem::path& path, Holder holder);

    Holder holder() const { return holder_; }

private:
    Holder holder_;
};

struct SqlValue {
    SqlValue() = default;
    SqlValue(double number) : data(number) {}
    SqlValue(std::string_view text) : data(text) {}
    SqlValue(const std::string& text) : data(std::string_view(text)) {}
    template <class Whole>
        requires std::is_integral_v<Whole> || std::is_enum_v<Whole>
    SqlValue(Whole number) : data(static_cast<std::int64_t>(number)) {}
    template <class Some>
    SqlValue(const std::optional<Some>& value) : SqlValue(value ? SqlValue(*value) : SqlValue()) {}

    std::variant<std::monostate, std::int64_t, double, std::string_view> data;
};

using SqlValues = std::initializer_list<SqlValue>;

class Database;

class Rows {
public:
    Rows(Database& database, std::string_view sql, SqlValues values);

    /// Goes to the first row, or the next.
    bool next();
    bool isNull(int column) const;
    std::int64_t integer(int column) const;
    std::string text(int column) const;

private:
    Database* database_;
    std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> statement_;
};

/// One connection, for one thread at a time. Everything here throws WorkspaceError.
class Database {
public:
    /// Creates the file if there is none.
    explicit Database(const std::filesystem::path& path);
    static Database inMemory() { return {"memory", memoryName}; }

    const std::filesystem::path& path() const { return path_; }
    void runScript(const char* sql);
    Rows query(std::string_view sql, SqlValues values = {}) { return {*this, sql, values}; }
    /// Runs a statement to its end, and gives the first column of its first row, if it has one.
    std::optional<std::int64_t> run(std::string_view sql, SqlValues values = {});

    /// Closes the file until its next use. No rows and no transaction may be open.
    ///
    /// Whoever keeps a workspace for long calls this after each piece of work. That moves the write-ahead log into the
    /// file, so that a copy of the file is complete. It also gives up the locks, which POSIX would otherwise take away
    /// in silence as soon as any other code of this process, such as a file dialog, has opened and closed the file.
    void release() { connection_.reset(); }

    [[noreturn]] void failAsDamaged(std::string_view detail) const;

private:
    friend class Rows;
    friend class Transaction;

    static constexpr const char* memoryName = ":memory:";

    Database(std::filesystem::path path, std::string name);
    void connect(int extraFlags);
    sqlite3* connection();
    void checkFileIsWritable() const;
    void keepWithinSizeLimit();
    void check(int code) const;

    std::filesystem::path path_;
    /// What SQLite opens.
    std::string name_;
    std::unique_ptr<sqlite3, int (*)(sqlite3*)> connection_;
};

/// All that is done during its life happens at one moment, and only if it is committed.
class Transaction {
public:
    enum class Intent : std::uint8_t { Read, Write };

    Transaction(Database& database, Intent intent);
    Transaction(const Transaction&) = delete;
    Transaction& operator=(const Transaction&) = delete;
    ~Transaction();

    void commit() { database_.runScript("COMMIT"); }

private:
    Database& database_;
};

}  // namespace perdix::workspace
