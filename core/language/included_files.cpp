#include "core/language/included_files.h"

#include <fmt/format.h>

#include <algorithm>
#include <vector>

#include "core/language/parse/parser.h"
#include "core/language/printer.h"

namespace perdix::language {

IncludedFiles filesIncludedBy(const SourcePtr& source) {
    // Most programs include nothing, and need not be parsed to know it.
    if (source->text.find("include") == std::string::npos) return {};
    return parseProgram(source, defaultLimits()).included;
}

std::string textIndependentOfChanges(const SourcePtr& source, const IncludedFiles& kept) {
    if (kept.empty()) return source->text;
    const IncludedFiles present = filesIncludedBy(source);
    std::vector<std::string> changed;
    for (const auto& [path, text] : kept) {
        if (const auto now = present.find(path); now == present.end() || now->second != text)
            changed.push_back(path.string());
    }
    if (changed.empty()) return source->text;
    IncludedFiles files = kept;
    const Outcome<ProgramPtr> loaded = loadWithIncludes(source, files);
    if (!loaded.value) return source->text;
    // A line end in a file's name would end the comment.
    std::string names = quotedList(changed);
    std::ranges::replace(names, '\n', ' ');
    return fmt::format("# {} {} changed or gone since this version.\n# So what it included is written out here.\n\n{}",
                       names, changed.size() == 1 ? "has" : "have",
                       printProgram(**loaded.value, (*loaded.value)->syntax.notation));
}

}  // namespace perdix::language
