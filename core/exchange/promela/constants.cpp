#include "core/exchange/promela/constants.h"

#include "core/engine/encoding.h"
#include "core/language/failure.h"

namespace perdix::exchange::promela {
namespace {

TypeKind kindOfAnswer(BuiltIn builtIn) {
    const ParameterType type = signatureOf(builtIn).parameters.back();
    if (type == ParameterType::Address) return TypeKind::Address;
    return type == ParameterType::Integer ? TypeKind::Integer : TypeKind::String;
}

}  // namespace

Constants::Constants(ExecutablePtr executable)
    : executable_(std::move(executable)), querier_(executable_), keys_(executable_->options().keySeed) {}

Values Constants::answersOf(const Atom& builtIn, const Values& inputs, NodeId node) {
    const BuiltIn id = *builtIn.builtIn();
    if (id == BuiltIn::TickNumber)
        throw Failure(builtIn.range, "a model for SPIN cannot read the tick's number, since that grows without end");
    // A query would have to know the types of these two answers.
    if (id == BuiltIn::Element) return std::get<Set>(inputs.front().data).items;
    if (id == BuiltIn::Decrypt) {
        const std::optional<std::string> bytes = keys_.decrypt(std::get<std::string>(inputs.front().data));
        const std::optional<Value> value = bytes ? engine::decodeValue(*bytes) : std::nullopt;
        return value ? Values{*value} : Values();
    }
    // A signature is good if it has a signer.
    const BuiltIn asked = id == BuiltIn::Verify ? BuiltIn::VerifyBy : id;
    const std::string answer = "answer";
    Atom call{.name = builtIn.name, .range = builtIn.range, .meaning = asked};
    for (const Value& input : inputs) call.arguments.push_back(makeTerm(input, builtIn.range));
    call.arguments.push_back(makeVariable(answer));
    const Rule query{.body = {call}, .range = builtIn.range, .variableTypes = {{answer, {kindOfAnswer(asked)}}}};
    Values answers;
    for (const engine::Match& match : querier_.matches(query, literalsOf(query.body), {node}))
        answers.push_back(match.bindings.at(answer));
    return answers;
}

const std::vector<Values>& Constants::rowsOf(const Atom& builtIn, const Values& inputs, NodeId node) {
    std::tuple key(*builtIn.builtIn(), node, inputs);
    if (const auto known = rows_.find(key); known != rows_.end()) return known->second;
    std::vector<Values> rows;
    for (Value& answer : answersOf(builtIn, inputs, node)) {
        Values& row = rows.emplace_back(inputs);
        if (row.size() < builtIn.arguments.size()) row.push_back(std::move(answer));
    }
    return rows_[std::move(key)] = std::move(rows);
}

}  // namespace perdix::exchange::promela
