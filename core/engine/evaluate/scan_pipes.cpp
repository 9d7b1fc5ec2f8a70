// The pipes that read tables. A later pipe may add rows to the very table that is being read, so they hold row numbers
// and never pointers; the new rows have no marks yet, and so are not seen.
#include "core/engine/evaluate/pipe.h"

namespace perdix {
namespace {

struct Binding {
    std::uint32_t column;
    Word* slot;
};

std::vector<Binding> bindingsOf(const Scan& scan, Frame& frame, bool compared) {
    std::vector<Binding> bindings;
    for (const auto& [column, output] : scan.columns) {
        if (output.compare == compared)
            bindings.push_back({static_cast<std::uint32_t>(column), &frame.words[output.slot]});
    }
    return bindings;
}

const Marks& viewOf(const Scan& scan, const Frame& frame) {
    return frame.views[static_cast<std::size_t>(scan.stance)];
}

/// `width` is the number of slots that it binds.
template <std::size_t width>
class ScanPipe final : public Pipe {
public:
    ScanPipe(const Scan& scan, Frame& frame, Pipe& next)
        : scan_(scan),
          frame_(frame),
          table_(frame.store.tables[scan.table].rows),
          next_(next),
          writes_(several<width>(bindingsOf(scan, frame, false))),
          checks_(bindingsOf(scan, frame, true)),
          key_(scan.key, frame),
          current_(scan.givesHead ? frame.headRow : unusedRow_) {}

    bool run() override {
        const Marks view = viewOf(scan_, frame_);
        if (scan_.access == Access::Indexed) return runIndexed(view);
        if (scan_.access == Access::Seed && frame_.seeds) return runSeeds(*frame_.seeds);
        const RowNumber size = table_.size();
        const bool firstOnly = scan_.firstOnly;
        frame_.rowsVisited += size;
        for (RowNumber row = 0; row < size; ++row) {
            if ((table_.marks(row) & view) != view || !bind(row)) continue;
            if (!next_.run()) return false;
            if (firstOnly) break;
        }
        return true;
    }

private:
    bool runIndexed(Marks view) {
        for (RowNumber row = table_.firstCandidate(scan_.index, key_()); row != noRow;
             row = table_.nextCandidate(scan_.index, row)) {
            ++frame_.rowsVisited;
            if ((table_.marks(row) & view) != view || !bind(row)) continue;
            if (!next_.run()) return false;
            if (scan_.firstOnly) break;
        }
        return true;
    }

    bool runSeeds(const Ledger::Rows& seeds) {
frame_.rowsVisited += seeds.size();
        for (const RowNumber row : seeds) {
            if (!bind(row)) continue;
            if (!next_.run()) return false;
            if (scan_.firstOnly) break;
        }
        return true;
    }

    [[gnu::always_inline]] bool bind(RowNumber row) {
        const Word* cells = table_[row].data();
        for (const Binding& write : writes_) *write.slot = cells[write.column];
        for (const Binding& check : checks_) {
            if (*check.slot != cells[check.column]) return false;
        }
        current_ = row;
        return true;
    }

    const Scan& scan_;
    Frame& frame_;
    Table& table_;
    Pipe& next_;
    Several<Binding, width> writes_;
    std::vector<Binding> checks_;
    Gather<anyWidth> key_;
    RowNumber unusedRow_ = noRow;
    RowNumber& current_;
};

template <std::size_t width>
PipePtr lookupPipe(const Scan& scan, Frame& frame, Pipe& next) {
    Table& table = frame.store.tables[scan.table].rows;
    const Marks& view = viewOf(scan, frame);
    Gather<width> key(scan.key, frame);
    if (scan.negated) {
        return makePipe([&table, &view, &next, key]() mutable {
            const RowNumber row = table.find(key());
            return (row != noRow && (table.marks(row) & view) != 0) || next.run();
        });
    }
    return makePipe([&table, &view, &next, &frame, key, givesHead = scan.givesHead]() mutable {
        const RowNumber row = table.find(key());
        if (row == noRow || (table.marks(row) & view) != view) return true;
        if (givesHead) frame.headRow = row;
        return next.run();
    });
}

}  // namespace

PipePtr pipeFor(const Scan& scan, Frame& frame, Pipe& next) {
    if (scan.access == Access::Exact)
        return withWidth(scan.key.size(), [&](auto width) { return lookupPipe<width>(scan, frame, next); });
    return withWidth(bindingsOf(scan, frame, false).size(),
                     [&](auto width) -> PipePtr { return std::make_unique<ScanPipe<width>>(scan, frame, next); });
}

}  // namespace perdix
