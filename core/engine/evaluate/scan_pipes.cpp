// The pipes that read tables. A later pipe may add rows to the very table that is being read, so they hold row numbers
// and never pointers; the new rows have no marks yet, and so are not seen.
#include <cstring>

#include "core/engine/evaluate/pipe.h"

namespace perdix::engine {
namespace {

struct Binding {
    std::uint32_t column;
    Word* slot;
};

std::vector<Binding> bindingsOf(const Scan& scan, Registers& registers, bool compared) {
    std::vector<Binding> bindings;
    for (const auto& [column, output] : scan.columns) {
        if (output.compare == compared)
            bindings.push_back({static_cast<std::uint32_t>(column), &registers.words[output.slot]});
    }
    return bindings;
}

const Marks& viewOf(const Scan& scan, const Registers& registers) {
    return registers.views[static_cast<std::size_t>(scan.stance)];
}

/// Puts a row's cells into `width` slots, and compares others.
template <std::size_t width>
class Binder {
public:
    Binder(const Scan& scan, Registers& registers)
        : writes_(several<width>(bindingsOf(scan, registers, false))), checks_(bindingsOf(scan, registers, true)) {}

    [[gnu::always_inline]] bool operator()(const Word* cells) const {
        for (const Binding& write : writes_) *write.slot = cells[write.column];
        for (const Binding& check : checks_) {
            if (*check.slot != cells[check.column]) return false;
        }
        return true;
    }

private:
    Several<Binding, width> writes_;
    std::vector<Binding> checks_;
};

/// The usual first atom: its whole row goes into slots that follow each other.
template <std::size_t width>
struct Copier {
    Word* slots;
    std::size_t count;

    bool operator()(const Word* cells) const {
        std::memcpy(slots, cells, (width == anyWidth ? count : width) * sizeof(Word));
        return true;
    }
};

bool isPlainCopy(const Scan& scan) {
    for (std::size_t i = 0; i < scan.columns.size(); ++i) {
        const auto& [column, output] = scan.columns[i];
        if (column != i || output.compare || output.slot.index != scan.columns.front().second.slot.index + i)
            return false;
    }
    return !scan.columns.empty();
}

template <class Bind>
class ScanPipe final : public Pipe {
public:
    ScanPipe(const Scan& scan, Registers& registers, Pipe& next, Bind bind)
        : registers_(registers),
          table_(registers.store.tables[scan.table].rows),
          next_(next),
          bind_(std::move(bind)),
          view_(viewOf(scan, registers)),
          current_(scan.givesHead ? registers.headRow : unusedRow_),
          isDelta_(scan.access == Access::Delta),
          firstOnly_(scan.firstOnly) {}

    bool run() override {
        if (isDelta_ && registers_.deltaRows) {
            const Ledger::Rows& deltaRows = *registers_.deltaRows;
            return visit(deltaRows.size(), 0, [&deltaRows](std::size_t position) { return deltaRows[position]; });
        }
        return visit(table_.size(), view_, [](std::size_t position) { return static_cast<RowNumber>(position); });
    }

    bool prefetch() override { return false; }

private:
    /// Lookups in a large table each wait for memory. A dry run over a block of rows makes those waits overlap.
    template <class RowAt>
    [[gnu::always_inline]] bool visit(std::size_t count, Marks view, const RowAt& rowAt) {
        constexpr std::size_t block = 32;
        registers_.rowsVisited += count;
        for (std::size_t first = 0; first < count; first += block) {
            const std::size_t end = std::min(count, first + block);
            registers_.store.effort.spend(static_cast<std::int64_t>(end - first));
            for (std::size_t ahead = first + 1; ahead < end; ++ahead) {
                if (!takes(rowAt(ahead), view) || !next_.prefetch()) break;
            }
            for (std::size_t position = first; position < end; ++position) {
                if (!takes(rowAt(position), view)) continue;
                current_ = rowAt(position);
                if (!next_.run()) return false;
                if (firstOnly_) return true;
            }
        }
        return true;
    }

    [[gnu::always_inline]] bool takes(RowNumber row, Marks view) const {
        return (table_.marks(row) & view) == view && bind_(table_[row].data());
    }

    Registers& registers_;
    Table& table_;
    Pipe& next_;
    Bind bind_;
    const Marks& view_;
    RowNumber unusedRow_ = noRow;
    RowNumber& current_;
    bool isDelta_;
    bool firstOnly_;
};

template <class Bind>
PipePtr scanPipe(const Scan& scan, Registers& registers, Pipe& next, Bind bind) {
    return std::make_unique<ScanPipe<Bind>>(scan, registers, next, std::move(bind));
}

/// `width` is that of the key.
template <std::size_t width>
PipePtr indexPipe(const Scan& scan, Registers& registers, Pipe& next) {
    Table& table = registers.store.tables[scan.table].rows;
    Gather<width> key(scan.key, registers);
    auto search = [&scan, &registers, &next, &table, key, bind = Binder<anyWidth>(scan, registers)]() mutable {
        const Marks view = viewOf(scan, registers);
        registers.operations.lookups += table.size() > 0 ? 1 : 0;
        for (RowNumber row = table.firstCandidate(scan.index, key()); row != noRow;
             row = table.nextCandidate(scan.index, row)) {
            registers.visitRow();
            if ((table.marks(row) & view) != view || !bind(table[row].data())) continue;
            if (scan.givesHead) registers.headRow = row;
            if (!next.run()) return false;
            if (scan.firstOnly) break;
        }
        return true;
    };
    return makePipe(std::move(search),
                    [&table, index = scan.index, key]() mutable { return table.prefetchCandidates(index, key()); });
}

template <std::size_t width>
PipePtr lookupPipe(const Scan& scan, Registers& registers, Pipe& next) {
    Table& table = registers.store.tables[scan.table].rows;
    const Marks& view = viewOf(scan, registers);
    Gather<width> key(scan.key, registers);
    const auto dryRun = [&table, &next, key]() mutable {
        const bool pays = table.prefetchRow(key());
        return next.prefetch() || pays;
    };
    if (scan.negated) {
        return makePipe(
            [&table, &view, &next, &registers, key]() mutable {
                registers.operations.lookups += table.size() > 0 ? 1 : 0;
                const RowNumber row = table.find(key());
                return (row != noRow && (table.marks(row) & view) != 0) || next.run();
            },
            dryRun);
    }
    return makePipe(
        [&table, &view, &next, &registers, key, givesHead = scan.givesHead]() mutable {
            registers.operations.lookups += table.size() > 0 ? 1 : 0;
            const RowNumber row = table.find(key());
            if (row == noRow || (table.marks(row) & view) != view) return true;
            if (givesHead) registers.headRow = row;
            return next.run();
        },
        dryRun);
}

}  // namespace

PipePtr pipeFor(const Scan& scan, Registers& registers, Pipe& next) {
    if (scan.access == Access::Exact)
        return withWidth(scan.key.size(), [&](auto width) { return lookupPipe<width>(scan, registers, next); });
    if (scan.access == Access::Indexed)
        return withWidth(scan.key.size(), [&](auto width) { return indexPipe<width>(scan, registers, next); });
    return withWidth(bindingsOf(scan, registers, false).size(), [&](auto width) {
        if (!isPlainCopy(scan)) return scanPipe(scan, registers, next, Binder<width>(scan, registers));
        return scanPipe(scan, registers, next,
                        Copier<width>{&registers.words[scan.columns.front().second.slot], scan.columns.size()});
    });
}

}  // namespace perdix::engine
