#include "core/engine/evaluate/folds.h"

#include <absl/container/btree_map.h>
#include <absl/container/inlined_vector.h>

#include <cstring>
#include <numeric>

#include "core/engine/evaluate/pipe.h"

namespace perdix {
namespace {

/// The group's slots, and then the operands.
Slots memberSlots(const AggregatePlan& plan, const Frame& frame) {
    Slots slots = frame.plan.group;
    slots.insert(slots.end(), plan.operands.begin(), plan.operands.end());
    return slots;
}

class SumFold final : public Fold {
public:
    SumFold(const AggregatePlan& plan, Frame& frame) : plan_(plan), frame_(frame) {}

    std::size_t stateWords() const override { return sizeof(Total) / sizeof(Word); }

    void add(Word* state, bool /*isFirst*/) override {
        const Total total =
            totalIn(state) + (Total{frame_.integer(plan_.operands.front())} * static_cast<int>(frame_.direction));
        std::memcpy(state, &total, sizeof total);
    }

    void conclude(const Word* state) override {
        const Total total = totalIn(state);
        if (total != static_cast<std::int64_t>(total)) throw ArithmeticFault::Overflow;
        frame_.words[plan_.results.front()] = static_cast<Word>(total);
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
    Frame& frame_;
};

/// `count` and `cert`. The state is the number of distinct values.
class DistinctFold final : public Fold {
public:
    DistinctFold(const AggregatePlan& plan, Frame& frame)
        : plan_(plan),
          frame_(frame),
          kinds_(frame.kindsOf(memberSlots(plan, frame))),
          member_(memberSlots(plan, frame), frame),
          group_(frame.plan.group, frame),
          members_(kinds_.size(), 1, {groupColumns()}) {}

    std::size_t stateWords() const override { return 1; }

    void add(Word* state, bool /*isFirst*/) override {
        const RowNumber row = members_.insert(member_());
        Word& matches = *members_.extras(row);
        if (frame_.direction == Direction::Gain) {
            *state += matches++ == 0 ? 1 : 0;
        } else if (--matches == 0) {
            --*state;
            members_.bury(row);
        }
    }

    void conclude(const Word* state) override {
        frame_.words[plan_.results.front()] = plan_.kind == AggregateKind::Cert ? setOfGroup() : *state;
    }

    void reset(bool /*mustTakeBack*/) override { members_.clear(); }
    void tidy() override { members_.compactIfWorthwhile(); }
    void markValues() override { frame_.store.markValues(members_, kinds_); }

private:
    Columns groupColumns() const {
        Columns columns(frame_.plan.group.size());
        std::iota(columns.begin(), columns.end(), 0);
        return columns;
    }

    Word setOfGroup() {
        const Row group = group_();
        items_.clear();
        for (RowNumber row = members_.firstCandidate(0, group); row != noRow; row = members_.nextCandidate(0, row)) {
            if (std::ranges::equal(group, members_[row].first(group.size())))
                items_.push_back(members_[row][group.size()]);
        }
        return frame_.store.setOf(items_, kinds_[group.size()]);
    }

    const AggregatePlan& plan_;
    Frame& frame_;
    std::vector<TypeKind> kinds_;
    Gather<anyWidth> member_;
    Gather<anyWidth> group_;
    /// Each with its number of matches.
    Table members_;
    std::vector<Word> items_;
};

/// `min`, `max` and `choose`. While matches only come, the state is the best operands so far. Where they may also go,
/// all are kept in order, and the best is the first of its group.
class ExtremeFold final : public Fold {
public:
    ExtremeFold(const AggregatePlan& plan, Frame& frame)
        : plan_(plan),
          frame_(frame),
          groupWidth_(frame.plan.group.size()),
          kinds_(frame.kindsOf(memberSlots(plan, frame))),
          operands_(plan.operands, frame),
          member_(memberSlots(plan, frame), frame),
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
        for (const Slot result : plan_.results) frame_.words[result] = *state++;
    }

    bool canTakeBack() const override { return isRanking_; }

    void reset(bool mustTakeBack) override {
        ranking_.clear();
        isRanking_ = mustTakeBack;
    }

    // The state needs no marks: between ticks it equals the results, which the Aggregator keeps.
    void markValues() override {
        for (const auto& [member, matches] : ranking_) {
            for (std::size_t i = 0; i < member.size(); ++i) {
                if (livesInHeap(kinds_[i])) frame_.store.heap.mark(member[i]);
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
            const auto order = frame_.store.compare(left[i], right[i], kinds_[groupWidth_ + i]);
            if (std::is_neq(order)) return std::is_gt(order) == (plan_.kind == AggregateKind::Max);
        }
        return false;
    }

    void rank() {
        const Row member = member_();
        const auto entry = ranking_.try_emplace(Member(member.begin(), member.end()), 0).first;
        entry->second += static_cast<int>(frame_.direction);
        if (entry->second == 0) ranking_.erase(entry);
    }

    const AggregatePlan& plan_;
    Frame& frame_;
    std::size_t groupWidth_;
    std::vector<TypeKind> kinds_;
    Gather<anyWidth> operands_;
    Gather<anyWidth> member_;
    bool isRanking_ = false;
    /// Each with its number of matches.
    absl::btree_map<Member, std::int64_t, Order> ranking_;
};

}  // namespace

std::unique_ptr<Fold> makeFold(const AggregatePlan& plan, Frame& frame) {
    switch (plan.kind) {
    case AggregateKind::Sum: return std::make_unique<SumFold>(plan, frame);
    case AggregateKind::Count:
    case AggregateKind::Cert: return std::make_unique<DistinctFold>(plan, frame);
    case AggregateKind::Min:
    case AggregateKind::Max:
    case AggregateKind::Choose: return std::make_unique<ExtremeFold>(plan, frame);
    case AggregateKind::CountMatches:
    case AggregateKind::Index:
    case AggregateKind::Seal: break;
    }
    return nullptr;
}

}  // namespace perdix
