#include "widgets/trace/fact_tables.h"

#include <algorithm>

#include "widgets/common/text.h"

namespace perdix::widgets {
namespace {

/// Unset if the fact has no part in the moment. The row's fact and cells are left to fill in.
std::optional<FactRow> fateOf(const std::vector<TickSpan>& spans, const NodeMoment& moment) {
    const auto firstHeld = [&](TickSpan ticks) -> std::optional<Tick> {
        const auto span = std::ranges::lower_bound(spans, ticks.first, {}, &TickSpan::last);
        if (span == spans.end() || span->first > ticks.last) return std::nullopt;
        return std::max(span->first, ticks.first);
    };
    const auto [first, last] = *moment.ticks;
    const bool before = first > 0 && firstHeld({first - 1, first - 1});
    const std::optional<Tick> during = firstHeld({first, last});
    if (firstHeld({last, last}))
        return FactRow{.change = moment.marksChanges && !before ? FactChange::Added : FactChange::None,
                       .tick = *during};
    if (!moment.marksChanges) return std::nullopt;
    if (before) return FactRow{.change = FactChange::Removed, .tick = first - 1};
    if (during) return FactRow{.change = FactChange::Passing, .tick = *during};
    return std::nullopt;
}

FactTable emptyTableFor(const Fact& fact, const Trace& trace, NodeId node) {
    const CheckedProgram& program = trace.executable->program();
    const std::optional<ComponentId> component = trace.executable->deployment()[node].component;
    const std::optional<RelationId> id = component ? program.findRelation(*component, fact.relation) : std::nullopt;
    // A relation of the program may hide a seal's marker that has the same name, and other columns.
    const bool named = id && program.relations[*id].arity() == fact.values.size();
    FactTable table{toQString(fact.relation)};
    for (std::size_t column = 0; column < fact.values.size(); ++column) {
        table.columns << (named ? toQString(program.relations[*id].attributes[column].name)
                                : QString::number(column + 1));
        table.widths.push_back(static_cast<int>(table.columns.last().size()));
    }
    return table;
}

}  // namespace

NodeMoment momentAt(const Trace& trace, NodeId node, std::size_t step) {
    const std::vector<TickRecord>& ticks = trace.nodes[node].ticks;
    const auto own = std::ranges::equal_range(ticks, step, {}, &TickRecord::step);
    if (own.end() == ticks.begin()) return {node};
    const auto last = static_cast<Tick>(own.end() - ticks.begin() - 1);
    return {node, TickSpan{own.empty() ? last : last + 1 - own.size(), last}, !own.empty()};
}

NodeFacts factsOf(const Trace& trace, const NodeMoment& moment, const QStringList& words) {
    NodeFacts facts{moment};
    if (!moment.ticks) return facts;
    for (const auto& [fact, spans] : trace.nodes[moment.node].spans) {
        std::optional<FactRow> row = fateOf(spans, moment);
        if (!row) continue;
        const QString relation = toQString(fact.relation);
        if (!words.isEmpty() && !containsAny(relation, words)) {
            facts.hasMore = true;
            continue;
        }
        if (facts.tables.empty() || facts.tables.back().relation != relation ||
            facts.tables.back().widths.size() != fact.values.size())
            facts.tables.push_back(emptyTableFor(fact, trace, moment.node));
        FactTable& table = facts.tables.back();
        row->fact = fact;
        for (std::size_t column = 0; column < fact.values.size(); ++column) {
            row->cells << toQString(toString(fact.values[column]));
            table.widths[column] = std::max(table.widths[column], static_cast<int>(row->cells.last().size()));
        }
        table.rows.push_back(std::move(*row));
    }
    return facts;
}

}  // namespace perdix::widgets
