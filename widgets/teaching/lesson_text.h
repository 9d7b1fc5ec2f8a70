// The markup of a lesson's text: `code`, *terms*, **bold**, lists, and [[controls]].
#pragma once

#include <QString>
#include <optional>
#include <string_view>
#include <vector>

namespace perdix::widgets {

/// `[[Verify]]`, or `[[the leader's card|leader/Partition by id]]`.
struct ControlName {
    /// A component, or the title of a pane or a card. Empty for the whole window.
    QString scope;
    QString target;

    bool operator==(const ControlName&) const = default;
};

/// HTML, in the colours of the current theme. Each control is a link, and so is each term that the glossary has.
QString lessonMarkup(std::string_view text);
std::vector<ControlName> controlsNamedIn(std::string_view text);

/// One of these two is set for each link.
std::optional<ControlName> controlOfLink(const QString& link);
std::optional<QString> manualPageOfLink(const QString& link);

}  // namespace perdix::widgets
