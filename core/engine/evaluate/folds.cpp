#include "core/engine/evaluate/folds.h"

#include <absl/container/btree_map.h>
#include <absl/container/inlined_vector.h>

#include <bit>
#include <cstring>
#include <numeric>

#include "core/engine/evaluate/pipe.h"

namespace perdix::engine {
namespace {

/// The group's slots, and then the operands.
Slots memberSlots(const AggregatePlan& plan, const Registers& registers) {
    Slots slots = registers.plan.group;
    slots.insert(slots.end(), plan.operands.begin(), plan.operands.end());
    return slots;
}

class SumFold final : public Fold {
public:
    SumFold(const AggregatePlan& plan, Registers& registers) : plan_(plan), registers_(registers) {}

    std::size_t stateWords() const override { return sizeof(Total) / sizeof(Word); }

    void add(Word* state, bool /*isFirst*/) override {
        const Total total = totalIn(state) + (Total{registers_.integer(plan_.operands.front())} *
                                              static_cast<int>(registers_.direction));
        std::memcpy(state, &total, sizeof total);
    }

    void conclude(const Word* state) override {
        const Total total = totalIn(state);
        if (total != static_cast<std::int64_t>(total)) throw ArithmeticFault::Overflow;
        registers_.words[plan_.results.front()] = static_cast<Word>(total);
    }

private:
    /// Wide enough that the order of a sum's terms cannot make it overflow.
    __extension__ using Total = __int128;

    static Total totalIn(const Word* state) {
        Total total = 0;
        std::memcpy(&total, state, sizeof total);
        return total;
    }

    const AggregatePlan& plan_;
    Registers& registers_;
};

/// `count` and `cert`. The state is the number of distinct values, and a bit for each small one. Quorums count
/// addresses, which are small, so they need the table of members only for a value's second match.
class DistinctFold final : public Fold {
public:
    DistinctFold(const AggregatePlan& plan, Registers& registers)
        : plan_(plan),
          registers_(registers),
          kinds_(registers.kindsOf(memberSlots(plan, registers))),
          member_(memberSlots(plan, registers), registers),
          group_(registers.plan.group, registers),
          members_(kinds_.size(), 1, {groupColumns()}),
          usesBits_(plan.operands.size() == 1 && !livesInHeap(kinds_.back())) {}

    std::size_t stateWords() const override { return 2; }

    void add(Word* state, bool /*isFirst*/) override {
        const Word value = registers_.words[plan_.operands.front()];
        const Word bit = usesBits_ && value < std::numeric_limits<Word>::digits ? Word{1} << value : 0;
        const bool gains = registers_.direction == Direction::Gain;
        if (bit != 0 && (gains ? (state[1] & bit) == 0 : !isInTable())) {
            state[1] ^= bit;
        } else if (!countInTable() || bit != 0) {
            return;
        }
        state[0] += static_cast<Word>(registers_.direction);
    }

    void conclude(const Word* state) override {
        registers_.words[plan_.results.front()] = plan_.kind == AggregateKind::Cert ? setOfGroup(state[1]) : *state;
    }

    void reset(bool /*mustRetract*/) override { members_.clear(); }
    void tidy() override { members_.compactIfWorthwhile(); }
    void markValues() override { registers_.store.markValues(members_, kinds_); }

private:
    /// Whether the value has come, or gone.
    bool countInTable() {
        const RowNumber row = members_.insert(member_());
        Word& matches = *members_.extras(row);
        if (registers_.direction == Direction::Gain) return matches++ == 0;
        if (--matches == 0) members_.bury(row);
        return matches == 0;
    }

    bool isInTable() {
        const RowNumber row = members_.size() == 0 ? noRow : members_.find(member_());
        return row != noRow && (members_.marks(row) & deadRow) == 0;
    }

    Columns groupColumns() const {
        Columns columns(registers_.plan.group.size());
        std::iota(columns.begin(), columns.end(), 0);
        return columns;
    }

    Word setOfGroup(Word bits) {
        const Row group = group_();
        items_.clear();
        for (; bits != 0; bits &= bits - 1) items_.push_back(static_cast<Word>(std::countr_zero(bits)));
        for (RowNumber row = members_.firstCandidate(0, group); row != noRow; row = members_.nextCandidate(0, row)) {
            if (std::ranges::equal(group, members_[row].first(group.size())))
                items_.push_back(members_[row][group.size()]);
        }
        return registers_.store.setOf(items_, kinds_[group.size()]);
    }

