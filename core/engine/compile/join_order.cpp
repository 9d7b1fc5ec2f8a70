#include "core/engine/compile/join_order.h"

#include <algorithm>
#include <stdexcept>
#include <tuple>

#include "core/language/overloaded.h"

namespace perdix::engine {
namespace {

/// What to do first.
enum class Urgency : std::uint8_t {
    Forced,
    Test,
    Calculation,
    SingleRead,
    /// Packing or unpacking one takes a trip through the heap.
    Tuple,
    Delta,
    KeyedRead,
    CostlyCall,
    FullRead,
    Generator,
    NotReady,
};

/// A guess at a table's size, smallest first.
enum class Volume : std::uint8_t { Transient, Kept, Static, Growing };

Volume volumeOf(const TablePlan& table) {
    if (table.transient) return Volume::Transient;
    if (table.retention == Retention::Static) return Volume::Static;
    return table.retention == Retention::Persisted ? Volume::Growing : Volume::Kept;
}

class Orderer {
public:
    Orderer(std::set<Slot>& bound, TableCatalogue& catalogue, OrderOptions options)
        : bound_(bound), catalogue_(catalogue), options_(options) {}

    Instructions order(const std::vector<Goal>& goals) {
        std::vector<const Goal*> waiting;
        waiting.reserve(goals.size());
        for (const Goal& goal : goals) waiting.push_back(&goal);
        Instructions instructions;
        while (!waiting.empty()) {
            const auto best = std::ranges::min_element(waiting, {}, [this](const Goal* goal) { return rank(*goal); });
            if (urgencyOf(**best) == Urgency::NotReady)
                throw std::logic_error("a checked rule has an unbound variable");
            current_ = {};
            const Goal& goal = **best;
            std::visit([&](const auto& kind) { current_.action = lower(kind, goal); }, goal.kind);
            instructions.push_back(std::move(current_));
            waiting.erase(best);
        }
        return instructions;
    }

private:
    bool isBound(const Operand& operand) const { return operand && bound_.contains(*operand); }

    bool firstAreBound(const Goal& goal, std::size_t count) const {
        return std::ranges::all_of(std::span(goal.operands).first(count),
                                   [this](const Operand& one) { return isBound(one); });
    }

    std::ptrdiff_t countBound(const Goal& goal) const {
        return std::ranges::count_if(goal.operands, [this](const Operand& one) { return isBound(one); });
    }

    bool bindsNothing(const Goal& goal) const {
        return std::ranges::all_of(goal.operands, [this](const Operand& one) { return !one || isBound(one); });
    }

    Urgency urgencyOfRead(const ReadGoal& read, const Goal& goal) const {
        if (&goal == options_.delta) return Urgency::Delta;
        if (read.negated) return bindsNothing(goal) ? Urgency::Test : Urgency::NotReady;
        if (options_.careful) return Urgency::Forced;
        if (bindsNothing(goal)) return Urgency::Test;
        const std::optional<Columns> key = catalogue_.keyOf(read.table);
        if (key && std::ranges::all_of(*key, [&](std::size_t column) { return isBound(goal.operands[column]); }))
            return Urgency::SingleRead;
        return countBound(goal) > 0 ? Urgency::KeyedRead : Urgency::FullRead;
    }

    /// Finding `k` from `k + 1` turns a scan into a lookup.
    bool canSolve(const CalculateGoal& calculate, const Goal& goal) const {
        return !options_.careful && !calculate.total &&
               (calculate.op == Operator::Add || calculate.op == Operator::Subtract) && isBound(goal.operands[2]) &&
               countBound(goal) == 2 && std::ranges::all_of(goal.operands, &Operand::has_value);
    }

    Urgency urgencyOfCall(const CallGoal& call, const Goal& goal) const {
        if (!firstAreBound(goal, call.inputs)) return Urgency::NotReady;
        if (isCryptographic(call.builtIn)) return Urgency::CostlyCall;
        return signatureOf(call.builtIn).functional || isBound(goal.operands.back()) ? Urgency::Test
                                                                                     : Urgency::Generator;
    }

    Urgency urgencyOf(const Goal& goal) const {
        const std::size_t count = goal.operands.size();
        const auto when = [](bool ready, Urgency urgency) { return ready ? urgency : Urgency::NotReady; };
        // In the careful order, whatever can bind a slot without risk does so before a calculation can poison it.
        const Urgency calculation = options_.careful ? Urgency::Generator : Urgency::Calculation;
        return std::visit(language::Overloaded{
                              [&](const ReadGoal& read) { return urgencyOfRead(read, goal); },
                              [&](const CallGoal& call) { return urgencyOfCall(call, goal); },
                              [&](const EquateGoal&) { return when(countBound(goal) > 0, Urgency::Test); },
                              [&](const CalculateGoal& calculate) {
                                  return when(firstAreBound(goal, 2) || canSolve(calculate, goal), calculation);
                              },
                              [&](const FunctionGoal&) { return when(firstAreBound(goal, count - 1), calculation); },
                              [&](const SetGoal&) { return when(firstAreBound(goal, count - 1), Urgency::Test); },
                              [&](const TupleGoal&) {
                                  return when(isBound(goal.operands.back()) || firstAreBound(goal, count - 1),
                                              Urgency::Tuple);
                              },
                              [&](const auto&) { return when(firstAreBound(goal, count), Urgency::Test); },
                          },
                          goal.kind);
    }

    std::tuple<Urgency, Volume, std::ptrdiff_t> rank(const Goal& goal) const {
        const auto* read = std::get_if<ReadGoal>(&goal.kind);
        const bool calculates = std::holds_alternative<CalculateGoal>(goal.kind);
        if (!read) return {urgencyOf(goal), Volume::Transient, calculates ? 1 : 0};
        return {urgencyOf(goal), volumeOf(catalogue_.planOf(read->table)), -countBound(goal)};
    }

