// What the window says of a verdict. All text is plain, with names in backticks.
#pragma once

#include <QStringList>

#include "core/workspace/results.h"
#include "widgets/document/snapshot.h"

namespace perdix::widgets {

enum class Standing : std::uint8_t {
    Pass,
    /// No flaw was found, but the scenario left something untested, or a step was forced or skipped.
    WeakPass,
    Flaw,
    Undecided,
};

struct PropertyText {
    PropertyStatus status = PropertyStatus::Undecided;
    QString text;
};

struct VerdictText {
    Standing standing = Standing::Undecided;
    QString heading;
    QString summary;
    QStringList cautions;
    std::vector<PropertyText> properties;
    QStringList untested;
    QStringList bounds;
    QStringList reductions;
};

VerdictText textOf(const Verification& found, const DocumentSnapshot& checked);
/// A stored verdict has one list of notes, so its properties are among the bounds.
VerdictText textOf(const workspace::StoredVerdict& verdict);
workspace::StoredVerdict recordOf(const Verification& found, const DocumentSnapshot& checked);

}  // namespace perdix::widgets
