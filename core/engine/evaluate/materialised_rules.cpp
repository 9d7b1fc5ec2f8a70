#include "core/engine/evaluate/materialised_rules.h"

#include <algorithm>

namespace perdix::engine {
namespace {

/// Clearing this many counters takes as long as reading a row.
constexpr std::size_t countersForRow = 8;
/// The guess above cannot see how far a join fans out. One that is off by this factor is not trusted again for long.
constexpr std::uint64_t misjudgement = 32;

}  // namespace

void MaterialisedRules::run(bool fromScratch) {
    if (fromScratch) {
        deriveAll(false);
        return;
    }
    InputChanges changes;
    for (const RuleRunner* rule : rules_) {
        const InputChanges own = rule->inputChanges();
        changes = {changes.all + own.all, changes.losing + own.losing};
    }
    if (changes.all == 0) return;
    if (changes.losing > 0 && patience_ == 0 && isCheaperToRecompute(changes.losing)) {
        const std::uint64_t work = deriveAll(false);
        if (work > misjudgement * changes.all) patience_ = misjudgement * work;
        return;
    }
    patience_ -= std::min<std::uint64_t>(patience_, changes.all);
    if (std::ranges::all_of(rules_, &RuleRunner::canUpdate)) {
        std::ranges::for_each(rules_, &RuleRunner::update);
    } else {
        deriveAll(true);
    }
}

bool MaterialisedRules::isCheaperToRecompute(std::size_t losses) const {
    std::size_t rows = counter_ ? target_.rows.size() / countersForRow : 0;
    for (const RuleRunner* rule : rules_) rows += rule->unchangedRows();
    return rows <= rowsForLoss * losses;
}

std::uint64_t MaterialisedRules::deriveAll(bool mustRetract) {
    if (counter_) target_.withderiveAll(*counter_);
    std::uint64_t work = 0;
    for (RuleRunner* rule : rules_) {
        const std::uint64_t before = rule->rowsVisited();
        rule->deriveAll(mustRetract && rule->plan().maintenance == Maintenance::Incremental);
        work += rule->rowsVisited() - before;
    }
    return work;
}

}  // namespace perdix::engine