    const AggregatePlan& plan_;
    Registers& registers_;
    std::vector<TypeKind> kinds_;
    Gather<anyWidth> member_;
    Gather<anyWidth> group_;
    /// Each with its number of matches.
    Table members_;
    bool usesBits_;
    std::vector<Word> items_;
};

/// `min`, `max` and `choose`. While matches only come, the state is the best operands so far. Where they may also go,
/// all are kept in order, and the best is the first of its group.
class ExtremeFold final : public Fold {
public:
    ExtremeFold(const AggregatePlan& plan, Registers& registers)
        : plan_(plan),
          registers_(registers),
          groupWidth_(registers.plan.group.size()),
          kinds_(registers.kindsOf(memberSlots(plan, registers))),
          operands_(plan.operands, registers),
          member_(memberSlots(plan, registers), registers),
          ranking_(Order{this}) {}

    std::size_t stateWords() const override { return plan_.operands.size(); }

    void add(Word* state, bool isFirst) override {
        if (isRanking_) return rank();
        const Row operands = operands_();
        if (isFirst || isBetter(operands.data(), state)) std::ranges::copy(operands, state);
    }

    void conclude(const Word* state) override {
        if (isRanking_) {
            const Row group = member_().first(groupWidth_);
            state = &ranking_.lower_bound(Member(group.begin(), group.end()))->first[groupWidth_];
        }
        for (const Slot result : plan_.results) registers_.words[result] = *state++;
    }

    bool canRetract() const override { return isRanking_; }

    void reset(bool mustRetract) override {
        ranking_.clear();
        isRanking_ = mustRetract;
    }

    // The state needs no marks: between ticks it equals the results, which the Aggregator keeps.
    void markValues() override {
        for (const auto& [member, matches] : ranking_) {
            for (std::size_t i = 0; i < member.size(); ++i) {
                if (livesInHeap(kinds_[i])) registers_.store.heap.mark(member[i]);
            }
        }
    }

private:
    using Member = absl::InlinedVector<Word, 3>;

    /// By group, and then best first. A group alone comes before its members.
    struct Order {
        const ExtremeFold* fold;

        bool operator()(const Member& left, const Member& right) const {
            const std::size_t width = fold->groupWidth_;
            for (std::size_t i = 0; i < width; ++i) {
                if (left[i] != right[i]) return left[i] < right[i];
            }
            if (left.size() == width || right.size() == width) return left.size() < right.size();
            return fold->isBetter(&left[width], &right[width]);
        }
    };

    bool isBetter(const Word* left, const Word* right) const {
        for (std::size_t i = 0; i < plan_.operands.size(); ++i) {
            const auto order = registers_.store.compare(left[i], right[i], kinds_[groupWidth_ + i]);
            if (std::is_neq(order)) return std::is_gt(order) == (plan_.kind == AggregateKind::Max);
        }
        return false;
    }

    void rank() {
        const Row member = member_();
        const auto entry = ranking_.try_emplace(Member(member.begin(), member.end()), 0).first;
        entry->second += static_cast<int>(registers_.direction);
        if (entry->second == 0) ranking_.erase(entry);
    }

    const AggregatePlan& plan_;
    Registers& registers_;
    std::size_t groupWidth_;
    std::vector<TypeKind> kinds_;
    Gather<anyWidth> operands_;
    Gather<anyWidth> member_;
    bool isRanking_ = false;
    /// Each with its number of matches.
    absl::btree_map<Member, std::int64_t, Order> ranking_;
};

}  // namespace

std::unique_ptr<Fold> makeFold(const AggregatePlan& plan, Registers& registers) {
    switch (plan.kind) {
    case AggregateKind::Sum: return std::make_unique<SumFold>(plan, registers);
    case AggregateKind::Count:
    case AggregateKind::Cert: return std::make_unique<DistinctFold>(plan, registers);
    case AggregateKind::Min:
    case AggregateKind::Max:
    case AggregateKind::Choose: return std::make_unique<ExtremeFold>(plan, registers);
    case AggregateKind::CountMatches:
    case AggregateKind::Index:
    case AggregateKind::Seal: break;
    }
    return nullptr;
}

}  // namespace perdix::engine
