#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

namespace perdix {

enum class BuiltIn : std::uint8_t {
    Self,
    Client,
    Range,
    Element,
    Instance,
    Hash,
    Sign,
    Verify,
    VerifyBy,
    Encrypt,
    Decrypt,
    Partition,
    PartitionsOf,
    PhysicalAddress,
    TickNumber,
};

/// `Any` is one type for each use of the built-in, and `SetOfAny` a set of that type.
enum class ParameterType : std::uint8_t { Integer, String, Address, Any, SetOfAny };

struct BuiltInSignature {
    BuiltIn id;
    std::string_view name;
    std::vector<ParameterType> parameters;
    /// The first `inputs` parameters must be bound; the built-in binds or tests the others.
    std::size_t inputs;
    /// The functional dependency: on one node, the inputs determine the other parameters.
    bool functional;
    /// False where the answer differs from node to node, so that static rules cannot use it.
    bool sameEverywhere;
};

std::span<const BuiltInSignature> builtIns();
const BuiltInSignature& signatureOf(BuiltIn id);
bool isBuiltInName(std::string_view name);
/// A component's list of instances could not be told from a built-in with one parameter.
bool isReservedComponentName(std::string_view name);

}  // namespace perdix
