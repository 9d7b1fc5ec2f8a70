#include "core/engine/route_search.h"

#include <algorithm>

#include "core/engine/compile/join_order.h"
#include "core/engine/evaluate/pipe.h"
#include "core/engine/plan_queries.h"

namespace perdix::engine {
namespace {

/// A match so far.
struct Branch {
    IdVector<Slot, Symbol> slots;
    MessageCondition condition;
};
using Branches = std::vector<Branch>;

class SymbolicSearch {
public:
    SymbolicSearch(const RulePlan& rule, const SymbolicRow& source, Store& store, std::int64_t& stepsLeft)
        : rule_(rule), source_(source), store_(store), stepsLeft_(stepsLeft), registers_(rule, store) {}

    std::optional<std::vector<SymbolicRow>> heads() {
        Branch start{{}, source_.condition};
        for (const Word constant : registers_.words) start.slots.add(constant);
        std::vector<SymbolicRow> heads;
        for (const Branch& match : search(rule_.whole, start)) {
            SymbolicRow& head = heads.emplace_back(SymbolicRow{{}, match.condition});
            for (const Slot slot : rule_.head) head.cells.push_back(match.slots[slot]);
        }
        return hasGivenUp_ ? std::nullopt : std::optional(std::move(heads));
    }

private:
    Branches search(const Instructions& instructions, const Branch& start) {
        Branches branches{start};
        for (const Instruction& instruction : instructions) {
            for (const Branch& branch : std::exchange(branches, {})) {
                std::ranges::move(follow(instruction, branch), std::back_inserter(branches));
                if (hasGivenUp_ || --stepsLeft_ < 0 || branches.size() > mostRoutes) return giveUp();
            }
        }
        return branches;
    }

    Branches giveUp() {
        hasGivenUp_ = true;
        return {};
    }

    Branches follow(const Instruction& instruction, Branch branch) {
        if (const auto* scan = std::get_if<Scan>(&instruction.action)) return follow(*scan, branch);
        if (const auto* absent = std::get_if<Absent>(&instruction.action))
            return unless(branch, [&](const Branch& inner) { return search(absent->instructions, inner); });
        const auto isConstant = [&](Slot slot) { return std::holds_alternative<Word>(branch.slots[slot]); };
        if (std::ranges::all_of(instruction.reads, isConstant)) return evaluate(instruction, branch);
        if (const auto* copy = std::get_if<Copy>(&instruction.action))
            return put(branch, copy->to, branch.slots[copy->from]) ? Branches{branch} : Branches();
        if (const auto* compare = std::get_if<Compare>(&instruction.action)) return follow(*compare, branch);
        if (const auto* call = std::get_if<Call>(&instruction.action)) return follow(*call, branch);
        return giveUp();
    }

    Branches follow(const Scan& scan, const Branch& branch) {
        if (scan.table == sourceOf(rule_)) return matchesOf(scan, branch, {source_.cells});
        const Ledger& table = store_.tables[scan.table];
        if (table.plan().retention != Retention::Static || table.rows.size() > mostRoutes) return giveUp();
        std::vector<std::vector<Symbol>> rows;
        for (RowNumber row = 0; row < table.rows.size(); ++row) {
            if ((table.rows.marks(row) & mark::holds) != 0)
                rows.emplace_back(table.rows[row].begin(), table.rows[row].end());
        }
        const auto positive = [&](const Branch& from) { return matchesOf(scan, from, rows); };
        return scan.negated ? unless(branch, positive) : positive(branch);
    }

    Branches matchesOf(const Scan& scan, const Branch& from, const std::vector<std::vector<Symbol>>& rows) {
        stepsLeft_ -= std::ssize(rows);
        Branches matches;
        for (const std::vector<Symbol>& row : rows) {
            Branch branch = from;
            bool fits = true;
            for (std::size_t column = 0; scan.access == Access::Exact && column < row.size(); ++column)
                fits = fits && equate(branch, branch.slots[scan.key[column]], row[column]);
            for (const auto& [column, output] : scan.columns) fits = fits && put(branch, output, row[column]);
            if (fits) matches.push_back(std::move(branch));
        }
        return matches;
    }

