#pragma once

#include <absl/container/flat_hash_map.h>

#include <bit>
#include <optional>
#include <vector>

#include "core/measure/load/command_id.h"
#include "core/runtime/clock.h"

namespace perdix::measure {

/// The two differ once a command has been retried.
struct SendTimes {
    Instant first;
    Instant last;
};

/// The commands that have been sent and not answered. Ids are consecutive and most are answered soon, so a command
/// lies in a ring by its id, and only one that the ring has lapped is hashed.
class WaitingCommands {
public:
    explicit WaitingCommands(std::size_t clients) : ring_(std::bit_ceil(2 * clients)), mask_(ring_.size() - 1) {}

    std::size_t size() const { return size_; }

    void add(CommandId id, Instant sent) {
        Entry& place = placeOf(id);
        if (place.id != noCommand) lapped_.emplace(place.id, place);
        place = {id, {sent, sent}};
        ++size_;
    }

    /// Removes the command, and says when it was sent. Unset if it does not wait.
    std::optional<SendTimes> answer(CommandId id) {
        if (Entry& place = placeOf(id); place.id == id) {
            place.id = noCommand;
            --size_;
            return place.sent;
        }
        const auto found = lapped_.extract(id);
        if (found.empty()) return std::nullopt;
        --size_;
        return found.mapped().sent;
    }

    /// Calls `resend` for each command that was last sent `timeout` ago or earlier, which then counts as sent now.
    template <class Resend>
    void resendOverdue(Instant now, Duration timeout, Resend resend) {
        const auto check = [&](Entry& entry) {
            if (entry.id == noCommand || now - entry.sent.last < timeout) return;
            entry.sent.last = now;
            resend(entry.id);
        };
        for (auto& [id, entry] : lapped_) check(entry);
        for (Entry& entry : ring_) check(entry);
    }

private:
    struct Entry {
        CommandId id = noCommand;
        SendTimes sent;
    };

    Entry& placeOf(CommandId id) { return ring_[static_cast<std::size_t>(id) & mask_]; }

    std::vector<Entry> ring_;
    std::size_t mask_;
    absl::flat_hash_map<CommandId, Entry> lapped_;
    std::size_t size_ = 0;
};

}  // namespace perdix::measure
