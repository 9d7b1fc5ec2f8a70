#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "core/engine/executable.h"
#include "core/language/failure.h"
#include "core/measure/load/command_id.h"
#include "core/measure/load/key_distribution.h"
#include "core/runtime/wire/bytes.h"

namespace perdix::measure {

/// Makes the commands of one `.workload` line, and says which of them a reply fits.
///
/// A command follows from its id and the seed, and a reply that holds `$id` or `$payload` names the id. So a command
/// can be sent again, and any reply checked, however late, with nothing kept. Only a reply's tuples that hold a
/// placeholder or `_`, and replies without an id, cost an allocation.
class WorkloadLine {
public:
    WorkloadLine(const Executable& executable, const ClientInput& line, std::uint64_t seed);
    WorkloadLine(const WorkloadLine&) = delete;
    WorkloadLine& operator=(const WorkloadLine&) = delete;
    ~WorkloadLine() = default;

    const ClientInput& syntax() const { return line_; }
    ChannelId channel() const { return channel_; }
    /// The command as a row on the wire, valid until the next call.
    std::string_view rowOf(CommandId command);
    /// Empty if the instance that is computed for it does not exist. `routingFailure` then says why.
    std::span<const NodeId> targetsOf(CommandId command) const {
        return line_.computedInstance ? computedTargetOf(command) : targets_;
    }
    Failure routingFailure(CommandId command) const;

    /// An output that ends a command: the `until` atom, or one after `else`.
    struct Ending;
    /// In the order in which a reply is to be tried on them.
    const std::vector<Ending>& endings() const { return endings_; }
    /// Takes a row of the ending's channel, and gives the command that it fits, or else `noCommand`. If the ending has
    /// no id, that is the oldest such command that is still open.
    CommandId match(const Ending& ending, runtime::ByteReader& reader);

    /// Whether some ending has no id, so that the line must be told when a command opens and closes.
    bool tracksCommands() const { return tracksCommands_; }
    void open(CommandId command);
    void close(CommandId command);

private:
    /// An argument of the message or of an output, or an item of a tuple there.
    struct Slot {
        enum class Kind : std::uint8_t { Anything, Constant, Id, Payload, Key, ShortPayload, Tuple };
        Kind kind = Kind::Anything;
        Value constant;
        /// The constant as a column on the wire.
        std::string wire;
        /// Which of `draws_` a key or a short payload is.
        std::size_t draw = 0;
        /// Of a payload.
        std::size_t length = 0;
        std::vector<Slot> items;
    };
    /// A number that follows from a command's id, but does not give it away.
    struct Draw {
        Placeholder placeholder;
        /// Unset for a short payload.
        std::optional<KeyDistribution> keys;
        /// What the reply that is being read says it is.
        std::int64_t claimed = 0;
        bool isClaimed = false;
    };

public:
    struct Ending {
        RelationId relation;
        ChannelId channel;
        bool refuses = false;
        bool namesCommand = false;
        std::size_t wildcards = 0;
        std::vector<TypeKind> columns;
        std::vector<Slot> arguments;
        /// The draws that it holds.
        std::vector<std::size_t> draws;
        /// If it names no command: the open ones, by those draws and then by age.
        std::set<std::pair<std::vector<std::int64_t>, CommandId>> open;
    };

private:
    void addEnding(const Atom& output, bool refuses);
    /// The ending is null for the message.
    Slot compile(const Term& term, Ending* ending);
    Slot constantSlot(const Value& value) const;
    std::size_t addDraw(const Placeholder& placeholder);
    std::size_t findDraw(const Placeholder& placeholder) const;

    std::int64_t valueOf(std::size_t draw, std::int64_t id) const;
    std::int64_t valueInIndex(const Term& placeholder, CommandId command) const;
    std::span<const NodeId> computedTargetOf(CommandId command) const;
    std::vector<std::int64_t> drawsOf(const Ending& ending, CommandId command) const;
    void spellRow();
    /// The slot is an item of a tuple, and begins at that place of the row. Returns where it ends.
    std::size_t addPatchesWithin(const Slot& slot, std::size_t begin);
    void spellPayload(const Slot& slot, std::int64_t id, char* out) const;
    Value evaluate(const Slot& slot, std::int64_t id) const;

    [[gnu::always_inline]] inline bool fits(const Slot& slot, runtime::ByteReader& reader, TypeKind kind);
    bool fits(const Slot& slot, const Value& value);
    bool fitsTuple(const Slot& slot, std::string_view bytes);
    bool claimId(std::int64_t id);
    bool claimDraw(std::size_t draw, std::int64_t number);
    bool claimPayload(const Slot& slot, std::string_view text);
    bool claimShortPayload(const Slot& slot, std::string_view text);
    CommandId oldestWithClaimedDraws(const Ending& ending) const;

    const Executable& executable_;
    const ClientInput& line_;
    std::uint64_t seed_;
    std::vector<NodeId> targets_;
    ChannelId channel_;
    std::vector<Draw> draws_;
    /// The draw of each `$key` in the computed instance.
    std::vector<std::pair<const Term*, std::size_t>> indexDraws_;
    std::vector<Slot> arguments_;
    std::vector<Ending> endings_;
    bool tracksCommands_ = false;

    std::string row_;
    /// Rows differ only in numbers and payloads at fixed places, so `row_` is patched there.
    struct Patch {
        const Slot* slot;
        std::size_t end;
        /// A number is encoded in another way there.
        bool isWithinTuple = false;
    };
    std::vector<Patch> patches_;

    /// What the reply that is being read says; 0 until it has.
    std::int64_t claimedId_ = 0;
};

/// Whether the output holds `$id`, or a `$payload` that is long enough to give it. If not, a reply can be taken for
/// another command's.
bool namesItsCommand(const Atom& output);

}  // namespace perdix::measure