    Branches follow(const Compare& step, const Branch& branch) {
        const auto ifEqual = [&](Branch from) {
            return equate(from, from.slots[step.left], from.slots[step.right]) ? Branches{from} : Branches();
        };
        if (step.comparator == Comparator::NotEqual) return unless(branch, ifEqual);
        return step.comparator == Comparator::Equal ? ifEqual(branch) : giveUp();
    }

    Branches follow(const Call& call, Branch branch) {
        if (call.builtIn != BuiltIn::Partition || !call.result || call.result->compare) return giveUp();
        const Symbol& address = branch.slots[call.inputs[0]];
        const auto* key = std::get_if<MessageColumn>(&branch.slots[call.inputs[1]]);
        if (!key || std::holds_alternative<OwnerSymbol>(address)) return giveUp();
        const auto* column = std::get_if<MessageColumn>(&address);
        branch.slots[call.result->slot] =
            column ? OwnerSymbol{*column, *key} : OwnerSymbol{std::get<Word>(address), *key};
        return {branch};
    }

    /// The branch, for the messages for which `find` has no match.
    template <class Find>
    Branches unless(Branch branch, const Find& find) {
        for (const Branch& match : find(Branch{branch.slots, {}})) {
            if (!match.condition.excluded.empty() || branch.condition.excluded.size() == mostConditions)
                return giveUp();
            branch.condition.excluded.push_back(match.condition.required);
        }
        return branch.condition.contradicts(branch.condition) ? Branches() : Branches{branch};
    }

    /// The engine runs an instruction that reads only constants.
    Branches evaluate(const Instruction& instruction, const Branch& branch) {
        const auto* call = std::get_if<Call>(&instruction.action);
        if (call && isCryptographic(call->builtIn)) return giveUp();
        for (const Slot slot : instruction.reads) registers_.words[slot] = std::get<Word>(branch.slots[slot]);
        Branches matches;
        const PipePtr collect = makePipe([&] {
            Branch& match = matches.emplace_back(branch);
            for (const Slot slot : instruction.writes) match.slots[slot] = registers_.words[slot];
            return matches.size() <= mostRoutes;
        });
        const Instructions only{instruction};
        try {
            Pipeline(only, registers_, *collect).run();
        } catch (const PastLimit&) {
            return giveUp();
        }
        stepsLeft_ -= std::ssize(matches);
        return registers_.fault ? giveUp() : matches;
    }

    bool put(Branch& branch, Output output, Symbol symbol) {
        if (output.compare) return equate(branch, branch.slots[output.slot], symbol);
        branch.slots[output.slot] = symbol;
        return true;
    }

    /// False if the two cannot be equal.
    bool equate(Branch& branch, Symbol left, Symbol right) {
        if (left == right) return true;
        if (std::holds_alternative<Word>(left)) std::swap(left, right);
        const auto* constant = std::get_if<Word>(&right);
        const auto* column = std::get_if<MessageColumn>(&left);
        if (constant && column)
            return branch.condition.required.try_emplace(column->position, *constant).first->second == *constant;
        if (!std::holds_alternative<Word>(left)) giveUp();
        return false;
    }

    const RulePlan& rule_;
    const SymbolicRow& source_;
    Store& store_;
    std::int64_t& stepsLeft_;
    Registers registers_;
    bool hasGivenUp_ = false;
};

}  // namespace

bool MessageCondition::contradicts(const MessageCondition& other) const {
    const auto isAtOdds = [&](const auto& pair) {
        const auto found = other.required.find(pair.first);
        return found != other.required.end() && found->second != pair.second;
    };
    const auto excludes = [](const MessageCondition& one, const Words& words) {
        return std::ranges::any_of(one.excluded, [&](const Words& part) { return std::ranges::includes(words, part); });
    };
    return std::ranges::any_of(required, isAtOdds) || excludes(*this, other.required) || excludes(other, required);
}

std::optional<std::vector<SymbolicRow>> symbolicHeadsOf(const RulePlan& linearRule, const SymbolicRow& source,
                                                        Store& store, std::int64_t& stepsLeft) {
    return SymbolicSearch(linearRule, source, store, stepsLeft).heads();
}

}  // namespace perdix::engine
