// What rules compile to.
//
//   slot         a register of one rule: a variable, a constant or an intermediate result
//   instruction  fills or tests slots, and runs the instructions after it once for each way in which it succeeds
//   match        a state of the slots that gets past the last instruction
#pragma once

#include <optional>
#include <variant>
#include <vector>

#include "core/engine/executable.h"
#include "core/engine/table.h"

namespace perdix {

using Slot = Id<struct SlotTag>;
using Slots = std::vector<Slot>;
using TableId = Id<struct TableTag>;

/// Where a result goes. A slot that is already bound is compared with it instead.
struct Output {
    Slot slot;
    bool compare = false;
};

enum class Access : std::uint8_t {
    AllRows,
    /// The rows that the last round of a recursion added.
    NewRows,
    Indexed,
    /// The key is a whole row.
    Exact,
};

struct Scan {
    TableId table;
    Access access = Access::AllRows;
    std::size_t index = 0;
    Slots key;
    std::vector<std::pair<std::size_t, Output>> columns;
    /// Nothing uses what it binds, so one row is as good as all.
    bool firstOnly = false;
};

/// Negation is subtraction from a constant zero.
struct Calculate {
    Operator op = Operator::Add;
    Slot left;
    Slot right;
    Output result;
    /// It gives 0 where it would fail, as in the key of `partition`: every fact must go somewhere.
    bool total = false;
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
    std::variant<Scan, Calculate, Compare, Copy, Pack, Unpack, Call, Absent> action;
    Slots reads;
    Slots writes;
};

/// Two orders for one body. A failed calculation is an error only where the rest of the body holds. `fast` calculates
/// early, to find keys, and so cannot tell; if it fails, `careful` runs, which reads every relation first.
struct BodyPlan {
    Instructions fast;
    Instructions careful;
};

struct SlotInfo {
    TypeKind kind = TypeKind::Integer;
    /// Known for a variable. Decrypted values are checked against it.
    std::optional<Type> type;
    std::optional<Value> constant;
};

struct AggregatePlan {
    AggregateKind kind = AggregateKind::Count;
    Slots operands;
    Slot result;
};

struct SealPlan {
    /// Runs for each match of the body.
    BodyPlan inner;
    Slots columns;
    Slot bundle;
};

struct RulePlan {
    const Rule* rule = nullptr;
    /// Among the rules of its section.
    std::size_t position = 0;
    IdVector<Slot, SlotInfo> slots;
    /// The rule gives nothing while one of these is empty.
    std::vector<TableId> triggers;
    BodyPlan body;
    /// For a recursive rule: the body again for each recursive atom, which there reads only new rows.
    std::vector<Instructions> increments;
    /// Calculates the head's expressions for a match.
    Instructions finish;
    Slots group;
    std::vector<AggregatePlan> aggregates;
    std::optional<SealPlan> seal;
    /// The row to insert. A message's ends with its destination.
    Slots head;
    TableId target;
};

struct StratumPlan {
    std::vector<RulePlan> rules;
    /// The tables that the stratum both reads and fills; none unless it is recursive.
    std::vector<TableId> recursive;
};

struct TablePlan {
    std::vector<TypeKind> columns;
    std::vector<Columns> indexes;
};

/// How a node keeps one relation.
struct RelationPlan {
    RelationId relation;
    TableId facts;
    /// What next-tick rules derive.
    std::optional<TableId> next;
    /// It is static or persisted: its facts stay in place, and no rule runs to keep them.
    bool lasting = false;
    bool isStatic = false;
    /// For a logged relation: the facts of the tick before.
    std::optional<TableId> logged;
};

struct OutboxPlan {
    ChannelId channel;
    TableId messages;
    /// The messages of the last tick in which the node was settled: those that stay true.
    TableId standing;
    /// No client could tell if such a message were not sent again.
    bool repeatsDroppable = false;
};

/// Where a channel's messages go. Both are unset if the component reads neither.
struct InboxPlan {
    std::optional<TableId> facts;
    std::optional<TableId> marker;
};

struct ComponentPlan {
    IdVector<TableId, TablePlan> tables;
    std::vector<RelationPlan> relations;
    IdVector<ChannelId, InboxPlan> inboxes;
    std::vector<OutboxPlan> outboxes;
    IdVector<TimerId, Timer> timers;
    IdVector<TimerId, TableId> timerTables;
    std::vector<StratumPlan> staticStrata;
    /// The same-tick strata, and last one with the next-tick and message rules.
    std::vector<StratumPlan> strata;
    bool readsTickNumber = false;
};

}  // namespace perdix
