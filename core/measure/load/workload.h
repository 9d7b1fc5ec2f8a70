#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <vector>

#include "core/engine/executable.h"
#include "core/measure/load/command_id.h"
#include "core/measure/load/key_distribution.h"
#include "core/runtime/wire/frame.h"

namespace perdix::measure {

/// Makes the commands of a program's `.workload`, and finds the command that a reply answers.
///
/// A command follows from its id and the seed, and a reply that holds `$id` or `$payload` names the id. So a command
/// can be sent again, and any reply checked, however late, with nothing kept. Only tuples that hold a placeholder or
/// `_`, sealed replies and replies without an id cost an allocation.
class Workload {
public:
    Workload(const Executable& executable, std::uint64_t seed);
    Workload(const Workload&) = delete;
    Workload& operator=(const Workload&) = delete;
    ~Workload() = default;

    const std::vector<NodeId>& targets() const { return targets_; }
    ChannelId channel() const { return commandChannel_; }
    CommandId next();
    CommandId last() const { return CommandId{lastId_}; }
    /// The command as a row on the wire, valid until the next call.
    std::string_view rowOf(CommandId command);

    /// What a frame's facts of the awaited relation came to.
    struct Replies {
        /// A command occurs as often as it is answered. Replies without an id answer the oldest that they fit.
        std::vector<CommandId> answered;
        std::size_t strays = 0;
    };
    /// Valid until the next call.
    const Replies& readReplies(const runtime::Frame& frame);
    /// The first reply that was right for no command. Repeats are left out.
    const std::optional<Fact>& firstStray() const { return firstStray_; }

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
        bool inReply = false;
        /// What the reply that is being read says it is.
        std::optional<std::int64_t> claimed;
    };
    enum class Side : std::uint8_t { Command, Reply };

    Slot compile(const Term& term, Side side);
    Slot constantSlot(const Value& value) const;
    Slot keySlot(const Placeholder& placeholder, Side side);
    std::int64_t keyOf(std::size_t key, std::int64_t id) const;
    void awaitByKeys();
    void spellRow(std::int64_t id);
    Value evaluate(const Slot& slot, std::int64_t id) const;

    void readRows(const runtime::Frame& frame);
    bool fits(const Slot& slot, runtime::ByteReader& reader, TypeKind kind);
    bool fits(const Slot& slot, const Value& value);
    bool fitsTuple(const Slot& slot, std::string_view bytes);
    bool claimPayload(std::string_view text);
    std::optional<CommandId> claimedCommand();
    std::optional<CommandId> takeOldestWithClaimedKeys();

    const Executable& executable_;
    const ClientInput& line_;
    std::uint64_t seed_;
    std::vector<NodeId> targets_;
    ChannelId commandChannel_;
    ChannelId replyChannel_;
    bool repliesHaveIds_;
    std::vector<Key> keys_;
    std::vector<Slot> commandSlots_;
    std::vector<Slot> replySlots_;
    std::int64_t lastId_ = 0;
    runtime::ByteQueue row_;
    /// Unless a tuple varies, rows differ only in numbers and payloads at fixed places, so `row_` is patched there.
    struct Patch {
        const Slot* slot;
        std::size_t end;
    };
    std::vector<Patch> patches_;
    bool hasVaryingTuple_ = false;

    std::optional<std::int64_t> claimedId_;
    /// Where replies have no ids: the unanswered commands, by the keys that their replies hold.
    std::map<std::vector<std::int64_t>, std::deque<CommandId>> byKeys_;
    Replies replies_;
    std::optional<Fact> firstStray_;
};

/// Whether the `until` atom holds `$id` or `$payload`, without which a reply can be taken for another command's.
bool repliesAreDistinct(const ClientInput& workload);

}  // namespace perdix::measure
