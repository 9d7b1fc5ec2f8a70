#include "core/engine/store/store.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/engine/interruption.h"
#include "core/engine/rule_failure.h"

namespace perdix::engine {
namespace {

std::string complaintAbout(Limit limit, const Limits& limits) {
    if (limit == Limit::Memory) return limits.memoryComplaint();
    return fmt::format(fmt::runtime(limit == Limit::Facts ? "gives more than {} facts in one tick{}"
                                                          : "looks at more than {} million rows in one tick{}"),
                       limits[limit], limitHint(limit));
}

}  // namespace

Word Store::setOf(std::vector<Word>& items, TypeKind kind) {
    Poller poller;
    std::ranges::sort(items, [&](Word left, Word right) {
        poller.step();
        return std::is_lt(compare(left, right, kind));
    });
    items.erase(std::unique(items.begin(), items.end()), items.end());
    writer.begin(TypeKind::Set);
    for (const Word item : items) writer.add(item, kind);
    return writer.finish();
}

void Store::markValues(const Table& table, const std::vector<TypeKind>& columns) {
    for (std::size_t column = 0; column < columns.size(); ++column) {
        if (!livesInHeap(columns[column])) continue;
        for (RowNumber row = 0; row < table.size(); ++row) {
            if ((table.marks(row) & deadRow) == 0) heap.mark(table[row][column]);
        }
    }
}

void Store::fail(const Rule& rule, language::ArithmeticFault fault) {
    const auto isOfRule = [&](const Diagnostic& one) { return one.range.begin == rule.range.begin; };
    if (std::ranges::any_of(skippedMatches, isOfRule)) return;
    const std::string message = fmt::format("the rule for `{}` {}", rule.head.name, describe(fault));
    if (!skipsFailedMatches) throw RuleFailure(rule.range, message);
    skippedMatches.push_back({Severity::Warning, rule.range, message});
}

void Store::fail(const Rule& rule, PastLimit past) const {
    throw LimitFailure(rule.range,
                       fmt::format("the rule for `{}` {}", rule.head.name, complaintAbout(past.limit, limits)));
}

}  // namespace perdix::engine
