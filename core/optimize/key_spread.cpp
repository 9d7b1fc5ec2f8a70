#include "core/optimize/key_spread.h"

#include <algorithm>
#include <numeric>
#include <ranges>

#include "core/engine/crypto.h"
#include "core/engine/encoding.h"
#include "core/engine/partition_hash.h"
#include "core/language/evaluation.h"

namespace perdix::optimize {
namespace {

/// A key is frequent if it has this part of a sample, and was seen so often that chance hardly explains it.
constexpr double frequentPart = 0.01;
constexpr std::size_t fewestSightings = 8;

/// What `partition` takes the remainder of. An address has a number there that depends on the partition counts, so it
/// gets one that is merely as distinct.
std::uint64_t hashOf(const Value& key) {
    if (const auto* number = std::get_if<std::int64_t>(&key.data))
        return engine::hashOfWord(static_cast<Word>(*number));
    const auto* text = std::get_if<std::string>(&key.data);
    return engine::hashOfBytes(text ? *text : engine::encodeValue(key));
}

std::optional<Value> lookUp(const Symbol& symbol, const std::vector<Value>& operands, const FactSample& sample) {
    for (const std::vector<Value>& row : sample.staticFacts(symbol.relation)) {
        if (std::ranges::equal(symbol.inputs, operands, {}, [&](std::size_t column) { return row[column]; }))
            return row[symbol.position];
    }
    return std::nullopt;
}

/// Unset if a look-up finds nothing.
std::optional<Value> evaluateKey(const KeyFunction& function, const std::vector<Value>& fact,
                                 const FactSample& sample) {
    std::vector<Value> operands;
    for (const KeyFunction& operand : function.operands) {
        std::optional<Value> value = evaluateKey(operand, fact, sample);
        if (!value) return std::nullopt;
        operands.push_back(std::move(*value));
    }
    const Symbol& symbol = function.symbol;
    switch (symbol.kind) {
    case Symbol::Kind::Column: return fact[symbol.position];
    case Symbol::Kind::Constant: return symbol.constant;
    case Symbol::Kind::Operation: return language::operate(symbol.op, std::move(operands)).value_or(Value{0});
    case Symbol::Kind::Item: return std::get<Tuple>(operands.front().data).items[symbol.position];
    case Symbol::Kind::Lookup: return lookUp(symbol, operands, sample);
    case Symbol::Kind::Call: break;
    }
    if (symbol.builtIn == BuiltIn::Instance) return Value{std::get<Address>(operands.front().data).instance};
    const std::string encoded = engine::encodeValue(operands.front());
    return symbol.builtIn == BuiltIn::Hash ? Value{engine::digest(encoded)} : Value{encoded};
}

}  // namespace

void KeySpread::add(const std::vector<Value>& keys, double weight) {
    total_ += weight;
    std::map<std::uint64_t, std::size_t> sightings;
    for (const Value& key : keys) ++sightings[hashOf(key)];
    if (weight > heaviest_ && !keys.empty()) {
        heaviest_ = weight;
        const auto hashes = std::views::keys(sightings);
        fingerprint_ = std::accumulate(hashes.begin(), hashes.end(), std::uint64_t{0});
    }
    for (const auto& [hash, count] : sightings) {
        const double part = static_cast<double>(count) / static_cast<double>(keys.size());
        if (part >= frequentPart && count >= fewestSightings && weight > 0) frequent_[hash] += part * weight;
    }
}

std::vector<double> KeySpread::shares(int partitions) const {
    double rare = 1;
    for (const double weight : std::views::values(frequent_)) rare -= weight / total_;
    std::vector<double> shares(partitions, std::max(rare, 0.0) / partitions);
    for (const auto& [hash, weight] : frequent_) shares[hash % shares.size()] += weight / total_;
    return shares;
}

double KeySpread::hottestKey() const {
    return frequent_.empty() ? 0 : std::ranges::max(std::views::values(frequent_)) / total_;
}

Value keyOfFact(const KeyFunction& function, const std::vector<Value>& fact, const FactSample& sample) {
    return evaluateKey(function, fact, sample).value_or(Value{0});
}

}  // namespace perdix::optimize