    Slot input(const Operand& operand) { return current_.reads.emplace_back(*operand); }

    Slots inputs(const Goal& goal, std::size_t count) {
        Slots slots;
        for (const Operand& operand : std::span(goal.operands).first(count)) slots.push_back(input(operand));
        return slots;
    }

    std::optional<Output> output(const Operand& operand) {
        if (!operand) return std::nullopt;
        const bool compare = !bound_.insert(*operand).second;
        if (!compare) {
            current_.writes.push_back(*operand);
        } else if (std::ranges::count(current_.writes, *operand) == 0) {
            current_.reads.push_back(*operand);
        }
        return Output{*operand, compare};
    }

    using Action = decltype(Instruction::action);

    Stance stanceOf(const ReadGoal& read, const Goal& goal) const {
        const bool earlier = options_.delta && &goal < options_.delta;
        if (read.cyclic) return earlier ? Stance::CyclicEarlier : Stance::CyclicLater;
        return earlier ? Stance::Earlier : Stance::Later;
    }

    Action lower(const ReadGoal& read, const Goal& goal) {
        const bool isDelta = &goal == options_.delta;
        Scan scan{.table = read.table, .stance = stanceOf(read, goal), .givesHead = read.givesHead};
        Columns keyColumns;
        for (std::size_t column = 0; column < goal.operands.size() && !isDelta; ++column) {
            if (!isBound(goal.operands[column])) continue;
            keyColumns.push_back(column);
            scan.key.push_back(input(goal.operands[column]));
        }
        if (isDelta) {
            scan.access = Access::Delta;
        } else if (keyColumns.size() == goal.operands.size()) {
            scan.access = Access::Exact;
            scan.negated = read.negated;
            return scan;
        } else if (!keyColumns.empty() || bindsNothing(goal)) {
            // Even without a key, an index finds a first row without wading through the dead.
            scan.access = Access::Indexed;
            scan.index = catalogue_.indexOn(scan.table, keyColumns);
        }
        for (std::size_t column = 0; column < goal.operands.size(); ++column) {
            if (const std::optional<Output> to = output(goal.operands[column])) scan.columns.emplace_back(column, *to);
        }
        if (read.negated && !isDelta) return Absent{{Instruction{std::move(scan)}}};
        return scan;
    }

    Action lower(const CalculateGoal& calculate, const Goal& goal) {
        const Operand& left = goal.operands[0];
        const Operand& right = goal.operands[1];
        const Operand& result = goal.operands[2];
        const auto step = [this](Operator op, const Operand& first, const Operand& second, const Operand& to,
                                 OnFault onFault) {
            return Calculate{op, input(first), input(second), *output(to), onFault};
        };
        if (firstAreBound(goal, 2))
            return step(calculate.op, left, right, result, calculate.total ? OnFault::GiveZero : OnFault::Report);
        const bool adds = calculate.op == Operator::Add;
        if (isBound(right))
            return step(adds ? Operator::Subtract : Operator::Add, result, right, left, OnFault::NoMatch);
        return step(Operator::Subtract, adds ? result : left, adds ? left : result, right, OnFault::NoMatch);
    }

    Action lower(const FunctionGoal& call, const Goal& goal) {
        return Apply{call.function, inputs(goal, goal.operands.size() - 1), *output(goal.operands.back())};
    }

    Action lower(const CompareGoal& compare, const Goal& goal) {
        return Compare{compare.comparator, input(goal.operands[0]), input(goal.operands[1])};
    }

    Action lower(const EquateGoal& /*kind*/, const Goal& goal) {
        const std::size_t known = isBound(goal.operands[0]) ? 0 : 1;
        return Copy{input(goal.operands[known]), *output(goal.operands[1 - known])};
    }

    Action lower(const SetGoal& /*kind*/, const Goal& goal) {
        return Pack{inputs(goal, goal.operands.size() - 1), *output(goal.operands.back())};
    }

    Action lower(const TupleGoal& /*kind*/, const Goal& goal) {
        const std::size_t count = goal.operands.size() - 1;
        if (firstAreBound(goal, count)) return lower(SetGoal{}, goal);
        Unpack unpack{input(goal.operands.back()), {}};
        for (const Operand& item : std::span(goal.operands).first(count)) unpack.items.push_back(output(item));
        return unpack;
    }

    Action lower(const CallGoal& call, const Goal& goal) {
        return Call{call.builtIn, inputs(goal, call.inputs),
                    call.inputs < goal.operands.size() ? output(goal.operands.back()) : std::nullopt};
    }

    Action lower(const AbsentGoal& absent, const Goal& goal) {
        inputs(goal, goal.operands.size());
        std::set<Slot> boundInside = bound_;
        return Absent{orderGoals(absent.goals, boundInside, catalogue_, {})};
    }

    std::set<Slot>& bound_;
    TableCatalogue& catalogue_;
    OrderOptions options_;
    Instruction current_;
};

}  // namespace

bool isCryptographic(BuiltIn builtIn) {
    using enum BuiltIn;
    return builtIn == Hash || builtIn == Sign || builtIn == Verify || builtIn == VerifyBy || builtIn == Encrypt ||
           builtIn == Decrypt;
}

Instructions orderGoals(const std::vector<Goal>& goals, std::set<Slot>& bound, TableCatalogue& catalogue,
                        OrderOptions options) {
    return Orderer(bound, catalogue, options).order(goals);
}

}  // namespace perdix::engine
