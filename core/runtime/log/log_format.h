// The bytes of a write-ahead log, which docs/reference/log-format.md fixes. Nothing here does I/O, or knows how a node
// stores its facts.
//
//   log      the magic and the version, and then records: the identity, a snapshot, and one for each turn since
//   record   a header with the payload's length and two checksums, and then the payload
//   change   one fact that is added or removed. The payload of a snapshot or a turn is a sequence of changes
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/engine/recovery.h"
#include "core/language/type.h"
#include "core/runtime/wire/bytes.h"

namespace perdix::runtime {

inline constexpr std::string_view logMagic = "PERDIXWL";
inline constexpr std::uint32_t logVersion = 1;
inline constexpr std::size_t recordHeaderSize = 20;

struct LoggedRelation {
    std::string name;
    engine::Durability durability = engine::Durability::Replayed;
    /// A tuple of its columns.
    Type type;
};

/// Whose log it is. A log is read only under the identity that it was written with.
struct LogIdentity {
    /// Digests of the program's text, and of the seed of its keys.
    std::int64_t program = 0;
    std::int64_t keys = 0;
    std::string node;
    /// A change names its relation by the position in this list.
    std::vector<LoggedRelation> relations;
};

/// The part of an identity's record that lists the relations.
std::string encodeRelations(const std::vector<LoggedRelation>& relations);

/// A whole log that has these changes as its snapshot, and no turn.
std::string encodeLog(const LogIdentity& identity, std::string_view snapshot);

/// Appends a record that will lie at this offset of its file. It is valid nowhere else.
void appendRecord(std::string& out, std::uint64_t offset, std::string_view payload);

struct RecordHeader {
    std::uint64_t length = 0;
    std::uint64_t checksum = 0;

    bool matches(std::string_view payload) const;
};

/// Takes the `recordHeaderSize` bytes at that offset of a file. Unset if they fail their own checksum.
std::optional<RecordHeader> decodeRecordHeader(std::string_view bytes, std::uint64_t offset);

/// An encoded tuple has its items between these two.
inline constexpr char tupleTag = 4;
inline constexpr char endOfItems = 0;

enum class ChangeKind : std::uint8_t { Add = 1, Remove = 2 };

struct Change {
    /// The kind, the relation and the length of the values.
    static constexpr std::size_t headerSize = 9;

    ChangeKind kind = ChangeKind::Add;
    std::uint32_t relation = 0;
    /// As one encoded tuple.
    std::string_view values;

    std::size_t size() const { return headerSize + values.size(); }
};

void appendChange(ByteQueue& out, const Change& change);
/// Takes the first change off the bytes. Unset if they do not start with a whole one.
std::optional<Change> takeChange(std::string_view& bytes);

}  // namespace perdix::runtime
