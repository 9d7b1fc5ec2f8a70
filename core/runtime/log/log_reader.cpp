#include "core/runtime/log/log_reader.h"

#include <absl/container/flat_hash_set.h>
#include <absl/hash/hash.h>
#include <fmt/format.h>
#include <xxhash.h>

#include <algorithm>
#include <functional>
#include <utility>

#include "core/engine/encoding.h"
#include "core/language/addresses.h"

namespace perdix::runtime {
namespace {

const std::vector<Value>* itemsOf(const Value& value) {
    if (const auto* tuple = std::get_if<Tuple>(&value.data)) return &tuple->items;
    const auto* set = std::get_if<Set>(&value.data);
    return set ? &set->items : nullptr;
}

bool setsAreSorted(const Value& value) {
    const std::vector<Value>* items = itemsOf(value);
    if (!items) return true;
    if (kindOf(value) == TypeKind::Set && std::ranges::adjacent_find(*items, std::greater_equal()) != items->end())
        return false;
    return std::ranges::all_of(*items, setsAreSorted);
}

}  // namespace

/// Finds the changes whose facts remain. A fact is the bytes of its change, short of the kind.
class LogContents::Replay {
public:
    explicit Replay(const LogContents& contents) : contents_(contents) {}

    void read(std::string_view changes) {
        while (!changes.empty()) {
            const std::string_view start = changes;
            const std::optional<Change> change = takeChange(changes);
            if (!change) refuse(start, "a change is malformed");
            const std::vector<LoggedRelation>& relations = contents_.identity_.relations;
            if (change->relation >= relations.size()) refuse(start, "a change is of no logged relation");
            const std::string_view bytes = start.substr(0, change->size());
            if (change->kind == ChangeKind::Remove &&
                relations[change->relation].durability != engine::Durability::Carried)
                refuseRemoval(bytes);
            const std::string_view fact = factOf(bytes);
            entries_.push_back(
                {bytes, static_cast<std::uint32_t>(XXH3_64bits(fact.data(), fact.size())), change->kind});
        }
    }

    std::size_t changesRead() const { return entries_.size(); }

    std::vector<std::string_view> live() {
        // The set is larger than the processor's cache, so the waits for its slots are made to overlap.
        constexpr std::size_t lookAhead = 16;
        absl::flat_hash_set<Entry*, HashOfFact, SameFact> facts;
        facts.reserve(std::ranges::count(entries_, ChangeKind::Add, &Entry::kind));
        for (std::size_t index = 0; index < entries_.size(); ++index) {
            if (index + lookAhead < entries_.size()) facts.prefetch(&entries_[index + lookAhead]);
            Entry& entry = entries_[index];
            if (entry.kind == ChangeKind::Add) {
                entry.remains = facts.insert(&entry).second;
                continue;
            }
            const auto added = facts.find(&entry);
            if (added == facts.end()) refuseRemoval(entry.bytes);
            (*added)->remains = false;
            facts.erase(added);
        }
        std::vector<std::string_view> changes;
        changes.reserve(facts.size());
        for (const Entry& entry : entries_) {
            if (entry.remains) changes.push_back(entry.bytes);
        }
        return changes;
    }

private:
    struct Entry {
        std::string_view bytes;
        std::uint32_t hash = 0;
        ChangeKind kind = ChangeKind::Add;
        bool remains = false;
    };
    struct HashOfFact {
        std::size_t operator()(const Entry* entry) const { return absl::HashOf(entry->hash); }
    };
    struct SameFact {
        bool operator()(const Entry* one, const Entry* other) const {
            return one->hash == other->hash && factOf(one->bytes) == factOf(other->bytes);
        }
    };

    static std::string_view factOf(std::string_view change) { return change.substr(sizeof(ChangeKind)); }

    [[noreturn]] void refuse(std::string_view place, std::string_view cause) const {
        contents_.refuseDamage(contents_.offsetOf(place), cause);
    }

    [[noreturn]] void refuseRemoval(std::string_view bytes) const {
        std::string_view rest = bytes;
        const std::string& name = contents_.identity_.relations[takeChange(rest).value().relation].name;
        refuse(bytes, fmt::format("a change removes a fact of `{}` that was not carried", name));
    }

