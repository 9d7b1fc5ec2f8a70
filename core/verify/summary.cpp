#include "core/verify/summary.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "core/language/spelling.h"
#include "core/simulate/timer_bounds.h"
#include "core/verify/parcels.h"
#include "core/verify/prefix.h"

namespace perdix::verification {
namespace {

bool declares(const ProgramPtr& program, DeclarationKind kind) {
    return program && std::ranges::any_of(program->syntax.components, [&](const Component& component) {
               return std::ranges::count(component.declarations, kind, &Declaration::kind) > 0;
           });
}

std::string_view headingOf(const Counterexample& found, bool compares) {
    const bool isOther = found.side == Side::Other;
    switch (found.flaw) {
    case Flaw::NewHistory:
    case Flaw::NewOutcome: return "The programs differ";
    case Flaw::BrokenProperty:
        return isOther    ? "The other program breaks a property"
               : compares ? "The original breaks a property"
                          : "The program breaks a property";
    case Flaw::Unreached:
        return isOther ? "The other program does not get as far as it should"
                       : "The scenario does not show what it should";
    case Flaw::Failure:
        if (!isOther) return compares ? "The original fails" : "The program fails";
        return found.onlyInOther ? "The other program fails, and the original does not"
                                 : "The other program fails, and it is undecided whether the original can";
    case Flaw::LateLog: return "The other program answers before it has logged";
    case Flaw::Livelock: return "The other program never goes quiet";
    case Flaw::Starvation: break;
    }
    return "The other program does not answer";
}

/// "the `.never` on line 3", "the `.never` on lines 3 and 5", "the properties on lines 3 and 5".
template <class Property>
std::string propertiesOn(const std::vector<const Property*>& properties) {
    std::vector<std::string> lines;
    lines.reserve(properties.size());
    for (const Property* property : properties) lines.push_back(std::to_string(property->range.start().line));
    const PropertyKind kind = properties.front()->kind;
    if (std::ranges::count(properties, kind, &Property::kind) < std::ssize(properties))
        return "the properties on lines " + listInWords(lines);
    return fmt::format("the `{}` {} {}", language::spell(language::propertySpellings, kind),
                       lines.size() == 1 ? "on line" : "on lines", listInWords(lines));
}

bool hasKind(const Pairing& pairing, PropertyKind kind) {
    return std::ranges::any_of(pairing.properties, [&](const PairedProperty& property) {
        return (property.original ? property.original : property.other)->kind == kind;
    });
}

bool hasOnlyPlainNever(const Pairing& pairing) {
    return !hasKind(pairing, PropertyKind::NeverNow) && !hasKind(pairing, PropertyKind::NeverFinally) &&
           !hasKind(pairing, PropertyKind::Sometimes);
}

/// "up to 1 lost message and 2 restarts", or "no fault".
std::string faultsInWords(const FaultBounds& faults) {
    std::vector<std::string> parts;
    if (faults.drops > 0) parts.push_back(counted(faults.drops, "lost message"));
    if (faults.crashes > 0)
        parts.push_back(fmt::format("{} {}", faults.crashes, faults.crashes == 1 ? "crash" : "crashes"));
    if (faults.restarts > 0) parts.push_back(counted(faults.restarts, "restart"));
    return parts.empty() ? "no fault" : "up to " + listInWords(parts);
}

void addBoundsOfProperties(const Pairing& pairing, const VerifyOptions& options, std::vector<std::string>& bounds) {
    const FaultBounds& faults = options.faults;
    if (hasKind(pairing, PropertyKind::Never)) {
        bounds.emplace_back(
            "`.never` is checked for any number of lost messages and dead nodes, since either is a delay that "
            "outlasts the run.");
    }
    if (hasKind(pairing, PropertyKind::NeverNow)) {
        bounds.push_back(fmt::format("`.never now` is checked for any number of lost messages, and with {}.",
                                     faults.crashes > 0 ? faultsInWords({.crashes = faults.crashes}) : "no crash"));
    }
    if (hasKind(pairing, PropertyKind::NeverFinally)) {
        bounds.push_back(fmt::format(
            "`.never finally` is checked after {}. Then all messages arrive, and any timers go on at their periods.",
            faultsInWords(faults)));
    }
    if (pairing.other && faults.drops > 0) {
        bounds.push_back(fmt::format("Final outputs are also compared with {} in each program.",
                                     faultsInWords({.drops = faults.drops})));
    }
    if (faults.restarts > 0) {
        bounds.push_back(fmt::format("Properties {}are checked with {}.", pairing.other ? "and histories " : "",
                                     faultsInWords({.restarts = faults.restarts})));
    } else if (!pairing.properties.empty() && declares(pairing.original, DeclarationKind::Log) &&
               (!options.prefix || faultsIn(*options.prefix).restarts == 0)) {
        bounds.emplace_back("No node restarts, so no log is read.");
    }
}

std::string boundOfPrefix(const Pairing& pairing, const Trace& prefix) {
    return fmt::format(
        "Every run begins with the {} of the given schedule, and is checked from its end on. The bounds "
        "on faults are for what follows it.{}",
        counted(prefix.events.size(), "event"),
        hasKind(pairing, PropertyKind::Sometimes) ? " A `.sometimes` is checked without it." : "");
}

std::string boundOfTimers(const Names& timers, const VerifyOptions& options) {
    const std::string_view since = options.prefix ? " after that" : "";
    if (options.firingsByTimer.empty())
        return fmt::format("Each timer fires at most {}{}.", counted(options.timerFirings, "time"), since);
    std::vector<std::string> parts;
    parts.reserve(timers.size());
    for (const std::string& timer : timers) {
        parts.push_back(fmt::format("`{}` {}at most {}", timer, parts.empty() ? "fires " : "",
                                    counted(options.firingsOf(timer), "time")));
    }
    return fmt::format("On each node{}, {}.", since, listInWords(parts));
}

std::string flawSummary(const Verification& result, bool compares) {
    const Counterexample& found = *result.counterexample;
    std::string summary = fmt::format("{}: {}.", headingOf(found, compares), found.explanation);
    std::vector<const CheckedProperty*> further;
    for (const CheckedProperty& property : result.properties) {
        const bool isNamed = property.range.file == found.range.file && property.range.begin == found.range.begin;
        if (property.status == PropertyStatus::Broken && !isNamed && property.reason != found.explanation)
            further.push_back(&property);
    }
    if (!further.empty()) summary += fmt::format(" Also broken: {}.", propertiesOn(further));
    const auto failsToo = [](const Counterexample& one) {
        return one.flaw == Flaw::Failure && one.side == Side::Other;
    };
    if (found.flaw == Flaw::Failure && found.side == Side::Original &&
        std::ranges::any_of(result.furtherCounterexamples, failsToo))
        summary += " The other program fails too.";
    return summary;
}

/// Empty if there are none, and otherwise a sentence and a space.
std::string gapSummary(const std::vector<Unexercised>& gaps) {
    struct Wording {
        UnexercisedKind kind;
        std::string_view one;
        std::string_view many;
    };
    static constexpr auto wordings = std::to_array<Wording>({
        {UnexercisedKind::Input, "input is never sent", "inputs are never sent"},
        {UnexercisedKind::Output, "output is never given", "outputs are never given"},
        {UnexercisedKind::Rule, "rule never fires", "rules never fire"},
        {UnexercisedKind::Timeout, "timer may need more firings", "timers may need more firings"},
        {UnexercisedKind::Property, "property reads a relation that never holds",
         "properties read a relation that never holds"},
        {UnexercisedKind::Log, "log cannot be compared", "logs cannot be compared"},
    });
    std::vector<std::string> parts;
    for (const Wording& wording : wordings) {
        if (const auto count = std::ranges::count(gaps, wording.kind, &Unexercised::kind); count > 0)
            parts.push_back(fmt::format("{} {}", count, count == 1 ? wording.one : wording.many));
    }
    return parts.empty() ? "" : fmt::format("Not everything was put to the test: {}. ", listInWords(parts));
}

/// Empty if all can be applied, and otherwise a sentence without its capital and its full stop.
std::string inapplicableSummary(const Pairing& pairing) {
    std::vector<const SafetyProperty*> places;
    std::vector<std::string> obstacles;
    for (const PairedProperty& property : pairing.properties) {
        if (property.obstacle.empty()) continue;
        places.push_back(property.original);
        if (std::ranges::count(obstacles, property.obstacle) == 0) obstacles.push_back(property.obstacle);
    }
    if (places.empty()) return {};
    return fmt::format("{} cannot be applied to the other program ({})", propertiesOn(places),
                       fmt::join(obstacles, "; "));
}

}  // namespace

std::string summaryOf(const Verification& result, const Pairing& pairing, const VerifyOptions& options,
                      const std::string& obstacle) {
    const FaultBounds& faults = options.faults;
    const std::string inapplicable = inapplicableSummary(pairing);
    const std::string besides = inapplicable.empty() ? "" : fmt::format(" Besides, {}.", inapplicable);
    if (result.counterexample) return flawSummary(result, pairing.other != nullptr) + besides;
    if (options.onlyRandom) {
        return fmt::format(
            "Undecided: no flaw showed in {}. Only a search of every schedule can show that there is none.{}",
            counted(result.randomSchedules, "random schedule"), besides);
    }
    if (!obstacle.empty() && result.randomSchedules == 0)
        return fmt::format("Undecided: the search {}.{}", obstacle, besides);
    if (!obstacle.empty()) {
        return fmt::format("Undecided: the search {}. No flaw showed in it, or in {}.{}", obstacle,
                           counted(result.randomSchedules, "random schedule"), besides);
    }
    const std::string gaps = gapSummary(result.unexercised);
    const std::string_view every = hasOnlyPlainNever(pairing) ? "`.never`" : "property";
    const bool faultsMatter = hasKind(pairing, PropertyKind::NeverFinally) || faults.restarts > 0;
    if (!pairing.other) {
        return fmt::format("{}Every {} holds, on every schedule of the scenario{}{}.", gaps, every,
                           options.prefix ? " that goes on from the given one" : "",
                           faultsMatter ? " with " + faultsInWords(faults) : "");
    }
    const std::string kept = fmt::format(
        "Behaviour is kept{}, on every schedule of the scenario: no new history, and no new set of final outputs.",
        pairing.properties.empty() || !inapplicable.empty() ? "" : fmt::format(" and every {} holds", every));
    return inapplicable.empty() ? gaps + kept : fmt::format("Undecided: {}. {}{}", inapplicable, gaps, kept);
}

std::vector<std::string> boundsOf(const Pairing& pairing, const VerifyOptions& options, const Circumstances& met) {
    const Deployment deployment(pairing.original->syntax, 1);
    std::size_t inputs = 0;
    for (const ClientInput& line : pairing.original->syntax.scenario)
        inputs += line.computedInstance ? 1 : deployment.targetsOf(line).size();
    std::vector<std::string> bounds{fmt::format("The client sends only the scenario's {}.", counted(inputs, "input"))};
    bounds.emplace_back(options.simulation.pacing == Pacing::AnyTick ? "Nodes take input at any tick."
                                                                     : "Nodes settle before they take input.");
    if (options.prefix) bounds.push_back(boundOfPrefix(pairing, *options.prefix));
    const Names timers = simulate::timerNamesOf({pairing.original, pairing.other});
    const bool anyTimer = !timers.empty();
    if (anyTimer) bounds.push_back(boundOfTimers(timers, options));
    if (pairing.other && declares(pairing.original, DeclarationKind::Timer))
        bounds.emplace_back("The original's timers fire more often where it needs that to match a run.");
    if (met.anyMessageStaysTrue) {
        bounds.push_back(
            fmt::format("A message that stays true arrives any number of times. Of one that follows from it by a "
                        "change of state, at most {} copies wait at once.",
                        manyCopies));
    }
    if (pairing.other && (anyTimer || met.anyMessageStaysTrue)) {
        bounds.push_back(
            fmt::format("That the other program answers while {} is checked on a few fair runs, and not on "
                        "every schedule.",
                        anyTimer ? "timers keep firing" : "messages keep repeating"));
    }
    if (!met.comparedLogs.empty()) {
        bounds.push_back(fmt::format("What is logged of {} is compared whenever the client receives an output{}.",
                                     quotedList({met.comparedLogs.begin(), met.comparedLogs.end()}),
                                     options.simulation.pacing == Pacing::AnyTick ? ", for nodes that settle" : ""));
    }
    addBoundsOfProperties(pairing, options, bounds);
    return bounds;
}

}  // namespace perdix::verification
