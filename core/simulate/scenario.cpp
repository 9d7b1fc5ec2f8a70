#include "core/simulate/scenario.h"

#include <algorithm>

#include "core/language/terms.h"

namespace perdix::simulate {
namespace {

bool matches(const Term& pattern, const Value& value) {
    if (pattern.as<Wildcard>()) return true;
    if (!hasWildcard(pattern)) return constantOf(pattern) == value;
    const auto* tuple = std::get_if<Tuple>(&value.data);
    return tuple && std::ranges::equal(pattern.as<Operation>()->operands, tuple->items, matches);
}

}  // namespace

std::vector<ScenarioInput> scenarioInputs(const Executable& executable) {
    std::vector<ScenarioInput> inputs;
    for (const ClientInput& line : executable.program().syntax.scenario) {
        Fact fact{line.message.name, {}};
        for (const Term& argument : line.message.arguments) fact.values.push_back(*constantOf(argument));
        for (const NodeId to : executable.deployment().targetsOf(line)) {
            inputs.push_back({to, executable.channelOf(*line.message.relation()), fact, &line});
        }
    }
    return inputs;
}

bool matches(const Atom& pattern, const Fact& fact) {
    const auto matchesValue = [](const Term& term, const Value& value) { return matches(term, value); };
    return pattern.name == fact.relation && std::ranges::equal(pattern.arguments, fact.values, matchesValue);
}

bool isEnabled(const ScenarioInput& input, const std::set<Fact>& outputs) {
    const std::optional<Atom>& awaited = input.line->output;
    return !awaited || std::ranges::any_of(outputs, [&](const Fact& fact) { return matches(*awaited, fact); });
}

}  // namespace perdix::simulate
