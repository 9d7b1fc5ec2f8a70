#include "core/deploy/shipped_program.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <openssl/rand.h>

#include <algorithm>
#include <array>

#include "core/language/failure.h"
#include "core/language/load.h"
#include "core/language/printer.h"
#include "core/language/terms.h"
#include "core/runtime/wire/control.h"

namespace perdix::deploy {
namespace {

bool covers(const SourceRange& range, std::size_t offset) {
    return range.begin <= offset && offset < range.end;
}

/// The part of the written rule that reads as the shipped part does, or else all of it.
SourceRange narrow(const SourceRange& writtenRule, std::string_view part) {
    const std::size_t offset = writtenRule.text().find(part);
    if (offset == std::string_view::npos || offset != writtenRule.text().rfind(part)) return writtenRule;
    return {writtenRule.file, writtenRule.begin + offset, writtenRule.begin + offset + part.size()};
}

/// Unset unless the offset is in one of the section's rules. Printing keeps the rules and their order, so each shipped
/// rule is the written one at the same position.
std::optional<SourceRange> placeIn(const Section& shipped, const Section& written, std::size_t begin, std::size_t end) {
    const auto rule = std::ranges::find_if(shipped.rules, [&](const Rule& one) { return covers(one.range, begin); });
    if (rule == shipped.rules.end()) return std::nullopt;
    const SourceRange part{rule->range.file, begin, std::min(end, rule->range.end)};
    const SourceRange& whole = written.rules.at(static_cast<std::size_t>(rule - shipped.rules.begin())).range;
    return whole.known() ? narrow(whole, part.text()) : part;
}

}  // namespace

ExecutablePtr compileShipped(std::string text, std::string keySeed, bool showsEveryFact, RunKind kind) {
    const Outcome<ProgramPtr> loaded =
        loadProgram(makeSource("<the program as `perdix rewrite` prints it>", std::move(text)));
    if (!loaded.value) throw Failure("the printed program does not load:\n" + render(loaded.diagnostics));
    const int clients = kind == RunKind::Scenario ? scenarioClients((*loaded.value)->syntax) : 1;
    return std::make_shared<const Executable>(
        *loaded.value, CompileOptions{clients, std::move(keySeed), showsEveryFact, kind == RunKind::Service});
}

ShippedProgram::ShippedProgram(const ProgramPtr& written, RunKind kind)
    : ShippedProgram(written, kind, printProgram(*written, Notation::Compact), makeSecret()) {}

ShippedProgram::ShippedProgram(ProgramPtr written, RunKind kind, std::string text, std::string keySeed)
    : written_(std::move(written)),
      text_(std::move(text)),
      executable_(compileShipped(text_, std::move(keySeed), false, kind)) {}

SourceRange ShippedProgram::placeOf(std::size_t begin, std::size_t end) const {
    if (begin >= end) return {};
    const Program& shipped = executable_->program().syntax;
    const Program& written = written_->syntax;
    for (const ComponentId id : shipped.components.ids()) {
        if (covers(shipped.components[id].range, begin)) return written.components[id].range;
        if (const auto place = placeIn(shipped.components[id], written.components[id], begin, end)) return *place;
    }
    return placeIn(shipped.statics, written.statics, begin, end).value_or(SourceRange{});
}

Diagnostic ShippedProgram::problemIn(const runtime::Frame& report, const std::string& node) const {
    const auto problem = runtime::control::read<runtime::control::ProblemReport>(report);
    return {problem.fatal ? Severity::Error : Severity::Warning, placeOf(problem.begin, problem.end),
            node + " " + problem.message};
}

std::string makeSecret() {
    std::array<unsigned char, 16> bytes{};
    if (RAND_bytes(bytes.data(), bytes.size()) != 1) throw Failure("the system gives no random numbers");
    return fmt::format("{:02x}", fmt::join(bytes, ""));
}

}  // namespace perdix::deploy
