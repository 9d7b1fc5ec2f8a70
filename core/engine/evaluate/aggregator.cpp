#include "core/engine/evaluate/aggregator.h"

#include <algorithm>
#include <bit>
#include <utility>

#include "core/engine/evaluate/conclusion_pipes.h"
#include "core/language/limits.h"

namespace perdix::engine {
namespace {

constexpr Marks published = mark::holds;

}  // namespace

Aggregator::Aggregator(Registers& registers, Pipe& conclusion)
    : registers_(registers),
      conclusion_(conclusion),
      groupKinds_(registers.kindsOf(registers.plan.group)),
      groups_(groupKinds_.size(), layOutFolds()),
      groupLimit_(registers_.store.limits[Limit::Facts]) {
    intake_ = withWidth(groupKinds_.size(), [this](auto width) {
        Gather<width> group(registers_.plan.group, registers_);
        return makePipe(
            [this, group]() mutable {
                ++registers_.operations.lookups;
                take(group());
                return true;
            },
            [this, group]() mutable { return groups_.prefetchRow(group()); });
    });
}

/// Gives the number of a group's extra words.
std::size_t Aggregator::layOutFolds() {
    for (const AggregatePlan& plan : registers_.plan.aggregates) {
        results_.insert(results_.end(), plan.results.begin(), plan.results.end());
        if (plan.kind == AggregateKind::CountMatches) counts_.push_back(plan.results.front());
        if (plan.kind == AggregateKind::Index) indexes_.push_back(plan.results.front());
    }
    std::size_t words = 1 + results_.size();
    for (const AggregatePlan& plan : registers_.plan.aggregates) {
        if (std::unique_ptr<Fold> fold = makeFold(plan, registers_))
            words += folds_.emplace_back(PlacedFold{std::move(fold), words}).fold->stateWords();
    }
    return words;
}

void Aggregator::sortChanged() {
    std::ranges::sort(changed_, [this](RowNumber left, RowNumber right) {
        for (std::size_t column = 0; column < groupKinds_.size(); ++column) {
            if (groups_[left][column] != groups_[right][column])
                return std::is_lt(
                    registers_.store.compare(groups_[left][column], groups_[right][column], groupKinds_[column]));
        }
        return false;
    });
}

std::uint64_t Aggregator::publish() {
    // A rule with `index<>` always starts from scratch, so all its groups have changed.
    if (!indexes_.empty()) sortChanged();
    // A changed group costs about as much as a kept fact, and a comparison in sorting as much as a row.
    registers_.operations.keptFacts += changed_.size();
    if (!indexes_.empty()) registers_.operations.rows += changed_.size() * std::bit_width(changed_.size());
    for (std::size_t position = 0; position < changed_.size(); ++position) publish(changed_[position], position);
    changed_.clear();
    groups_.compactIfWorthwhile();
    groupLimit_ = groups_.size() + registers_.store.limits[Limit::Facts];
    for (const PlacedFold& placed : folds_) placed.fold->tidy();
    return std::exchange(conclusions_, 0);
}

inline void Aggregator::publish(RowNumber group, std::size_t position) {
    const Word* cell = groups_[group].data();
    for (const Slot slot : registers_.plan.group) registers_.words[slot] = *cell++;
    Word* extras = groups_.extras(group);
    Word* lastResults = extras + 1;
    const bool wasPublished = (groups_.marks(group) & published) != 0;
    if (*extras == 0) {
        if (wasPublished) conclude(Direction::Loss, lastResults);
        return groups_.bury(group);
    }
    groups_.marks(group) = published;

    for (const Slot slot : counts_) registers_.words[slot] = *extras;
    for (const Slot slot : indexes_) registers_.words[slot] = position;
    try {
        for (const PlacedFold& placed : folds_) placed.fold->conclude(extras + placed.offset);
    } catch (ArithmeticFault fault) {
        // If the node goes on, the group gives no fact until its sum is in range again.
        registers_.store.fail(*registers_.plan.rule, fault);
        groups_.marks(group) = 0;
        if (wasPublished) conclude(Direction::Loss, lastResults);
        return;
    }
    // The last results and the new ones change places, so that the registers have those to retract.
    bool differ = false;
    for (std::size_t i = 0; i < results_.size(); ++i) {
        differ = differ || lastResults[i] != registers_.words[results_[i]];
        std::swap(lastResults[i], registers_.words[results_[i]]);
    }
    if (wasPublished && !differ) return;
    if (wasPublished) {
        registers_.direction = Direction::Loss;
        ++conclusions_;
        conclusion_.run();
    }
    conclude(Direction::Gain, lastResults);
}

inline void Aggregator::conclude(Direction direction, const Word* results) {
    for (const Slot slot : results_) registers_.words[slot] = *results++;
    registers_.direction = direction;
    ++conclusions_;
    conclusion_.run();
}

bool Aggregator::canRetract() const {
    return std::ranges::all_of(folds_, [](const PlacedFold& placed) { return placed.fold->canRetract(); });
}

void Aggregator::reset(bool mustRetract) {
    groups_.clear();
    groupLimit_ = registers_.store.limits[Limit::Facts];
    for (const PlacedFold& placed : folds_) placed.fold->reset(mustRetract);
}

void Aggregator::markValues() {
    Store& store = registers_.store;
    store.markValues(groups_, groupKinds_);
    for (std::size_t i = 0; i < results_.size(); ++i) {
        if (!livesInHeap(registers_.kindOf(results_[i]))) continue;
        for (RowNumber group = 0; group < groups_.size(); ++group) {
            if ((groups_.marks(group) & published) != 0) store.heap.mark(groups_.extras(group)[1 + i]);
        }
    }
    for (const PlacedFold& placed : folds_) placed.fold->markValues();
}

}  // namespace perdix::engine
