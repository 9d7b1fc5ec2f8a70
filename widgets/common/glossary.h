// The terms of docs/glossary.md, which is built in.
#pragma once

#include <QString>

namespace perdix::widgets {

struct GlossaryEntry {
    /// As the glossary spells it: "Head, body".
    QString title;
    /// With names in backticks.
    QString meaning;
    /// The place in the manual that has more, relative to `docs`.
    QString page;
};

/// In any case, and also in the plural. Null if the glossary lacks it.
const GlossaryEntry* lookUpTerm(const QString& term);
/// The longest term that covers this position of a text. Words such as "point" and "mark" are seldom meant as terms,
/// and do not count.
const GlossaryEntry* termAt(const QString& text, int position);
QString toolTipOf(const GlossaryEntry& entry);

}  // namespace perdix::widgets
