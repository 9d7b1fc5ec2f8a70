// Runs instructions as nested loops. It is a template so that the action for each match is inlined into them.
#pragma once

#include <algorithm>
#include <array>
#include <limits>

#include "core/engine/builtin_calls.h"
#include "core/language/limits.h"

namespace perdix {

/// A calculation failed. The caller knows whether that is an error yet; see BodyPlan.
enum class ArithmeticFault : std::uint8_t { Overflow, DivisionByZero };

/// Throws ArithmeticFault.
inline std::int64_t calculate(Operator op, std::int64_t left, std::int64_t right) {
    std::int64_t result = 0;
    bool overflow = false;
    if (op == Operator::Add) {
        overflow = __builtin_add_overflow(left, right, &result);
    } else if (op == Operator::Subtract) {
        overflow = __builtin_sub_overflow(left, right, &result);
    } else if (op == Operator::Multiply) {
        overflow = __builtin_mul_overflow(left, right, &result);
    } else if (right == 0) {
        throw ArithmeticFault::DivisionByZero;
    } else if (right == -1) {
        overflow = op == Operator::Divide && __builtin_sub_overflow(0, left, &result);
    } else {
        result = op == Operator::Divide ? left / right : left % right;
    }
    if (overflow) throw ArithmeticFault::Overflow;
    return result;
}

inline bool satisfies(std::strong_ordering order, Comparator comparator) {
    switch (comparator) {
    case Comparator::NotEqual: return std::is_neq(order);
    case Comparator::Less: return std::is_lt(order);
    case Comparator::LessOrEqual: return std::is_lteq(order);
    case Comparator::Greater: return std::is_gt(order);
    case Comparator::GreaterOrEqual: return std::is_gteq(order);
    case Comparator::Bind:
    case Comparator::Equal: break;
    }
    return std::is_eq(order);
}

/// Ends the search at the first match.
struct StopAtMatch {
    bool operator()() const { return false; }
};

enum class OnFault : std::uint8_t {
    Throw,
    /// Passes over all that needed the failed result, and throws the fault only on reaching a match.
    PutOff,
    /// A failed calculation is no match.
    Skip,
};

/// `onMatch` returns whether to go on.
template <class OnMatch, OnFault onFault = OnFault::Throw>
class Matcher {
    static constexpr bool careful = onFault == OnFault::PutOff;

public:
    Matcher(const Instructions& instructions, Frame& frame, Store& store, OnMatch onMatch)
        : first_(instructions.data()),
          end_(first_ + instructions.size()),
          frame_(frame),
          store_(store),
          onMatch_(std::move(onMatch)) {}

    /// False if `onMatch` ended it. Throws ArithmeticFault.
    bool run() { return from(first_); }

private:
    bool from(const Instruction* at) {
        if (at == end_) {
            if (careful && fault_) throw ArithmeticFault(*fault_);
            return onMatch_();
        }
        if constexpr (careful) {
            const auto isSpoilt = [this](Slot slot) { return std::ranges::count(spoilt_, slot) > 0; };
            if (std::ranges::any_of(at->reads, isSpoilt)) return passOver(at, *fault_);
        }
        return std::visit([&](const auto& action) { return execute(action, at); }, at->action);
    }

    bool passOver(const Instruction* at, ArithmeticFault fault) {
        if (onFault == OnFault::Skip) return true;
        const std::optional<ArithmeticFault> earlier = std::exchange(fault_, fault);
        spoilt_.insert(spoilt_.end(), at->writes.begin(), at->writes.end());
        const bool goOn = from(at + 1);
        spoilt_.resize(spoilt_.size() - at->writes.size());
        fault_ = earlier;
        return goOn;
    }

    bool onlyIf(bool holds, const Instruction* at) { return !holds || from(at + 1); }

    bool bindRow(const Scan& scan, Row row) {
        return std::ranges::all_of(scan.columns,
                                   [&](const auto& column) { return frame_.put(column.second, row[column.first]); });
    }

