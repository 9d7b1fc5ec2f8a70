#include "core/simulate/virtual_time/work.h"

#include "core/runtime/driver/node_driver.h"

namespace perdix::simulate {
namespace {

using Nanoseconds = std::chrono::duration<double, std::nano>;

}  // namespace

WorkCounts& WorkCounts::operator+=(const WorkCounts& more) {
    for (std::size_t kind = 0; kind < numbers.size(); ++kind) numbers[kind] += more.numbers[kind];
    return *this;
}

WorkCounts WorkCounts::operator-(const WorkCounts& earlier) const {
    WorkCounts since = *this;
    for (std::size_t kind = 0; kind < numbers.size(); ++kind) since.numbers[kind] -= earlier.numbers[kind];
    return since;
}

WorkCounts workOf(const engine::OperationCounts& rule) {
    WorkCounts work;
    const auto set = [&work](Work kind, std::uint64_t count) { work[kind] = static_cast<double>(count); };
    set(Work::RuleRun, rule.searches);
    set(Work::Row, rule.rows);
    set(Work::Fact, rule.facts);
    set(Work::Lookup, rule.lookups);
    set(Work::KeptFact, rule.keptFacts);
    set(Work::Tuple, rule.tuples);
    set(Work::Digest, rule.digests);
    set(Work::Signing, rule.signings);
    set(Work::Verifying, rule.verifyings);
    set(Work::Cipher, rule.ciphers);
    set(Work::CryptoByte, rule.cryptoBytes);
    return work;
}

WorkCounts workOf(const runtime::DriverCounters& node) {
    engine::OperationCounts ofRules;
    for (const engine::RuleCounters& rule : node.rules) ofRules += rule.operations;
    runtime::ChannelFacts messages;
    for (const runtime::ChannelFacts& channel : node.facts)
        messages = {messages.received + channel.received, messages.sent + channel.sent};

    WorkCounts work = workOf(ofRules);
    const auto set = [&work](Work kind, std::uint64_t count) { work[kind] = static_cast<double>(count); };
    set(Work::DecodedRow, node.coding.decodedRows);
    set(Work::DecodedValue, node.coding.decodedValues);
    set(Work::DecodedByte, node.coding.decodedBytes);
    set(Work::RoutedIn, messages.received - node.coding.decodedRows);
    set(Work::RoutedOut, messages.sent - node.coding.encodedRows);
    set(Work::Tick, node.ticks);
    set(Work::EncodedRow, node.coding.encodedRows);
    return work;
}

Seconds UnitCosts::cpuTimeOf(const WorkCounts& work, Work first, Work last) const {
    double sum = 0;
    for (auto kind = static_cast<std::size_t>(first); kind <= static_cast<std::size_t>(last); ++kind)
        sum += work.numbers[kind] * nanoseconds.numbers[kind];
    return Nanoseconds(sum);
}

Seconds UnitCosts::diskWaitOf(double flushes, double bytes) const {
    return Nanoseconds((flushes * flushWaitNanoseconds) + (bytes * byteWaitNanoseconds));
}

}  // namespace perdix::simulate
