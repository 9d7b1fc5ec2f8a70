#include "core/runtime/log/log_format.h"

#include <xxhash.h>

#include <array>

namespace perdix::runtime {
namespace {

constexpr std::size_t checkedPartOfHeader = 2 * sizeof(std::uint64_t);

std::uint64_t checksumOf(std::string_view payload) {
    return XXH3_64bits(payload.data(), payload.size());
}

/// The length has a checksum of its own, since a damaged one would otherwise pass for a record that was cut short.
std::uint32_t headerChecksumOf(std::string_view header, std::uint64_t offset) {
    return static_cast<std::uint32_t>(XXH3_64bits_withSeed(header.data(), header.size(), offset));
}

void putType(ByteQueue& out, const Type& type) {
    out.put(static_cast<std::uint8_t>(1 + static_cast<int>(type.kind)));
    if (type.kind != TypeKind::Tuple && type.kind != TypeKind::Set) return;
    for (const Type& part : type.parts) putType(out, part);
    out.put(endOfItems);
}

}  // namespace

std::string encodeRelations(const std::vector<LoggedRelation>& relations) {
    ByteQueue out;
    out.put(static_cast<std::uint32_t>(relations.size()));
    for (const LoggedRelation& relation : relations) {
        out.putString(relation.name);
        out.put(static_cast<std::uint8_t>(relation.durability == engine::Durability::Carried ? 1 : 2));
        putType(out, relation.type);
    }
    return std::string(out.bytes());
}

std::string encodeLog(const LogIdentity& identity, std::string_view snapshot) {
    ByteQueue start;
    start.append(logMagic);
    start.put(logVersion);
    ByteQueue owner;
    owner.put(identity.program);
    owner.put(identity.keys);
    owner.putString(identity.node);
    owner.append(encodeRelations(identity.relations));

    std::string log(start.bytes());
    appendRecord(log, log.size(), owner.bytes());
    appendRecord(log, log.size(), snapshot);
    return log;
}

void appendRecord(std::string& out, std::uint64_t offset, std::string_view payload) {
    std::array<char, recordHeaderSize> header{};
    char* next = putNumber(putNumber(header.data(), std::uint64_t{payload.size()}), checksumOf(payload));
    putNumber(next, headerChecksumOf({header.data(), checkedPartOfHeader}, offset));
    out.append(header.data(), header.size());
    out += payload;
}

bool RecordHeader::matches(std::string_view payload) const {
    return payload.size() == length && checksumOf(payload) == checksum;
}

std::optional<RecordHeader> decodeRecordHeader(std::string_view bytes, std::uint64_t offset) {
    ByteReader reader(bytes);
    const RecordHeader header{reader.get<std::uint64_t>(), reader.get<std::uint64_t>()};
    if (reader.get<std::uint32_t>() != headerChecksumOf(bytes.substr(0, checkedPartOfHeader), offset))
        return std::nullopt;
    return header;
}

void appendChange(ByteQueue& out, const Change& change) {
    char* next = putNumber(out.prepare(change.size()), static_cast<std::uint8_t>(change.kind));
    next = putNumber(putNumber(next, change.relation), static_cast<std::uint32_t>(change.values.size()));
    putBytes(next, change.values);
    out.commit(change.size());
}

std::optional<Change> takeChange(std::string_view& bytes) {
    if (bytes.size() < Change::headerSize) return std::nullopt;
    ByteReader reader(bytes);
    const auto kind = ChangeKind{reader.get<std::uint8_t>()};
    const auto relation = reader.get<std::uint32_t>();
    const auto length = reader.get<std::uint32_t>();
    if ((kind != ChangeKind::Add && kind != ChangeKind::Remove) || length > reader.rest().size()) return std::nullopt;
    const Change change{kind, relation, reader.take(length)};
    bytes = reader.rest();
    return change;
}

}  // namespace perdix::runtime
