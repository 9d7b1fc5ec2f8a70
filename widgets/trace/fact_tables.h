// What one node holds at one moment of a run, as a table for each relation.
#pragma once

#include <QStringList>
#include <vector>

#include "core/simulate/trace.h"

namespace perdix::widgets {

enum class FactChange : std::uint8_t {
    None,
    Added,
    Removed,
    /// It came and went within the ticks that are shown.
    Passing,
};

struct FactRow {
    Fact fact;
    QStringList cells;
    FactChange change = FactChange::None;
    /// A tick at which it holds.
    Tick tick = 0;
};

struct FactTable {
    QString relation;
    QStringList columns;
    /// Of each column's longest text, in characters.
    std::vector<int> widths;
    std::vector<FactRow> rows;
};

struct NodeMoment {
    NodeId node;
    /// Unset if the node has not ticked yet.
    std::optional<TickSpan> ticks;
    /// Whether to mark how the facts differ from those of the tick before.
    bool marksChanges = false;
};

struct NodeFacts {
    NodeMoment moment;
    std::vector<FactTable> tables;
    /// The node has facts that the filter hides.
    bool hasMore = false;
};

/// The node that acts in the step is shown with all the ticks that it takes to settle, and any other with its last.
NodeMoment momentAt(const Trace& trace, NodeId node, std::size_t step);

/// Only relations whose names have one of the words, unless there are none. It reads all facts that the node ever had.
NodeFacts factsOf(const Trace& trace, const NodeMoment& moment, const QStringList& words);

}  // namespace perdix::widgets
