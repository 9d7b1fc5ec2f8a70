#include "core/language/load.h"

#include "core/language/check/checker.h"
#include "core/language/files.h"
#include "core/language/provenance.h"

namespace perdix {

Outcome<ProgramPtr> loadProgram(const SourcePtr& source) {
    ParsedProgram parsed = parseProgram(source);
    if (parsed.program.components.empty() && parsed.diagnostics.empty()) {
        addError(parsed.diagnostics, {source, 0, 0}, "the program has no component; start one with `.component NAME`");
    }
    Outcome<CheckedProgram> checked = checkProgram(std::move(parsed));
    if (!checked.value) return {std::nullopt, std::move(checked.diagnostics)};
    assignUids(*checked.value);
    return {std::make_shared<const CheckedProgram>(std::move(*checked.value)), std::move(checked.diagnostics)};
}

Outcome<ProgramPtr> loadProgramFile(const std::filesystem::path& path) {
    Outcome<SourcePtr> source = readSource(path);
    if (!source.value) return {std::nullopt, std::move(source.diagnostics)};
    Outcome<ProgramPtr> program = loadProgram(*source.value);
    program.diagnostics.insert(program.diagnostics.begin(), source.diagnostics.begin(), source.diagnostics.end());
    return program;
}

}  // namespace perdix
