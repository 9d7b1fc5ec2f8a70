#include "core/editing/pitfalls.h"

#include <fmt/format.h>

#include "core/analysis/analyses.h"
#include "core/language/spelling.h"
#include "core/language/stable_order.h"

namespace perdix::editing {
namespace {

constexpr auto pitfallSpellings = std::to_array<language::Spelling<PitfallKind>>({
    {PitfallKind::FleetingCount, "fleeting-count"},
    {PitfallKind::EndlessOutput, "endless-output"},
    {PitfallKind::GrowingState, "growing-state"},
    {PitfallKind::OtherMe, "other-me"},
    {PitfallKind::Misspelling, "misspelling"},
    {PitfallKind::Unread, "unread"},
    {PitfallKind::OnlySent, "only-sent"},
});

std::string allowanceOf(const Pitfall& pitfall) {
    return fmt::format("allow: {}", language::spell(pitfallSpellings, pitfall.kind));
}

SourceRange toEndOfLine(SourceRange statement) {
    statement.end = std::min(statement.file->text.find('\n', statement.end), statement.file->text.size());
    return statement;
}

/// One comment may name several.
bool isAllowed(const Pitfall& pitfall) {
    const std::string_view line = toEndOfLine(pitfall.statement).text();
    return line.find(language::spell(pitfallSpellings, pitfall.kind), line.find("allow:")) != std::string_view::npos;
}

}  // namespace

Pitfalls findPitfalls(const Analyses& analyses) {
    const CheckedProgram& program = analyses.program();
    Pitfalls found;
    findNamePitfalls(analyses, found);
    for (const ComponentId component : program.syntax.components.ids()) findStatePitfalls(analyses, component, found);
    std::erase_if(found, [](const Pitfall& one) {
        return !one.statement.known() || !one.warning.range.known() || isAllowed(one);
    });
    language::sortStably(found, {}, [](const Pitfall& one) { return one.warning.range.begin; });
    found.resize(std::min(found.size(), program.limits.sizeOf(Limit::Errors)));
    for (Pitfall& pitfall : found) {
        std::erase_if(pitfall.fixes, [](const Fix& fix) { return fix.replacements.empty(); });
        const std::size_t end = toEndOfLine(pitfall.statement).end;
        pitfall.fixes.push_back({"It is meant so: do not warn of this",
                                 {{{pitfall.statement.file, end, end}, "  # " + allowanceOf(pitfall)}},
                                 true});
    }
    return found;
}

void warnOfPitfalls(const Analyses& analyses, Diagnostics& diagnostics) {
    const Diagnostics known = diagnostics;
    for (Pitfall& pitfall : findPitfalls(analyses)) {
        const SourceRange& place = pitfall.warning.range;
        const auto isThere = [&](const Diagnostic& one) {
            return one.range.file == place.file && one.range.begin == place.begin && one.range.end == place.end;
        };
        if (std::ranges::none_of(known, isThere)) diagnostics.push_back(std::move(pitfall.warning));
    }
}

}  // namespace perdix::editing
