#pragma once

#include <array>
#include <cstdint>
#include <random>
#include <vector>

#include "core/cluster/load/key_distribution.h"
#include "core/cluster/net/frame.h"
#include "core/engine/executable.h"

namespace perdix {

/// A hash of all that the `until` atom says of a reply. A reply answers a command if their signatures are equal.
enum class Signature : std::uint64_t {};

/// Makes the commands of a program's `.workload`, and the signatures of commands and replies. Only tuples that hold a
/// placeholder or `_`, and sealed replies, cost an allocation.
class Workload {
public:
    struct Command {
        /// Valid until the next command is made.
        std::string_view frame;
        Signature reply;
    };

    Workload(const Executable& executable, std::uint64_t seed);

    const std::vector<NodeId>& targets() const { return targets_; }
    Command next();
    /// Replaces the signatures with those of the frame's facts of the awaited relation: none, one, or a bundle's many.
    void readReplies(const Frame& frame, std::vector<Signature>& signatures);

private:
    /// An argument of the message or of the `until` atom, or an item of a tuple there.
    struct Slot {
        enum class Kind : std::uint8_t { Anything, Constant, Id, Payload, Key, Tuple };
        Kind kind = Kind::Anything;
        Value constant;
        /// The constant as a column on the wire.
        std::string wire;
        std::size_t key = 0;
        std::vector<Slot> items;
    };
    struct Key {
        Placeholder placeholder;
        KeyDistribution distribution;
        std::int64_t drawn = 0;
    };
    enum class Side : std::uint8_t { Command, Reply };

    Slot compile(const Term& term, Side side);
    Slot constantSlot(const Value& value) const;
    Slot keySlot(const Placeholder& placeholder, Side side);
    void appendColumns(ByteQueue& out, const std::vector<Slot>& slots) const;
    Value evaluate(const Slot& slot) const;
    Signature signatureOf(std::string_view row);
    static void blankWildcards(Value& value, const Slot& slot);

    const Executable& executable_;
    const ClientInput& line_;
    std::vector<NodeId> targets_;
    ChannelId commandChannel_;
    std::vector<Key> keys_;
    std::vector<Slot> commandSlots_;
    std::vector<Slot> replySlots_;
    bool replyHasWildcard_ = false;
    std::mt19937_64 random_;
    std::int64_t id_ = 0;
    std::array<char, 16> payload_{};
    ByteQueue frame_;
    ByteQueue signed_;
};

/// Whether the `until` atom holds `$id` or `$payload`, without which a reply can be taken for another command's.
bool repliesAreDistinct(const ClientInput& workload);

}  // namespace perdix