    const LogContents& contents_;
    std::vector<Entry> entries_;
};

LogContents::LogContents(std::string_view log, const LogIdentity& identity, std::string name)
    : log_(log), identity_(identity), name_(std::move(name)) {
    checkVersion();
    // A file gets its name only once these two records are on the disk, so no crash can tear them.
    const std::optional<std::string_view> owner = takeRecord();
    if (!owner) refuseDamage(intactBytes_, "the record that says whose log it is fails its checksum, or is cut short");
    checkIdentity(*owner);
    const std::optional<std::string_view> snapshot = takeRecord();
    if (!snapshot) refuseDamage(intactBytes_, "the snapshot fails its checksum, or is cut short");

    Replay replay(*this);
    replay.read(*snapshot);
    while (const std::optional<std::string_view> turn = takeRecord()) replay.read(*turn);
    changesRead_ = replay.changesRead();
    live_ = replay.live();
}

void LogContents::checkVersion() const {
    if (!logMagic.starts_with(log_.substr(0, logMagic.size())))
        refuseDamage(0, "it does not start as a write-ahead log of Perdix does");
    if (log_.size() < intactBytes_) refuseDamage(log_.size(), "it ends before its format version");
    const auto version = ByteReader(log_.substr(logMagic.size())).get<std::uint32_t>();
    if (version != logVersion)
        refuse(fmt::format("has format version {}, and this Perdix reads only version {}", version, logVersion));
}

void LogContents::checkIdentity(std::string_view payload) const {
    try {
        ByteReader reader(payload);
        const auto program = reader.get<std::int64_t>();
        const auto keys = reader.get<std::int64_t>();
        const std::string_view node = reader.getString();
        if (program != identity_.program) refuse("was written by another program");
        if (node != identity_.node) refuse(fmt::format("belongs to {}, and not to {}", node, identity_.node));
        if (reader.rest() != encodeRelations(identity_.relations)) refuse("holds other relations than this node logs");
        if (keys != identity_.keys) refuse("was written in a run with other cryptographic keys");
    } catch (const WireError&) {
        refuseDamage(offsetOf(payload), "the record that says whose log it is ends too early");
    }
}

// A crash can leave any first part of the last record. After a loss of power, zeros may stand in for the rest.
std::optional<std::string_view> LogContents::takeRecord() {
    const std::string_view rest = log_.substr(intactBytes_);
    if (rest.size() < recordHeaderSize) return std::nullopt;
    const std::optional<RecordHeader> header = decodeRecordHeader(rest, intactBytes_);
    if (!header) {
        if (rest.find_first_not_of('\0', recordHeaderSize - 1) == std::string_view::npos) return std::nullopt;
        refuseDamage(intactBytes_, "a record's header fails its checksum");
    }
    const std::string_view payload = rest.substr(recordHeaderSize, header->length);
    if (!header->matches(payload)) {
        if (recordHeaderSize + payload.size() == rest.size()) return std::nullopt;
        refuseDamage(intactBytes_, "a record fails its checksum, and is not the last");
    }
    intactBytes_ += recordHeaderSize + payload.size();
    return payload;
}

std::size_t LogContents::snapshotBytes() const {
    std::size_t bytes = 0;
    for (const std::string_view change : live_) bytes += change.size();
    return bytes;
}

std::string LogContents::snapshot() const {
    std::string changes;
    changes.reserve(snapshotBytes());
    for (const std::string_view change : live_) changes += change;
    return changes;
}

std::vector<Fact> LogContents::facts(const Deployment& deployment) const {
    std::vector<Fact> facts;
    facts.reserve(live_.size());
    for (std::string_view bytes : live_) {
        const std::size_t offset = offsetOf(bytes);
        const Change change = takeChange(bytes).value();
        const LoggedRelation& relation = identity_.relations[change.relation];
        std::optional<Value> tuple = engine::decodeValue(change.values);
        // A later removal finds the fact by its bytes, so they must be the ones that the node would write.
        if (!tuple || !hasType(*tuple, relation.type) || !setsAreSorted(*tuple) ||
            engine::encodeValue(*tuple) != change.values) {
            refuseDamage(offset, fmt::format("a change holds no fact of `{}`", relation.name));
        }
        language::forEachAddress(*tuple, [&](const Address& address) {
            if (deployment.wordOf(address)) return;
            refuse(fmt::format("has a fact of `{}` at byte {} with the address {}, which is not in this run",
                               relation.name, offset, toString(address)));
        });
        facts.push_back({relation.name, std::move(std::get<Tuple>(tuple->data).items)});
    }
    return facts;
}

void LogContents::refuseDamage(std::size_t offset, std::string_view cause) const {
    refuse(fmt::format("is damaged at byte {}: {}", offset, cause));
}

void LogContents::refuse(std::string_view reason) const {
    throw LogRefused(fmt::format("the log {} {}", name_, reason));
}

}  // namespace perdix::runtime