    /// Apart, so that its buffer is not on the stack once for each atom of the body.
    [[gnu::noinline]] RowNumber lookUp(const Scan& scan, Table& table) {
        std::array<Word, limits::attributes> buffer;
        const Row key = frame_.gather(scan.key, buffer.data());
        return scan.access == Access::Exact ? table.find(key) : table.firstCandidate(scan.index, key);
    }

    bool execute(const Scan& scan, const Instruction* at) {
        Table& table = store_.tables[scan.table];
        if (scan.access == Access::Exact) return onlyIf(lookUp(scan, table) != noRow, at);
        const bool indexed = scan.access == Access::Indexed;
        RowRange rows{0, table.size()};
        if (indexed) rows = {lookUp(scan, table), noRow};
        if (scan.access == Access::NewRows) rows = store_.newRows[scan.table];
        for (RowNumber row = rows.begin; row != rows.end;
             row = indexed ? table.nextCandidate(scan.index, row) : row + 1) {
            if (!bindRow(scan, table[row])) continue;
            if (!from(at + 1)) return false;
            if (scan.firstOnly) break;
        }
        return true;
    }

    std::int64_t integer(Slot slot) const { return static_cast<std::int64_t>(frame_.words[slot]); }

    bool execute(const Calculate& step, const Instruction* at) {
        std::int64_t result = 0;
        try {
            result = calculate(step.op, integer(step.left), integer(step.right));
        } catch (ArithmeticFault fault) {
            if (step.total) return onlyIf(frame_.put(step.result, 0), at);
            if (onFault == OnFault::Throw) throw;
            return passOver(at, fault);
        }
        return onlyIf(frame_.put(step.result, static_cast<Word>(result)), at);
    }

    bool execute(const Compare& step, const Instruction* at) {
        const auto order = store_.compare(frame_.words[step.left], frame_.words[step.right], frame_.kindOf(step.left));
        return onlyIf(satisfies(order, step.comparator), at);
    }

    bool execute(const Copy& step, const Instruction* at) {
        return onlyIf(frame_.put(step.to, frame_.words[step.from]), at);
    }
    bool execute(const Pack& step, const Instruction* at) { return onlyIf(pack(step, frame_, store_), at); }
    bool execute(const Unpack& step, const Instruction* at) { return onlyIf(unpack(step, frame_, store_), at); }

    bool execute(const Absent& step, const Instruction* at) {
        bool absent = false;
        try {
            absent = Matcher<StopAtMatch>(step.instructions, frame_, store_, {}).run();
        } catch (ArithmeticFault fault) {
            if (onFault == OnFault::Throw) throw;
            return passOver(at, fault);
        }
        return onlyIf(absent, at);
    }

    bool execute(const Call& call, const Instruction* at) {
        const auto offer = [&](Word word) { return onlyIf(!call.result || frame_.put(*call.result, word), at); };
        if (call.builtIn == BuiltIn::Client) {
            return std::ranges::all_of(store_.deployment.clients(), [&](NodeId client) { return offer(client.index); });
        }
        if (call.builtIn == BuiltIn::Element)
            return std::ranges::all_of(elementsOf(frame_.words[call.inputs[0]], store_), offer);
        if (call.builtIn == BuiltIn::PartitionsOf)
            return std::ranges::all_of(partitionsOf(frame_.words[call.inputs[0]], store_), offer);
        if (call.builtIn != BuiltIn::Range) return onlyIf(callFunction(call, frame_, store_), at);
        const std::int64_t low = integer(call.inputs[0]);
        const std::int64_t high = integer(call.inputs[1]);
        if (call.result && call.result->compare)
            return onlyIf(low <= integer(call.result->slot) && integer(call.result->slot) < high, at);
        for (std::int64_t number = low; number < high; ++number) {
            if (!offer(static_cast<Word>(number))) return false;
        }
        return true;
    }

    const Instruction* first_;
    const Instruction* end_;
    Frame& frame_;
    Store& store_;
    OnMatch onMatch_;
    std::optional<ArithmeticFault> fault_;
    Slots spoilt_;
};

}  // namespace perdix
