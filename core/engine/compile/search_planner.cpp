#include "core/engine/compile/search_planner.h"

#include <algorithm>
#include <ranges>

namespace perdix::engine {
namespace {

/// An incremental rule has an order of its body for each atom, which would take too long to find for a huge body.
constexpr std::size_t mostDeltas = 32;

bool uses(const Slots& slots, Slot slot) {
    return std::ranges::find(slots, slot) != slots.end();
}

/// Marks the scans whose results neither a later instruction nor `needed` uses.
void markExistenceTests(Instructions& instructions, Slots needed) {
    for (Instruction& instruction : std::views::reverse(instructions)) {
        if (auto* scan = std::get_if<Scan>(&instruction.action)) {
            scan->firstOnly = std::ranges::none_of(instruction.writes, [&](Slot slot) { return uses(needed, slot); });
        }
        needed.insert(needed.end(), instruction.reads.begin(), instruction.reads.end());
    }
}

template <class Visit>
void forEachGoal(const std::vector<Goal>& goals, const Visit& visit) {
    for (const Goal& goal : goals) {
        visit(goal);
        if (const auto* absent = std::get_if<AbsentGoal>(&goal.kind)) forEachGoal(absent->goals, visit);
    }
}

class SearchPlanner {
public:
    SearchPlanner(RulePlan& plan, RuleGoals goals, const RuleContext& context, TableCatalogue& catalogue)
        : plan_(plan), goals_(std::move(goals)), context_(context), catalogue_(catalogue) {}

    void run() {
        for (Goal& goal : goals_.body) {
            if (auto* read = std::get_if<ReadGoal>(&goal.kind)) describe(*read, goal);
        }
        const Goal* driver = findDriver();
        plan_.maintenance = maintenanceWith(driver);
        if (plan_.maintenance == Maintenance::Incremental) projectIgnoredColumns();
        listTables(driver);
        simplifyCounts();
        plan_.whole = order({.delta = driver});
        for (const Goal* goal : changingReads()) {
            const auto& read = std::get<ReadGoal>(goal->kind);
            if (plan_.maintenance != Maintenance::Incremental && !read.cyclic) continue;
            plan_.deltaRules.push_back({read.table, read.negated, read.cyclic, read.givesHead, order({.delta = goal})});
        }
        planSealAndCare();
    }

private:
    template <class Visit>
    void forAllGoals(const Visit& visit) const {
        for (const auto* goals : {&goals_.body, &goals_.finish, &goals_.inner}) forEachGoal(*goals, visit);
    }

    bool changes(const Goal& goal) const {
        const auto* read = std::get_if<ReadGoal>(&goal.kind);
        return read && (read->cyclic || catalogue_.planOf(read->table).retention != Retention::Static);
    }

    std::vector<const Goal*> changingReads() const {
        std::vector<const Goal*> reads;
        for (const Goal& goal : goals_.body) {
            if (changes(goal)) reads.push_back(&goal);
        }
        return reads;
    }

    void describe(ReadGoal& read, const Goal& goal) {
        read.cyclic = context_.stratum.contains(read.table);
        read.givesHead = !plan_.keepsRows && !read.cyclic && !read.negated && read.table == plan_.target &&
                         std::ranges::equal(goal.operands, plan_.head);
        plan_.cyclic = plan_.cyclic || read.cyclic;
        plan_.keepsRows = plan_.keepsRows || read.givesHead;
    }

    /// The transient atom that binds most, if there is one.
    const Goal* findDriver() const {
        const Goal* best = nullptr;
        const auto bindings = [](const Goal* goal) {
            return std::ranges::count_if(goal->operands, &Operand::has_value);
        };
        for (const Goal* goal : changingReads()) {
            const auto& read = std::get<ReadGoal>(goal->kind);
            if (!read.negated && catalogue_.planOf(read.table).transient && (!best || bindings(goal) > bindings(best)))
                best = goal;
        }
        return best;
    }

    Maintenance maintenanceWith(const Goal* driver) {
        bool readsTick = false;
        std::size_t reads = 0;
        forAllGoals([&](const Goal& goal) {
            const auto* call = std::get_if<CallGoal>(&goal.kind);
            readsTick = readsTick || (call && call->builtIn == BuiltIn::TickNumber);
            plan_.costly = plan_.costly || (call && isCryptographic(call->builtIn));
            reads += changes(goal) ? 1 : 0;
        });
        if (driver) return Maintenance::OnInput;
        if (context_.once || readsTick) return Maintenance::EveryTick;
        // One change can renumber every fact. A read within a seal or a negated pattern cannot be a delta atom.
        const bool numbers = std::ranges::count(plan_.aggregates, AggregateKind::Index, &AggregatePlan::kind) > 0;
        if (!numbers && !plan_.seal && reads == changingReads().size() && reads <= mostDeltas)
            return Maintenance::Incremental;
        return plan_.cyclic ? Maintenance::EveryTick : Maintenance::Recomputed;
    }

