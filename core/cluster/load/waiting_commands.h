#pragma once

#include <absl/container/flat_hash_map.h>
#include <absl/container/inlined_vector.h>

#include <optional>

#include "core/cluster/clock.h"
#include "core/cluster/load/workload.h"

namespace perdix {

/// The commands that have been sent and not answered.
class WaitingCommands {
public:
    std::size_t size() const { return size_; }

    void add(Signature reply, Instant sent) {
        sentAt_[reply].push_back(sent);
        ++size_;
    }

    /// Removes the oldest command that waits for this reply, and says when it was sent.
    std::optional<Instant> answer(Signature reply) {
        const auto found = sentAt_.find(reply);
        if (found == sentAt_.end()) return std::nullopt;
        auto& times = found->second;
        const Instant sent = times.front();
        times.erase(times.begin());
        if (times.empty()) sentAt_.erase(found);
        --size_;
        return sent;
    }

private:
    absl::flat_hash_map<Signature, absl::InlinedVector<Instant, 1>> sentAt_;
    std::size_t size_ = 0;
};

}  // namespace perdix
