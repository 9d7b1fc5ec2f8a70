// What rules compile to. docs/internals/engine.md tells how the plans are run.
//
//   slot         a register of one rule: a variable, a constant or an intermediate result
//   instruction  fills or tests slots, and runs the instructions after it once for each way in which it succeeds
//   match        a state of the slots that gets past the last instruction
//   delta rule   a rule's body in an order that starts from the changed facts of one atom, the delta atom, as in
//                semi-naive evaluation
//   transient    of a relation: it is empty on a settled node, since it has only what recent input brought
//   cyclic       of an atom or a rule: it reads a relation of the rule's own stratum
#pragma once

#include <optional>
#include <variant>
#include <vector>

#include "core/engine/executable.h"
#include "core/engine/recovery.h"
#include "core/engine/store/table.h"

namespace perdix::engine {

using Slot = Id<struct SlotTag>;
using Slots = std::vector<Slot>;

/// Where a result goes. A slot that is already bound is compared with it instead.
struct Output {
    Slot slot;
    bool compare = false;
};

enum class Access : std::uint8_t {
    AllRows,
    /// The rows that the search is given, or else all.
    Delta,
    Indexed,
    /// The key is a whole row.
    Exact,
};

/// Where an atom stands relative to the delta atom. That decides which of its rows a search sees.
enum class Stance : std::uint8_t { Earlier, Later, CyclicEarlier, CyclicLater };

struct Scan {
    TableId table;
    Stance stance = Stance::Later;
    Access access = Access::AllRows;
    std::size_t index = 0;
    Slots key;
    std::vector<std::pair<std::size_t, Output>> columns;
    /// For `Exact` only: it succeeds if the row is not there.
    bool negated = false;
    /// Nothing uses what it binds, so one row is as good as all.
    bool firstOnly = false;
    /// Its row is the rule's head, which so needs no lookup.
    bool givesHead = false;
};

enum class OnFault : std::uint8_t {
    Report,
    /// As in the key of `partition`: every fact must go somewhere.
    GiveZero,
    /// The calculation solves an equation, which then has no solution.
    NoMatch,
};

/// Negation is subtraction from a constant zero.
struct Calculate {
    Operator op = Operator::Add;
    Slot left;
    Slot right;
    Output result;
    OnFault onFault = OnFault::Report;
};

/// One of the functions, such as `min` or `union`.
struct Apply {
    Operator function = Operator::Min;
    Slots operands;
    Output result;
};

struct Compare {
    Comparator comparator = Comparator::Equal;
    Slot left;
    Slot right;
};

struct Copy {
    Slot from;
    Output to;
};

/// Makes a tuple or a set, as the type of `whole` says.
struct Pack {
    Slots items;
    Output whole;
};

struct Unpack {
    Slot whole;
    std::vector<std::optional<Output>> items;
};

struct Call {
    BuiltIn builtIn = BuiltIn::Self;
    Slots inputs;
    std::optional<Output> result;
};

struct Instruction;
using Instructions = std::vector<Instruction>;

/// Succeeds if these have no match.
struct Absent {
    Instructions instructions;
};

struct Instruction {
    std::variant<Scan, Calculate, Apply, Compare, Copy, Pack, Unpack, Call, Absent> action;
    Slots reads;
    Slots writes;
};

struct SlotInfo {
    TypeKind kind = TypeKind::Integer;
    /// Known for a variable. Decrypted values are checked against it.
    std::optional<Type> type;
    std::optional<Value> constant;
    /// Set for a variable.
    std::string name{};
};

/// All the `choose` of one head are one aggregate, with a result for each operand. The others have one result.
struct AggregatePlan {
    AggregateKind kind = AggregateKind::Count;
    Slots operands;
    Slots results;
};

struct SealPlan {
    /// Runs for each match of the body, and leaves a sealed fact as a tuple in `item`.
    Instructions inner;
    Slot item;
    Slot bundle;
};

/// Another rule, the only one that reads an aggregate, run on each group's result in place of storing it.
struct FusedReader {
    std::size_t position = 0;
    Instructions instructions;
};

/// The maintenance strategy: when a rule runs, and how long its conclusions last.
enum class Maintenance : std::uint8_t {
    /// It needs a transient fact. It runs while there is one, and its conclusions expire with the tick.
    OnInput,
    /// It runs in every tick, and its conclusions expire too.
    EveryTick,
    /// Its conclusions are materialised. A change of its inputs adds some and retracts others.
    Incremental,
    /// Its conclusions are materialised, but a change of its inputs makes it compute them all again.
    Recomputed,
};

inline bool isMaterialised(Maintenance maintenance) {
    return maintenance == Maintenance::Incremental || maintenance == Maintenance::Recomputed;
}

/// The body in an order that starts from one atom, which is read as positive even if it is negated.
struct DeltaRule {
    TableId table;
    bool negated = false;
    bool cyclic = false;
    /// The rule carries this atom's facts forward, so one that has gone had no match.
    bool isKept = false;
    Instructions instructions;
};

struct RulePlan {
    const Rule* rule = nullptr;
    /// Among the rules of its section.
    std::size_t position = 0;
    Maintenance maintenance = Maintenance::EveryTick;
    IdVector<Slot, SlotInfo> slots;
    /// The rule gives nothing while one of these is empty.
    std::vector<TableId> triggers;
    /// A change of one of these can give it work.
    std::vector<TableId> inputs;
    /// Finds all matches.
    Instructions whole;
    /// For each cyclic atom, and in an incremental rule for each atom that is not static.
    std::vector<DeltaRule> deltaRules;
    /// A failed calculation is an error only where the rest of the body holds. The orders above calculate early, to
    /// find keys, and so cannot tell. If one fails, these run, which read every relation first.
    std::vector<Instructions> careful;
    Slots group;
    std::vector<AggregatePlan> aggregates;
    std::optional<SealPlan> seal;
    /// If set, the head and the target are that rule's.
    std::optional<FusedReader> reader;
    /// The row to insert. A message's ends with its destination.
    Slots head;
    TableId target;
    bool forNextTick = false;
    bool cyclic = false;
    /// A scan gives the head's row.
    bool keepsRows = false;
    /// No two matches, or groups, give the same head.
    bool headsAreDistinct = false;
    /// A match takes cryptography.
    bool costly = false;
};

/// Rules whose conclusions are complete when all of them have run. Those that are not same-tick have one target.
struct StratumPlan {
    std::vector<RulePlan> rules;
    /// The tables that are complete then. Next-tick rules complete none.
    std::vector<TableId> tables;
};

enum class Retention : std::uint8_t {
    /// Emptied for each tick.
    Wiped,
    /// Facts come and go, and the table knows which did.
    Tracked,
    /// No fact is ever lost, so no rule runs to keep one, and support is not counted.
    Persisted,
    Static,
};

enum class TableRole : std::uint8_t { Relation, Projection, Outbox };

struct TablePlan {
    std::vector<TypeKind> columns;
    TableRole role = TableRole::Relation;
    Retention retention = Retention::Wiped;
    std::vector<Columns> indexes;
    bool transient = false;
    bool recursive = false;
    /// For a wiped table: a duplicate row is impossible or harmless, so nobody looks for one.
    bool unchecked = false;
};

struct RelationPlan {
    RelationId relation;
    TableId facts;
};

struct LogPlan : RelationPlan {
    Durability durability = Durability::Replayed;
};

struct OutboxPlan {
    ChannelId channel;
    TableId messages;
    /// No client could tell if a message that stays true were not sent again.
    bool repeatsDroppable = false;
};

/// Where a channel's messages go. Both are unset if the component reads neither.
struct InboxPlan {
    std::optional<TableId> facts;
    std::optional<TableId> marker;
    /// Set for a bundle.
    std::optional<Sealing> sealing;

    bool isRead() const { return facts || marker; }
};

struct ComponentPlan {
    IdVector<TableId, TablePlan> tables;
    std::vector<RelationPlan> relations;
    std::vector<LogPlan> logged;
    /// The table of `restarted`.
    std::optional<TableId> restartSignal;
    bool readsRestartSignal = false;
    IdVector<ChannelId, InboxPlan> inboxes;
    std::vector<OutboxPlan> outboxes;
    IdVector<TimerId, Timer> timers;
    IdVector<TimerId, TableId> timerTables;
    /// Each stratum comes after those that it reads.
    std::vector<StratumPlan> staticStrata;
    std::vector<StratumPlan> strata;
    bool readsTickNumber = false;
};

}  // namespace perdix::engine
