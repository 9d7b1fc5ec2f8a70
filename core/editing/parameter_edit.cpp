#include "core/editing/parameter_edit.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/language/load.h"

namespace perdix::editing {

Outcome<std::string> withParameter(const SourcePtr& source, const CheckedProgram& program, const std::string& name,
                                   const std::string& value) {
    const auto find = [&](const CheckedProgram& one) {
        return std::ranges::find(one.syntax.parameters, name, &Parameter::name);
    };
    const Diagnostics missing{{Severity::Error, {}, fmt::format("no line of this file defines `${}`", name)}};
    const auto old = find(program);
    if (old == program.syntax.parameters.end() || old->definitionRange.file != source) return {std::nullopt, missing};

    Outcome<ProgramPtr> changed = loadProgram(source, program.limits, {{name, value}});
    if (!changed.value) return {std::nullopt, std::move(changed.diagnostics)};
    const SourceRange& place = old->definitionRange;
    std::string text = source->text;
    text.replace(place.begin, place.end - place.begin, find(**changed.value)->definition);
    return {std::move(text), {}};
}

}  // namespace perdix::editing
