#include "core/verify/used_reductions.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace perdix::verification {

void UsedReductions::noteClass(std::string peers) {
    note(ReductionKind::Symmetry);
    classes_.insert(std::move(peers));
}

void UsedReductions::add(const UsedReductions& more) {
    kinds_ |= more.kinds_;
    hasAddedRuns_ = hasAddedRuns_ || more.hasAddedRuns_;
    classes_.insert(more.classes_.begin(), more.classes_.end());
}

std::vector<UsedReduction> UsedReductions::describe() const {
    const char* ties = hasAddedRuns_ ? " Ties between them were broken in every way, also in ways that no real run "
                                       "takes. So more may be untested than this report lists."
                                     : "";
    std::vector<UsedReduction> all{
        {ReductionKind::Symmetry,
         fmt::format("Nodes that differ only by name count as alike: {}.{}", fmt::join(classes_, "; "), ties)},
        {ReductionKind::OneByOne, "Messages that have nothing to do with each other are taken one by one."},
        {ReductionKind::NoEffect, "Messages, firings and facts that can no longer have an effect are dropped."},
        {ReductionKind::AlikeMessages, "Messages that can only have the same effect count as copies of one."},
        {ReductionKind::Subsumption, "A state is skipped if another is the same but has more in flight."},
        {ReductionKind::PartialOrder, "Moves that do not affect each other are tried in one order only."},
        {ReductionKind::Postponing, "A move that no other node can notice waits until its node next does more."},
    };
    std::erase_if(all, [this](const UsedReduction& one) { return (kinds_ & bitOf(one.kind)) == 0; });
    return all;
}

}  // namespace perdix::verification
