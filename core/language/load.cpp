#include "core/language/load.h"

#include <utility>

#include "core/language/check/bare_words.h"
#include "core/language/check/checker.h"
#include "core/language/files.h"
#include "core/language/included_files.h"
#include "core/language/provenance.h"

namespace perdix {
namespace {

Outcome<ProgramPtr> finishLoading(const SourcePtr& source, language::ParsedProgram parsed, const Limits& limits) {
    if (parsed.program.components.empty() && parsed.diagnostics.empty()) {
        addError(parsed.diagnostics, {source, 0, 0}, "the program has no component; start one with `.component NAME`");
    }
    Outcome<CheckedProgram> checked = language::checkProgram(std::move(parsed), limits);
    if (!checked.value) return {std::nullopt, std::move(checked.diagnostics)};
    // This is no part of the checker, since that also runs on the rules that steps generate.
    language::warnOfBareWords(*checked.value, checked.diagnostics);
    sortByPlace(checked.diagnostics);
    limits.keepFirstDiagnostics(checked.diagnostics);
    language::assignUids(*checked.value);
    return {std::make_shared<const CheckedProgram>(std::move(*checked.value)), std::move(checked.diagnostics)};
}

}  // namespace

Outcome<ProgramPtr> loadProgram(const SourcePtr& source, const Limits& limits, const ParameterSettings& settings) {
    return finishLoading(source, language::parseProgram(source, limits, {}, settings), limits);
}

Outcome<ProgramPtr> loadProgram(const SourcePtr& source, const Limits& limits) {
    return loadProgram(source, limits, {});
}

Outcome<ProgramPtr> language::loadWithIncludes(const SourcePtr& source, IncludedFiles& files) {
    const Limits limits = defaultLimits();
    ParsedProgram parsed = parseProgram(source, limits, files);
    files = std::exchange(parsed.included, {});
    return finishLoading(source, std::move(parsed), limits);
}

Outcome<ProgramPtr> language::loadWithin(const IncludeFence& fence, const SourcePtr& source) {
    const Limits limits = defaultLimits();
    return finishLoading(source, parseProgram(source, limits, {}, {}, &fence), limits);
}

Outcome<ProgramPtr> loadProgramFile(const std::filesystem::path& path, const Limits& limits) {
    return loadProgramFile(path, limits, {});
}

Outcome<ProgramPtr> loadProgramFile(const std::filesystem::path& path, const Limits& limits,
                                    const ParameterSettings& settings) {
    Outcome<SourcePtr> source = language::readSource(path, limits);
    if (!source.value) return {std::nullopt, std::move(source.diagnostics)};
    Outcome<ProgramPtr> program = loadProgram(*source.value, limits, settings);
    program.diagnostics.insert(program.diagnostics.begin(), source.diagnostics.begin(), source.diagnostics.end());
    return program;
}

Outcome<ProgramPtr> loadProgram(const SourcePtr& source) {
    return loadProgram(source, defaultLimits());
}

Outcome<ProgramPtr> loadProgramFile(const std::filesystem::path& path) {
    return loadProgramFile(path, defaultLimits());
}

}  // namespace perdix
