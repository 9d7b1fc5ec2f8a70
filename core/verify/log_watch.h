// Follows what two programs have logged, under numbers that mean the same for both.
#pragma once

#include "core/language/terms.h"
#include "core/verify/held_sets.h"
#include "core/verify/verify.h"

namespace perdix::verification {

struct LogEntry {
    Fact fact;
    /// The original node that has logged it, or for which another has. Unset where nodes are not told apart.
    std::optional<Address> node;

    auto operator<=>(const LogEntry&) const = default;
};

class LogWatch {
public:
    LogWatch(const CheckedProgram& original, const CheckedProgram& other);

    /// The names of the original's logs that can be compared with the other program's.
    const Names& compared() const { return compared_; }
    /// Its remaining logs.
    const std::vector<Unexercised>& uncompared() const { return uncompared_; }

    /// Adds the fact if its log is compared. `self` is that of the node.
    void pick(Fact fact, const Address& self, WatchedFacts& picked);
    HeldId extend(HeldId logged, const WatchedFacts& facts) { return sets_.extend(logged, facts); }
    /// The entries of `wanted` that `logged` lacks.
    std::vector<LogEntry> missing(HeldId wanted, HeldId logged) const;

private:
    Names compared_;
    /// Those of them that the other program writes on a node which stands for none that writes them in the original.
    Names moved_;
    std::vector<Unexercised> uncompared_;
    IdVector<WatchedFactId, LogEntry> entries_;
    std::map<LogEntry, WatchedFactId> entryIds_;
    HeldSets sets_;
};

}  // namespace perdix::verification
