#include "core/simulate/timer_bounds.h"

#include <fmt/format.h>

#include "core/language/diagnostic.h"

namespace perdix::simulate {

Names timerNamesOf(const std::vector<ProgramPtr>& programs) {
    Names names;
    for (const ProgramPtr& program : programs) {
        if (!program) continue;
        for (const Component& component : program->syntax.components) {
            for (const Declaration& declaration : component.declarations) {
                if (declaration.kind == DeclarationKind::Timer) names.insert(declaration.name);
            }
        }
    }
    return names;
}

std::optional<std::string> objectionToTimers(const std::map<std::string, int>& firings,
                                             const std::vector<ProgramPtr>& programs) {
    const Names timers = timerNamesOf(programs);
    for (const auto& [name, count] : firings) {
        if (timers.contains(name)) continue;
        return fmt::format("there is no timer `{}` to bound; the program has {}", name,
                           timers.empty() ? "no timer" : quotedList({timers.begin(), timers.end()}));
    }
    return std::nullopt;
}

}  // namespace perdix::simulate
