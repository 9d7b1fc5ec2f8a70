#pragma once

#include "core/engine/store.h"

namespace perdix {

/// Groups one rule's matches, and folds its aggregates.
class Aggregator {
public:
    Aggregator(Frame& frame, Store& store);

    void reset();
    /// Takes the match that is in the frame.
    void add();
    RowNumber groupCount() const { return groups_.size(); }
    /// Call once, after the last match.
    void finish();
    /// Puts a group and its results into the frame. Throws ArithmeticFault.
    void load(RowNumber group);

private:
    /// Wide enough that the order of a sum's terms cannot make it overflow.
    __extension__ using Total = __int128;

    /// The state of one aggregate for all groups.
    struct Fold {
        std::vector<Total> totals;
        /// Rows of a group's number and the operands, for `count` and `cert`.
        Table seen;
        std::vector<std::vector<Value>> members;
    };

    void fold(const AggregatePlan& aggregate, Fold& state, RowNumber group, bool isFirst, bool isChosen);
    bool isLeastChoice(RowNumber group) const;
    bool isNew(const AggregatePlan& aggregate, Fold& state, RowNumber group);

    Frame& frame_;
    Store& store_;
    const std::vector<AggregatePlan>& aggregates_;
    Table groups_;
    std::vector<Fold> folds_;
    std::vector<Word> buffer_;
};

}  // namespace perdix
