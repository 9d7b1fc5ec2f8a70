// What the runtime spends around the rules, for each thing that it does.
#pragma once

#include "core/runtime/profile.h"

namespace perdix::optimize {

constexpr Seconds nanoseconds(double count) {
    return Seconds(count / 1e9);
}

/// The defaults give only the proportions within each group, as they were in profiles of the samples. One run has too
/// few kinds of node to tell all these apart, so it scales each group until that adds up to what it measured.
struct UnitCosts {
    // The profile's "receiving".
    Seconds message = nanoseconds(50);
    Seconds byte = nanoseconds(0.3);
    /// Each node that sees a command stores its strings and tuples anew.
    Seconds firstSight = nanoseconds(50);
    Seconds receivingTurn = nanoseconds(5'000);

    // Its "system".
    Seconds waking = nanoseconds(30'000);
    Seconds read = nanoseconds(8'000);
    Seconds write = nanoseconds(15'000);
    Seconds flush = nanoseconds(150'000);
    Seconds wireByte = nanoseconds(0.3);

    // Its "other".
    Seconds derivedFact = nanoseconds(12);
    Seconds takenFact = nanoseconds(10);
    Seconds sentFact = nanoseconds(25);
    Seconds loggedFact = nanoseconds(130);
    Seconds otherTurn = nanoseconds(12'000);

    // Generated rules, for each fact. No profile of the original has them, so they are scaled as all the above are.
    Seconds copying = nanoseconds(30);
    Seconds redirecting = nanoseconds(20);
    Seconds routing = nanoseconds(30);
    /// A rule that only copies facts needs no table, but one that routes them does.
    Seconds leastRoutedFact = nanoseconds(120);
    /// Into a batch, or out of it.
    Seconds packing = nanoseconds(120);
    /// Not for each fact: the ticks that one batch takes, whatever it holds.
    Seconds batch = nanoseconds(30'000);
    /// A message that might have to wait for a batch, and one that does.
    Seconds staging = nanoseconds(65);
    Seconds holding = nanoseconds(250);
    /// A keyed input that might have to wait for a coordinator.
    Seconds gating = nanoseconds(200);

    /// A fact that is kept until others have come. To or from partitions they come in different ticks, where the
    /// original took them together.
    Seconds straggling = nanoseconds(120);

    /// What a node pays once for each turn, whatever that holds.
    Seconds turn(double reads, double writes) const {
        return waking + receivingTurn + otherTurn + reads * read + writes * write;
    }
};

/// For the nodes that take over the work of one node of the profile, which logged so many facts in its window.
UnitCosts measureUnitCosts(const Profile& profile, const NodeProfile& node, double loggedFacts);

}  // namespace perdix::optimize
