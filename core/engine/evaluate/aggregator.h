#pragma once

#include "core/engine/evaluate/folds.h"
#include "core/engine/evaluate/pipe.h"

namespace perdix::engine {

/// Groups one rule's matches as they come and go, and concludes again for the groups that they changed.
class Aggregator {
public:
    Aggregator(Registers& registers, Pipe& conclusion);

    /// Takes the match in the registers, or retracts it. Throws PastLimit.
    Pipe& intake() { return *intake_; }
    /// The same for a compiled rule. If that has other aggregates than `count<*>` and `index<>`, it must first put the
    /// group and their operands into the registers.
    template <class Cells>
    [[gnu::always_inline]] void take(const Cells& group) {
        add(groups_.insert(group));
    }
    bool hasChanges() const { return !changed_.empty(); }
    /// Withdraws each changed group's last conclusion, and draws its new one. Gives the number of both. Throws
    /// ArithmeticFault.
    std::uint64_t publish();

    bool canRetract() const;
    /// Forgets all groups, and retracts nothing.
    void reset(bool mustRetract);
    void markValues();

private:
    struct PlacedFold {
        std::unique_ptr<Fold> fold;
        /// Of its state, among a group's extra words.
        std::size_t offset;
    };

    std::size_t layOutFolds();
    void add(RowNumber group);
    void sortChanged();
    void publish(RowNumber group, std::size_t position);
    void conclude(Direction direction, const Word* results);

    Registers& registers_;
    Pipe& conclusion_;
    std::vector<TypeKind> groupKinds_;
    Slots results_;
    Slots counts_;
    Slots indexes_;
    std::vector<PlacedFold> folds_;
    /// A group's extra words are its number of matches, its published results, and the folds' states.
    Table groups_;
    RowNumber groupLimit_;
    std::vector<RowNumber> changed_;
    std::uint64_t conclusions_ = 0;
    PipePtr intake_;
};

inline void Aggregator::add(RowNumber group) {
    if ((groups_.marks(group) & mark::touched) == 0) {
        if (group >= groupLimit_) registers_.store.effort.pass(Limit::Facts);
        groups_.marks(group) |= mark::touched;
        changed_.push_back(group);
    }
    Word* extras = groups_.extras(group);
    const bool isFirst = *extras == 0;
    *extras += static_cast<Word>(registers_.direction);
    for (const PlacedFold& placed : folds_) placed.fold->add(extras + placed.offset, isFirst);
}

}  // namespace perdix::engine
