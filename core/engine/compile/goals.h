// A body taken apart into flat goals over slots, in no order yet.
#pragma once

#include <map>

#include "core/engine/compile/catalogue.h"
#include "core/language/check/binding.h"

namespace perdix::engine {

/// Unset for `_`.
using Operand = std::optional<Slot>;

struct Goal;

struct ReadGoal {
    TableId table;
    bool negated = false;
    bool cyclic = false;
    bool givesHead = false;
};
struct CalculateGoal {
    Operator op;
    bool total = false;
};
struct FunctionGoal {
    Operator function;
};
struct CompareGoal {
    Comparator comparator;
};
/// Binds either side from the other, or compares them.
struct EquateGoal {};
struct TupleGoal {};
struct SetGoal {};
struct CallGoal {
    BuiltIn builtIn;
    /// So many of the first operands must be bound.
    std::size_t inputs = 0;
};
/// A negated atom whose wildcards are tied to each other, or sit inside a term.
struct AbsentGoal {
    std::vector<Goal> goals;
};

struct Goal {
    std::variant<ReadGoal, CalculateGoal, FunctionGoal, CompareGoal, EquateGoal, TupleGoal, SetGoal, CallGoal,
                 AbsentGoal>
        kind;
    /// A result comes last. For `AbsentGoal`, the variables that must be bound first.
    std::vector<Operand> operands;
};

/// Gives one rule's terms their slots.
class GoalBuilder {
public:
    GoalBuilder(const Rule& rule, IdVector<Slot, SlotInfo>& slots, TableCatalogue& catalogue);

    void addLiterals(const Literals& literals, std::vector<Goal>& goals);
    /// The slot that will hold the term's value, once the goals that this adds have run.
    Operand addTerm(const Term& term, std::vector<Goal>& goals);
    /// If the term is a variable without a slot, gives it this one, and says so.
    bool adopt(const Term& term, Slot slot);
    Slot addSlot(TypeKind kind) { return slots_.add({kind}); }
    /// Reads whole facts of a positive atom: even a `_` gets a slot.
    Slots addWholeRead(const Atom& atom, const Relation& relation, std::vector<Goal>& goals);
    const std::map<std::string, Slot>& variables() const { return variables_; }

private:
    void addAtom(const Atom& atom, std::vector<Goal>& goals);
    void addNegation(const Atom& atom, std::vector<Goal>& goals);
    bool hasOnlyPlainWildcards(const Atom& atom) const;
    Slot slotOf(const std::string& variable);
    Slot slotOf(const Value& constant);

    const Rule& rule_;
    IdVector<Slot, SlotInfo>& slots_;
    TableCatalogue& catalogue_;
    Names wildcards_;
    /// Any other `client` atom is a test.
    std::vector<const Atom*> listingClients_;
    std::map<std::string, Slot> variables_;
};

}  // namespace perdix::engine
