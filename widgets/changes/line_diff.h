#pragma once

#include <QString>
#include <cstdint>
#include <vector>

namespace perdix::widgets {

enum class Change : std::uint8_t {
    None,
    /// The other text has it not: it is gone, or new.
    Unmatched,
    /// The other text has it elsewhere.
    Moved,
    /// No line, but room for one of the other text.
    Gap,
    /// Stands for several unchanged lines.
    Fold,
};

struct DiffLine {
    Change change = Change::Gap;
    QString text;
    /// From 1; 0 for a gap or a fold.
    int number = 0;
};

/// Both sides have as many lines, and equal lines stand side by side.
struct LineDiff {
    std::vector<DiffLine> before;
    std::vector<DiffLine> after;
};

/// Anchors on the lines that each text has once, as patience diff does.
LineDiff diffLines(const QString& before, const QString& after);
/// Folds unchanged stretches, but for the lines next to a change and those that start with `landmark`.
LineDiff foldUnchanged(const LineDiff& diff, const QString& landmark);

}  // namespace perdix::widgets
