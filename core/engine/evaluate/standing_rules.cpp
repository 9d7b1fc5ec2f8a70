#include "core/engine/evaluate/standing_rules.h"

#include <algorithm>

namespace perdix {
namespace {

/// Clearing this many counters takes as long as reading a row.
constexpr std::size_t countersForRow = 8;
/// The guess above cannot see how far a join fans out. One that is off by this factor is not trusted again for long.
constexpr std::uint64_t misjudgement = 32;

}  // namespace

void StandingRules::run(bool afresh) {
    if (afresh) {
        drawAll(false);
        return;
    }
    InputChanges changes;
    for (const RuleRunner* rule : rules_) {
        const InputChanges own = rule->inputChanges();
        changes = {changes.all + own.all, changes.losing + own.losing};
    }
    if (changes.all == 0) return;
    if (changes.losing > 0 && patience_ == 0 && isCheaperAfresh(changes.losing)) {
        const std::uint64_t work = drawAll(false);
        if (work > misjudgement * changes.all) patience_ = misjudgement * work;
        return;
    }
    patience_ -= std::min<std::uint64_t>(patience_, changes.all);
    if (std::ranges::all_of(rules_, &RuleRunner::canUpdate)) {
        std::ranges::for_each(rules_, &RuleRunner::update);
    } else {
        drawAll(true);
    }
}

bool StandingRules::isCheaperAfresh(std::size_t losses) const {
    std::size_t rows = counter_ ? target_.rows.size() / countersForRow : 0;
    for (const RuleRunner* rule : rules_) rows += rule->unchangedRows();
    return rows <= rowsForLoss * losses;
}

std::uint64_t StandingRules::drawAll(bool mustTakeBack) {
    if (counter_) target_.withdrawAll(*counter_);
    std::uint64_t work = 0;
    for (RuleRunner* rule : rules_) {
        const std::uint64_t before = rule->rowsVisited();
        rule->drawAll(mustTakeBack && rule->plan().rhythm == Rhythm::Incremental);
        work += rule->rowsVisited() - before;
    }
    return work;
}

}  // namespace perdix
