#include "core/engine/evaluate/recursion.h"

#include <algorithm>

namespace perdix::engine {
namespace {

bool isWiped(const Ledger& table) {
    return table.plan().retention == Retention::Wiped;
}

}  // namespace

Recursion::Recursion(std::vector<RuleRunner*> rules, const std::vector<TableId>& tables, Store& store)
    : rules_(std::move(rules)) {
    parts_.reserve(tables.size());
    for (const TableId id : tables) parts_.push_back({id, store.tables[id], {}});
}

void Recursion::run(bool fromScratch) {
    for (Part& part : parts_) part.rowsSeen = 0;
    // A cyclic rule has no match while its stratum is empty, so after a fresh start the rounds find all there is.
    if (!fromScratch && !isWiped(parts_.front().table)) {
        for (RuleRunner* rule : rules_) rule->followInputs(Direction::Loss);
        spread(Direction::Loss);
        for (RuleRunner* rule : rules_)
            isMaterialised(rule->plan().maintenance) ? rule->followInputs(Direction::Gain) : rule->deriveAll();
    }
    spread(Direction::Gain);
    std::ranges::for_each(rules_, &RuleRunner::judgeFault);
}

void Recursion::spread(Direction direction) {
    for (Part& part : parts_) {
        for (const RowNumber row : part.table.touched()) part.table.nominate(row);
    }
    while (true) {
        for (Part& part : parts_) findFrontier(part, direction);
        if (std::ranges::all_of(parts_, [](const Part& part) { return part.frontier.empty(); })) return;
        for (const Part& part : parts_) {
            if (part.frontier.empty()) continue;
            for (RuleRunner* rule : rules_) rule->followRound(direction, part.id, part.frontier);
        }
        for (Part& part : parts_) {
            for (const RowNumber row : part.frontier) part.table.rows.marks(row) ^= mark::beforeRound;
        }
    }
}

void Recursion::findFrontier(Part& part, Direction direction) {
    Ledger& table = part.table;
    part.frontier.clear();
    if (isWiped(table)) {
        for (; part.rowsSeen < table.rows.size(); ++part.rowsSeen) {
            table.rows.marks(part.rowsSeen) |= mark::afterRound;
            part.frontier.push_back(part.rowsSeen);
        }
        return;
    }
    for (const RowNumber row : table.nominees) {
        Marks& marks = table.rows.marks(row);
        marks &= ~mark::nominated;
        const bool isIn = (marks & mark::afterRound) != 0;
        const bool flips = direction == Direction::Loss
                               ? isIn && !table.hasOutsideSupport(row)
                               : !isIn && (table.hasOutsideSupport(row) || table.hasCyclicSupport(row));
        if (!flips) continue;
        marks ^= mark::afterRound;
        part.frontier.push_back(row);
    }
    table.nominees.clear();
}

}  // namespace perdix::engine
