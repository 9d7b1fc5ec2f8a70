// What a node's turn costs in virtual time: each kind of work is counted, and has a cost for one unit.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include "core/runtime/clock.h"

namespace perdix::engine {
struct OperationCounts;
}  // namespace perdix::engine

namespace perdix::runtime {
struct DriverCounters;
}  // namespace perdix::runtime

namespace perdix::simulate {

enum class Work : std::uint8_t {
    // Of rules. See engine::OperationCounts.
    RuleRun,
    Row,
    Fact,
    Lookup,
    KeptFact,
    Tuple,
    Digest,
    Signing,
    Verifying,
    Cipher,
    CryptoByte,
    // Of taking messages in.
    DecodedRow,
    DecodedValue,
    DecodedByte,
    RoutedIn,
    RoutedOut,
    // Of the rest of the driver.
    Tick,
    EncodedRow,
    LogByte,
    // Of the system.
    Waking,
    Read,
    ReadByte,
    Write,
    WrittenByte,
    Flush,
    FlushedByte,
};

/// By Work, as they are called in the file of unit costs.
inline constexpr auto workNames = std::to_array<std::string_view>(
    {"rule_run",  "row",        "fact",         "lookup",      "kept_fact",   "tuple",         "digest",
     "signing",   "verifying",  "cipher",       "crypto_byte", "decoded_row", "decoded_value", "decoded_byte",
     "routed_in", "routed_out", "tick",         "encoded_row", "log_byte",    "waking",        "read",
     "read_byte", "write",      "written_byte", "flush",       "flushed_byte"});
static_assert(workNames.size() == 1 + static_cast<std::size_t>(Work::FlushedByte));

/// A number for each kind of work.
struct ForEachWork {
    std::array<double, workNames.size()> numbers{};

    double& operator[](Work kind) { return numbers[static_cast<std::size_t>(kind)]; }
    double operator[](Work kind) const { return numbers[static_cast<std::size_t>(kind)]; }
    bool operator==(const ForEachWork&) const = default;
};

struct WorkCounts : ForEachWork {
    WorkCounts& operator+=(const WorkCounts& more);
    WorkCounts operator-(const WorkCounts& earlier) const;
};

WorkCounts workOf(const engine::OperationCounts& rule);
/// All but the bytes of the log, and the system's work.
WorkCounts workOf(const runtime::DriverCounters& node);

struct UnitCosts {
    /// Of CPU time.
    ForEachWork nanoseconds;
    /// How long a node also waits for its disk, for each flush and for each byte of one.
    double flushWaitNanoseconds = 0;
    double byteWaitNanoseconds = 0;

    bool operator==(const UnitCosts&) const = default;
    /// Of the kinds from `first` to `last`.
    Seconds cpuTimeOf(const WorkCounts& work, Work first = Work::RuleRun, Work last = Work::FlushedByte) const;
    Seconds diskWaitOf(double flushes, double bytes) const;
};

}  // namespace perdix::simulate
