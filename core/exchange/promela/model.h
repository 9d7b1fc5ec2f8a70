// A program without variables. Each fact that a node may ever have is a flag, and each rule is a list of formulas over
// flags. If `n` may hold for 1 and 2, then
//
//   odd(x) :- n(x), x % 2 == 1, !seen(x)     becomes     odd(1) = n(1) && !seen(1)
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "core/language/id.h"
#include "core/language/syntax.h"

namespace perdix::exchange::promela {

using FlagId = Id<struct FlagTag>;
using ParcelId = Id<struct ParcelTag>;

enum class FlagKind : std::uint8_t {
    /// A fact holds in this tick.
    Holds,
    /// This tick carries a fact forward.
    Next,
    /// This tick sends a message.
    Sends,
    /// A part of a formula. Each rule uses the same few.
    Helper,
    /// It must never be true.
    Alarm,
    /// Part of the state: something has happened, in this tick or an earlier one.
    Happened,
    /// Part of the state: a fact held in its node's last tick.
    Present,
};

struct Flag {
    FlagKind kind = FlagKind::Holds;
    /// For people, such as `leader[0] votes(1)`.
    std::string label;
};

/// A conjunction.
struct Condition {
    std::vector<FlagId> present{};
    std::vector<FlagId> absent{};
    /// For the number of a `Sum`, the value that it must have.
    std::map<std::size_t, std::int64_t> sums{};

    auto operator<=>(const Condition&) const = default;
};

using Cases = std::vector<Condition>;

/// The flag is true if one of the cases is.
struct Definition {
    FlagId flag;
    Cases cases;
};

/// Adds up the weights of the flags that are true.
struct Sum {
    std::size_t number = 0;
    std::map<FlagId, std::int64_t> weights;
};

using Formula = std::variant<Definition, Sum>;

struct GroundRule {
    /// The rule that it comes from, or else a sentence about it.
    std::string comment;
    /// Each reads only the helpers and sums before it.
    std::vector<Formula> formulas{};
};

struct GroundStratum {
    std::vector<GroundRule> rules;
    bool isRecursive = false;
};

using Strata = std::vector<GroundStratum>;

/// One message that may be in flight to a node.
struct Parcel {
    std::string label;
    /// What it gives the node: one fact, or those of a bundle.
    std::vector<FlagId> facts;
    /// It comes from the node's own fault domain, so a restart loses it.
    bool isInternal = false;
    /// A message that stays true may cause it, and so may cause any number of copies.
    bool followsRepeats = false;
    /// The copies that the client may send at any time, and that are therefore in flight from the start.
    int copiesAtStart = 0;
};

struct Post {
    FlagId sends;
    /// Unset for an output.
    std::optional<ParcelId> parcel;
    bool mayStayTrue = false;
};

struct Carried {
    FlagId next;
    FlagId fact;
    bool survivesRestart = false;
};

struct GroundTimer {
    FlagId fact;
    int firings = 0;
};

struct GroundNode {
    std::string name;
    /// The position of its fault domain.
    std::size_t domain = 0;
    std::vector<ParcelId> inbox{};
    std::vector<GroundTimer> timers{};
    std::vector<Carried> carried{};
    /// Facts of the first tick after a restart. Each needs its flag of the log to be true, if it has one.
    std::map<FlagId, std::optional<FlagId>> recovered{};
    Strata strata{};
    /// What the state keeps of a tick, for the log, the client and the properties.
    std::map<FlagId, Cases> records{};
    std::vector<Post> posts{};
};

struct FaultDomain {
    std::string name;
    /// Unset if no property can tell a crash from a delay.
    std::optional<FlagId> crashed{};
};

/// One way in which the client may send an input.
struct Way {
    Cases cases;
    /// Unset if the model is cut off before this input.
    std::optional<ParcelId> parcel;
    /// What a `.never now` sees of the sending.
    std::vector<FlagId> records{};
};

/// An input whose sending is a move of its own.
struct GroundInput {
    std::string directive;
    std::vector<Way> ways;
};

struct Model {
    IdVector<FlagId, Flag> flags;
    /// An alarm: a run has come to a fact that the model has no flag for.
    FlagId cutOff = flags.add({FlagKind::Alarm, "the model is cut off"});
    /// An alarm: a rule overflows or divides by zero.
    FlagId failure = flags.add({FlagKind::Alarm, "a rule fails"});
    /// The alarm of each property that is checked.
    std::map<const SafetyProperty*, FlagId> broken;
    /// The first rule or input at which `cutOff` may be raised, if there is one.
    std::optional<SourceRange> cut;

    IdVector<ParcelId, Parcel> parcels;
    std::vector<GroundNode> nodes;
    std::vector<FaultDomain> domains;
    std::vector<GroundInput> inputs;
    /// Each `.never`, with its observer. These run after each tick.
    Strata afterTick;
    /// Each `.never now`, with its observer. These run once all nodes have settled.
    Strata afterMove;
};

}  // namespace perdix::exchange::promela
