#include "core/language/load.h"

#include "core/language/check/checker.h"
#include "core/language/files.h"
#include "core/language/provenance.h"

namespace perdix {

Outcome<ProgramPtr> loadProgram(const SourcePtr& source, const Limits& limits) {
    language::ParsedProgram parsed = language::parseProgram(source, limits);
    if (parsed.program.components.empty() && parsed.diagnostics.empty()) {
        addError(parsed.diagnostics, {source, 0, 0}, "the program has no component; start one with `.component NAME`");
    }
    Outcome<CheckedProgram> checked = language::checkProgram(std::move(parsed), limits);
    if (!checked.value) return {std::nullopt, std::move(checked.diagnostics)};
    language::assignUids(*checked.value);
    return {std::make_shared<const CheckedProgram>(std::move(*checked.value)), std::move(checked.diagnostics)};
}

Outcome<ProgramPtr> loadProgramFile(const std::filesystem::path& path, const Limits& limits) {
    Outcome<SourcePtr> source = language::readSource(path, limits);
    if (!source.value) return {std::nullopt, std::move(source.diagnostics)};
    Outcome<ProgramPtr> program = loadProgram(*source.value, limits);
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
