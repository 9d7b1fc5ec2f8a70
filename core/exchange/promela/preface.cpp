#include "core/exchange/promela/preface.h"

#include <fmt/format.h>

#include <set>

#include "core/exchange/promela/code.h"
#include "core/exchange/promela/process.h"
#include "core/simulate/property_check.h"

namespace perdix::exchange::promela {
namespace {

constexpr std::string_view usage =
    R"(/* A model for SPIN, written by `perdix export --as promela`. If this file is model.pml, check it with
 *
 *   spin -a model.pml && cc -O1 -DSAFETY -DVECTORSZ={} -o pan pan.c && ./pan -m1000000 -b
 *
 * "errors: 0" means that no run within the bounds violates an assertion, unless pan also says that its search was not
 * completed. If pan reaches the depth limit, raise -m. After an error, `spin -t model.pml` prints the run.
 *
 * The assertions:
 *   a_rule_fails: a rule overflows or divides by zero.
 *   the_model_is_cut_off: a run has gone beyond what the model has. That is no flaw of the program, and decides nothing.
)";

/// Breaks the line between words.
std::string itemOf(std::string_view sentence) {
    constexpr std::size_t width = 110;
    const std::string safe = commentText(sentence);
    std::string text = " *   ";
    std::string_view rest = safe;
    while (rest.size() > width) {
        const std::size_t space = rest.rfind(' ', width);
        if (space == std::string_view::npos) break;
        text += fmt::format("{}\n *     ", rest.substr(0, space));
        rest.remove_prefix(space + 1);
    }
    return fmt::format("{}{}\n", text, rest);
}

std::string boundsOf(const CheckedProgram& program, const Bounds& bounds) {
    std::set<std::string> timers;
    for (const Component& component : program.syntax.components) {
        for (const Declaration& declaration : component.declarations) {
            if (declaration.kind == DeclarationKind::Timer) timers.insert(declaration.name);
        }
    }
    std::string text = itemOf("The client sends each input of the scenario at most once.");
    for (const std::string& timer : timers)
        text += itemOf(fmt::format("Firings of `{}` on each node: {}.", timer, bounds.firingsOf(timer)));
    text += itemOf(fmt::format("Restarts: {}. Crashes: {}, and any number for a `.never` that does not read `crashed`.",
                               bounds.restarts, bounds.crashes));
    text += itemOf("Any message may be lost, since no run has to deliver one.");
    return text + itemOf(fmt::format(
                      "A message that stays true may arrive any number of times. If each arrival changes the receiver "
                      "and makes it send another message, at most {} copies of that one are in flight. Otherwise {} "
                      "copies of a message count as any number.",
                      mostEndlessCopies, manyCopies));
}

}  // namespace

std::string prefaceOf(const CheckedProgram& program, const Model& model, const Bounds& bounds,
                      const Diagnostics& warnings, std::size_t stateBytes) {
    constexpr std::size_t usualStateBytes = 1024;
    std::string text = fmt::format(usage, std::max(usualStateBytes, stateBytes));
    Variables names(model.flags);
    for (const auto& [property, alarm] : model.broken)
        text += itemOf(fmt::format("{}: {}", names.of(alarm), simulate::nameOf(*property)));
    if (!warnings.empty()) text += " *\n * WARNINGS:\n";
    for (const Diagnostic& warning : warnings) {
        const std::string line = warning.range.known() ? fmt::format("Line {}: ", warning.range.start().line) : "";
        text += itemOf(fmt::format("{}{}.", line, warning.message));
    }
    return fmt::format("{} *\n * The bounds:\n{} */\n", text, boundsOf(program, bounds));
}

}  // namespace perdix::exchange::promela
