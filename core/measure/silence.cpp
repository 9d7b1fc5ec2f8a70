#include "core/measure/silence.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/language/printer.h"
#include "core/language/terms.h"

namespace perdix::measure {
namespace {

const Atom& firstAwaited(const Program& program) {
    const std::vector<const ClientInput*> lines = workloadsOf(program);
    return *(*std::ranges::find_if(lines, [](const ClientInput* line) { return line->weight > 0; }))->output;
}

}  // namespace

Failure explainSilence(const CheckedProgram& program, std::string_view name, const Measurement& measurement,
                       const std::optional<Fact>& stray) {
    const Atom& until = firstAwaited(program.syntax);
    const bool someAnswered = std::ranges::any_of(measurement.points, [](const LoadPoint& point) {
        return point.unanswered < static_cast<std::uint64_t>(point.clients);
    });
    std::string reason = fmt::format("no `{}` reached the client in time", until.name);
    if (stray) reason = fmt::format("replies such as `{}` match no waiting command", toString(*stray));
    if (someAnswered) reason = "answers came only afterwards, so measure for longer";
    if (const std::uint64_t refused = measurement.points.back().refused; refused > 0)
        reason = fmt::format("it refused {}, with an output after `else`", counted(refused, "command"));
    const std::vector<KillOutcome>& kills = measurement.points.back().kills;
    if (!kills.empty() && kills.front().answeredBefore > 0) reason = "answers ceased with a kill during the warm-up";
    const std::vector<KillOutcome>& restarts = measurement.points.back().restarts;
    if (kills.empty() && !restarts.empty() && restarts.front().answeredBefore > 0)
        reason = "answers ceased with a restart during the warm-up";
    return {until.range, fmt::format("{} answered no command while it was measured: {}", name, reason)};
}

}  // namespace perdix::measure
