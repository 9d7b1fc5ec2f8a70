#include "core/exchange/export.h"

#include "core/exchange/dot.h"
#include "core/exchange/hydroflow/exporter.h"
#include "core/exchange/latex.h"
#include "core/exchange/promela/exporter.h"
#include "core/language/printer.h"

namespace perdix::exchange {

Outcome<std::string> exportAs(const Variant& variant, TextExport format, const promela::Bounds& bounds) {
    const CheckedProgram& program = *variant.expanded();
    switch (format) {
    case TextExport::Compact: return {printProgram(program, Notation::Compact), {}};
    case TextExport::Explicit: return {printProgram(program, Notation::Explicit), {}};
    case TextExport::Hydroflow: return hydroflow::exportProgram(program);
    case TextExport::Dot: return {toDot(variant.analyses()), {}};
    case TextExport::Latex: return {toLatex(printProgram(program, program.syntax.notation)), {}};
    case TextExport::Promela: return promela::exportModel(variant.expanded(), bounds);
    case TextExport::Steps: break;
    }
    if (!variant.steps().empty()) return {printRecipe(variant.steps()), {}};
    return {"", {{Severity::Warning, {}, "there are no steps, so the recipe is empty"}}};
}

}  // namespace perdix::exchange
