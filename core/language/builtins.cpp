#include "core/language/builtins.h"

#include <algorithm>

namespace perdix {

std::span<const BuiltInSignature> builtIns() {
    using enum ParameterType;
    static const std::vector<BuiltInSignature> all = {
        // id, name, parameters, inputs, functional, sameEverywhere
        {BuiltIn::Self, "self", {Address}, 0, true, false},
        {BuiltIn::Client, "client", {Address}, 0, false, true},
        {BuiltIn::Range, "range", {Integer, Integer, Integer}, 2, false, true},
        {BuiltIn::Element, "element", {SetOfAny, Any}, 1, false, true},
        {BuiltIn::Instance, "instance", {Address, Integer}, 1, true, true},
        {BuiltIn::Hash, "hash", {Any, Integer}, 1, true, true},
        {BuiltIn::Sign, "sign", {Any, String}, 1, true, false},
        {BuiltIn::Verify, "verify", {Any, String}, 2, true, true},
        {BuiltIn::VerifyBy, "verify", {Any, String, Address}, 2, true, true},
        {BuiltIn::Encrypt, "encrypt", {Any, String}, 1, true, true},
        {BuiltIn::Decrypt, "decrypt", {String, Any}, 1, true, true},
        {BuiltIn::Partition, "partition", {Address, Any, Address}, 2, true, true},
        {BuiltIn::PartitionsOf, "partitionsOf", {Address, Address}, 1, false, true},
        {BuiltIn::PhysicalAddress, "physicalAddress", {Address}, 0, true, false},
        {BuiltIn::TickNumber, "tickNumber", {Integer}, 0, true, false},
    };
    return all;
}

const BuiltInSignature& signatureOf(BuiltIn id) {
    return *std::ranges::find(builtIns(), id, &BuiltInSignature::id);
}

bool isBuiltInName(std::string_view name) {
    return std::ranges::find(builtIns(), name, &BuiltInSignature::name) != builtIns().end();
}

bool isReservedComponentName(std::string_view name) {
    return std::ranges::any_of(
        builtIns(), [&](const BuiltInSignature& one) { return one.name == name && one.parameters.size() == 1; });
}

}  // namespace perdix
