#include "core/simulate/scenario.h"

#include <algorithm>

#include "core/engine/demands.h"

namespace perdix::simulate {
namespace {

std::set<language::Bindings> extended(const std::set<language::Bindings>& matches, const Atom& awaited,
                                      const std::set<Fact>& outputs) {
    std::set<language::Bindings> longer;
    for (const language::Bindings& match : matches) {
        const Fact prefix = engine::prefixOf(engine::patternOf(awaited, match));
        for (auto fact = outputs.lower_bound(prefix); fact != outputs.end() && engine::beginsWith(*fact, prefix);
             ++fact) {
            language::Bindings next = match;
            const auto fits = [&](const Term& term, const Value& value) { return language::unify(term, value, next); };
            if (std::ranges::equal(awaited.arguments, fact->values, fits)) longer.insert(std::move(next));
        }
    }
    return longer;
}

std::optional<NodeId> receiverOf(const ScenarioInput& input, const Deployment& deployment,
                                 const language::Bindings& bindings) {
    if (input.to) return input.to;
    const std::optional<Value> index = language::evaluate(*input.line->computedInstance, bindings);
    const std::vector<NodeId> instances = deployment.targetsOf(*input.line);
    if (!index || *index < Value{0} || *index >= Value{std::ssize(instances)}) return std::nullopt;
    return instances[static_cast<std::size_t>(std::get<std::int64_t>(index->data))];
}

}  // namespace

std::vector<ScenarioInput> scenarioInputs(const Executable& executable) {
    std::vector<ScenarioInput> inputs;
    for (const ClientInput& line : executable.program().syntax.scenario) {
        ScenarioInput input{std::nullopt, executable.channelOf(*line.message.relation()),
                            engine::patternOf(line.message, {}), &line};
        if (line.computedInstance) {
            inputs.push_back(std::move(input));
            continue;
        }
        for (const NodeId to : executable.deployment().targetsOf(line)) {
            input.to = to;
            input.pattern.node = executable.deployment()[to].address;
            inputs.push_back(input);
        }
    }
    return inputs;
}

std::vector<SendEvent> waysToSend(const ScenarioInput& input, const Deployment& deployment,
                                  const std::set<Fact>& outputs) {
    std::set<language::Bindings> matches{language::Bindings()};
    for (const Atom* awaited : outputsOf(*input.line)) matches = extended(matches, *awaited, outputs);
    std::set<SendEvent> ways;
    for (const language::Bindings& match : matches) {
        const std::optional<NodeId> to = receiverOf(input, deployment, match);
        std::optional<Fact> fact = engine::patternOf(input.line->message, match).fact();
        if (to && fact) ways.insert({*to, std::move(*fact)});
    }
    return {ways.begin(), ways.end()};
}

NodeId senderOf(const Fact& input, const Deployment& deployment) {
    for (const Value& value : input.values) {
        const auto* address = std::get_if<Address>(&value.data);
        if (address && address->isClient()) return deployment.find(*address).value_or(deployment.clients().front());
    }
    return deployment.clients().front();
}

}  // namespace perdix::simulate
