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

}  // namespace perdix::engine