    /// In `a(x), !b(x, _)` only the first `b` for an `x` and the last one matter, and so in `a(x), b(x, _)`. Reading a
    /// table of just the `x` makes the others cost one count each, and not a search.
    void projectIgnoredColumns() {
        std::map<Slot, int> mentions;
        for (const Slot slot : plan_.head) ++mentions[slot];
        for (const Slot slot : constantSlots(plan_)) ++mentions[slot];
        forAllGoals([&](const Goal& goal) {
            for (const Operand& operand : goal.operands) {
                if (operand) ++mentions[*operand];
            }
        });
        const bool joins = plan_.aggregates.empty() && changingReads().size() > 1;
        for (Goal& goal : goals_.body) {
            auto* read = std::get_if<ReadGoal>(&goal.kind);
            if (!changes(goal) || read->cyclic || (!read->negated && !joins)) continue;
            Columns columns;
            std::vector<Operand> operands;
            for (std::size_t column = 0; column < goal.operands.size(); ++column) {
                if (!goal.operands[column] || mentions[*goal.operands[column]] == 1) continue;
                columns.push_back(column);
                operands.push_back(goal.operands[column]);
            }
            if (operands.size() == goal.operands.size()) continue;
            read->table = catalogue_.projectionOf(read->table, columns, plan_);
            goal.operands = std::move(operands);
        }
    }

    void listTables(const Goal* driver) {
        for (const Goal* goal : changingReads()) {
            const auto& read = std::get<ReadGoal>(goal->kind);
            if (!read.negated && !read.cyclic) plan_.triggers.push_back(read.table);
        }
        forAllGoals([&](const Goal& goal) {
            if (changes(goal) && (isMaterialised(plan_.maintenance) || &goal == driver))
                plan_.inputs.push_back(std::get<ReadGoal>(goal.kind).table);
        });
    }

    /// Whether two matches always differ in one of these slots.
    bool tellMatchesApart(const Slots& slots) const {
        return std::ranges::all_of(goals_.body, [&](const Goal& goal) {
            const auto* call = std::get_if<CallGoal>(&goal.kind);
            const auto* read = std::get_if<ReadGoal>(&goal.kind);
            if ((!read || read->negated) && (!call || signatureOf(call->builtIn).functional)) return true;
            return std::ranges::all_of(goal.operands, [&](const Operand& operand) {
                return operand && (uses(slots, *operand) || plan_.slots[*operand].constant);
            });
        });
    }

    void simplifyCounts() {
        for (AggregatePlan& aggregate : plan_.aggregates) {
            Slots counted = plan_.group;
            counted.insert(counted.end(), aggregate.operands.begin(), aggregate.operands.end());
            if (aggregate.kind == AggregateKind::Count && tellMatchesApart(counted))
                aggregate.kind = AggregateKind::CountMatches;
        }
        plan_.headsAreDistinct = !plan_.aggregates.empty() || tellMatchesApart(plan_.head);
    }

    void append(Instructions& instructions, const std::vector<Goal>& goals, OrderOptions options) {
        std::ranges::move(orderGoals(goals, bound_, catalogue_, options), std::back_inserter(instructions));
    }

    Instructions order(OrderOptions options) {
        bound_ = constantSlots(plan_);
        Instructions instructions;
        append(instructions, goals_.body, options);
        append(instructions, goals_.finish, {.careful = options.careful});
        // A materialised rule must find a match again to retract it, so every order has to find them all.
        if (!options.careful && plan_.maintenance != Maintenance::Incremental && plan_.aggregates.empty() &&
            !plan_.seal)
            markExistenceTests(instructions, plan_.head);
        return instructions;
    }

    void planSealAndCare() {
        if (plan_.seal) append(plan_.seal->inner, goals_.inner, {});
        if (!hasArithmetic(*plan_.rule)) return;
        plan_.careful.push_back(order({.careful = true}));
        if (!plan_.seal) return;
        Instructions throughSeal = plan_.careful.front();
        append(throughSeal, goals_.inner, {.careful = true});
        plan_.careful.push_back(std::move(throughSeal));
    }

    RulePlan& plan_;
    RuleGoals goals_;
    const RuleContext& context_;
    TableCatalogue& catalogue_;
    /// After the instructions that were ordered last.
    std::set<Slot> bound_;
};

}  // namespace

void planSearches(RulePlan& plan, RuleGoals goals, const RuleContext& context, TableCatalogue& catalogue) {
    plan.position = context.position;
    plan.target = context.target;
    SearchPlanner(plan, std::move(goals), context, catalogue).run();
}

}  // namespace perdix::engine
