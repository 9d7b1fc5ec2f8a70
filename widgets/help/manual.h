// The pages of `docs`, which are built in. A place in them is written as in a link: `guide/trace.md#facts`. With `#:`
// and a text, it is the first place on the page that has this text.
#pragma once

#include <QString>
#include <optional>
#include <vector>

namespace perdix::widgets {

struct ManualEntry {
    QString place;
    QString title;
    /// For a page, its part of the manual. For a section, the title of its page.
    QString group;
};

/// Its Markdown. Unset if there is no such page.
std::optional<QString> readManualPage(const QString& page);
/// In the order of the index.
std::vector<ManualEntry> manualContents();
/// The sections that have all the words. Those that have them in their heading come first.
std::vector<ManualEntry> searchManual(const QString& words);
/// What follows the `#` in a link to this heading.
QString anchorOf(const QString& heading);

}  // namespace perdix::widgets
