#include <fmt/format.h>

#include "core/analysis/analyses.h"
#include "core/exchange/export.h"
#include "core/exchange/import.h"
#include "core/language/fact_pattern.h"
#include "core/language/load.h"
#include "core/language/lockstep/program.h"
#include "core/language/printer.h"
#include "core/language/text_format.h"
#include "core/simulate/schedule.h"
#include "core/teaching/lesson/lesson.h"
#include "tests/fuzz/targets.h"
#include "tests/support/programs.h"

namespace perdix::test {
namespace {

void require(bool holds, const std::string& promise) {
    if (!holds) throw std::logic_error(promise);
}

/// Rendering reads each diagnostic's place, which must be in its file.
template <class T>
std::optional<T> checked(Outcome<T> outcome) {
    const std::string complaints = render(outcome.diagnostics);
    require(outcome.value.has_value() != hasErrors(outcome.diagnostics),
            "there is a result or an error:\n" + complaints);
    return std::move(outcome.value);
}

/// Null if the bytes are no text, or might include a file of this machine's.
SourcePtr sourceOf(std::string_view bytes) {
    const std::optional<language::DecodedText> decoded = checked(language::decodeText("no/such/folder/input", bytes));
    if (!decoded) return nullptr;
    const std::string& text = decoded->source->text;
    if (const std::optional<std::string> saved = language::encodeText(text, decoded->format))
        require(checked(language::decodeText("saved", *saved))->source->text == text, "saving keeps the text");
    const auto has = [&](const char* part) { return text.find(part) != std::string::npos; };
    const bool mayLeave = has("\"/") || has("“/") || has("”/") || has("„/") || has("..") || has("\\x2");
    return has("clude") && mayLeave ? nullptr : decoded->source;
}

void fuzzImport(std::string_view bytes, exchange::Dialect dialect) {
    const SourcePtr source = sourceOf(bytes);
    if (!source) return;
    exchange::guessDialect(source);
    if (const std::optional<std::string> text = checked(exchange::importProgram({source}, {dialect}))) load(*text);
}

}  // namespace

void fuzzProgram(std::string_view bytes) {
    const SourcePtr source = sourceOf(bytes);
    const std::optional<ProgramPtr> program = source ? checked(loadProgram(source)) : std::nullopt;
    if (!program) return;
    const std::string compact = printProgram(**program, Notation::Compact);
    require(printProgram(*load(compact), Notation::Compact) == compact, "printing and parsing round-trip:\n" + compact);

    const Variant variant(*program);
    for (const auto& [format, name] : exchange::textExportSpellings) {
        const std::optional<std::string> written = checked(exchange::exportAs(variant, format));
        require(written || format == exchange::TextExport::Promela, "only a model for SPIN can be refused");
        const std::string text = written.value_or("");
        if (format != exchange::TextExport::Explicit && format != exchange::TextExport::Hydroflow) continue;
        const SourcePtr exported = makeSource("exported", text);
        const Diagnostics found = format == exchange::TextExport::Explicit
                                      ? loadProgram(exported).diagnostics
                                      : exchange::importProgram({exported}, {}).diagnostics;
        // Both have more literals and attributes, and so may pass a limit.
        const std::string complaints = render(found);
        const bool isWhole = format == exchange::TextExport::Explicit ? !hasErrors(found) : found.empty();
        require(isWhole || complaints.find("the limit `") != std::string::npos,
                fmt::format("an export reads back:\n{}{}", complaints, text));
    }
}

void fuzzScripts(std::string_view bytes) {
    static const ProgramPtr program = load(R"(
        .component a 2
        .input go(n, s)
        .output did(n)
        .timer t 1s
        pass@to((n, s)) :~ go(n, s), a(to)
        did@c(n) :~ pass((n, _)), !t(), client(c))");
    const SourcePtr source = sourceOf(bytes);
    if (!source) return;
    if (const std::optional<Recipe> recipe = checked(parseRecipe(source)))
        require(printRecipe(recipeOf(printRecipe(*recipe))) == printRecipe(*recipe), "a recipe round-trips");
    if (const std::optional<simulate::Simulation> played = checked(simulate::replaySchedule(program, source))) {
        const std::string schedule = simulate::printSchedule(played->trace());
        const std::optional<simulate::Simulation> again =
            checked(simulate::replaySchedule(program, makeSource("again", schedule)));
        require(again && simulate::printSchedule(again->trace()) == schedule, "a schedule round-trips:\n" + schedule);
    }
    checked(language::parseFactPattern(*program, source));
    checked(teaching::parseLesson(source));
}

void fuzzHydroflow(std::string_view bytes) {
    fuzzImport(bytes, exchange::Dialect::Hydroflow);
}

void fuzzMolly(std::string_view bytes) {
    fuzzImport(bytes, exchange::Dialect::Molly);
    const SourcePtr source = sourceOf(bytes);
    if (!source) return;
    checked(language::loadLockstep(source));
    const auto text =
        checked(exchange::importProgram({source}, {.dialect = exchange::Dialect::Molly, .lockstep = true}));
    if (text)
        require(checked(language::loadLockstep(makeSource("imported", *text))).has_value(),
                "an import in rounds loads:\n" + *text);
}

}  // namespace perdix::test
