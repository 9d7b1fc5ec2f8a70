#include "core/engine/aggregator.h"

#include <algorithm>
#include <numeric>

#include "core/engine/matcher.h"

namespace perdix {

Aggregator::Aggregator(Frame& frame, Store& store)
    : frame_(frame),
      store_(store),
      aggregates_(frame.plan.aggregates),
      groups_(frame.plan.group.size()),
      buffer_(frame.plan.group.size()) {
    for (const AggregatePlan& aggregate : aggregates_) {
        folds_.push_back({{}, Table(aggregate.operands.size() + 1), {}});
        buffer_.resize(std::max(buffer_.size(), aggregate.operands.size() + 1));
    }
}

void Aggregator::reset() {
    groups_.clear();
    for (Fold& state : folds_) {
        state.totals.clear();
        state.seen.clear();
        state.members.clear();
    }
}

void Aggregator::add() {
    const RowNumber known = groups_.size();
    const RowNumber group = groups_.insert(frame_.gather(frame_.plan.group, buffer_.data()));
    const bool isFirst = group == known;
    const bool isChosen = isFirst || isLeastChoice(group);
    for (std::size_t i = 0; i < folds_.size(); ++i) fold(aggregates_[i], folds_[i], group, isFirst, isChosen);
}

bool Aggregator::isLeastChoice(RowNumber group) const {
    for (std::size_t i = 0; i < folds_.size(); ++i) {
        if (aggregates_[i].kind != AggregateKind::Choose) continue;
        const Slot operand = aggregates_[i].operands.front();
        const auto order =
            store_.compare(frame_.words[operand], static_cast<Word>(folds_[i].totals[group]), frame_.kindOf(operand));
        if (std::is_neq(order)) return std::is_lt(order);
    }
    return false;
}

bool Aggregator::isNew(const AggregatePlan& aggregate, Fold& state, RowNumber group) {
    buffer_.front() = group;
    frame_.gather(aggregate.operands, &buffer_[1]);
    const RowNumber known = state.seen.size();
    return state.seen.insert({buffer_.data(), state.seen.width()}) == known;
}

void Aggregator::fold(const AggregatePlan& aggregate, Fold& state, RowNumber group, bool isFirst, bool isChosen) {
    if (isFirst) state.totals.push_back(0);
    Total& total = state.totals[group];
    const auto operand = [&] { return static_cast<std::int64_t>(frame_.words[aggregate.operands.front()]); };
    const auto order = [&] {
        return store_.compare(static_cast<Word>(operand()), static_cast<Word>(total), frame_.kindOf(aggregate.result));
    };
    switch (aggregate.kind) {
    case AggregateKind::CountMatches: ++total; break;
    case AggregateKind::Count: total += isNew(aggregate, state, group) ? 1 : 0; break;
    case AggregateKind::Sum: total += operand(); break;
    case AggregateKind::Min: total = isFirst || std::is_lt(order()) ? operand() : total; break;
    case AggregateKind::Max: total = isFirst || std::is_gt(order()) ? operand() : total; break;
    case AggregateKind::Choose: total = isChosen ? operand() : total; break;
    case AggregateKind::Cert:
        if (isFirst) state.members.emplace_back();
        if (isNew(aggregate, state, group))
            state.members[group].push_back(frame_.valueOf(aggregate.operands.front(), store_));
        break;
    case AggregateKind::Index:
    case AggregateKind::Seal: break;
    }
}

void Aggregator::finish() {
    const auto comesFirst = [&](RowNumber left, RowNumber right) {
        for (std::size_t column = 0; column < groups_.width(); ++column) {
            const auto order =
                store_.compare(groups_[left][column], groups_[right][column], frame_.kindOf(frame_.plan.group[column]));
            if (std::is_neq(order)) return std::is_lt(order);
        }
        return false;
    };
    for (std::size_t i = 0; i < folds_.size(); ++i) {
        Fold& state = folds_[i];
        for (std::size_t group = 0; group < state.members.size(); ++group) {
            state.totals[group] = store_.wordOf(makeSet(std::move(state.members[group])));
        }
        if (aggregates_[i].kind != AggregateKind::Index) continue;
        std::vector<RowNumber> sorted(groups_.size());
        std::iota(sorted.begin(), sorted.end(), 0);
        std::ranges::sort(sorted, comesFirst);
        for (std::size_t position = 0; position < sorted.size(); ++position) state.totals[sorted[position]] = position;
    }
}

void Aggregator::load(RowNumber group) {
    for (std::size_t column = 0; column < groups_.width(); ++column)
        frame_.words[frame_.plan.group[column]] = groups_[group][column];
    for (std::size_t i = 0; i < folds_.size(); ++i) {
        const Total total = folds_[i].totals[group];
        if (total != static_cast<std::int64_t>(total)) throw ArithmeticFault::Overflow;
        frame_.words[aggregates_[i].result] = static_cast<Word>(total);
    }
}

}  // namespace perdix
