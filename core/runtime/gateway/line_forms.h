// The two forms of a line. Both are read by the types of the input's attributes, so nothing nests deeper than those.
#pragma once

#include "core/runtime/gateway/client_interface.h"

namespace perdix::runtime {

inline constexpr std::string_view blanks = " \t\r";
inline constexpr std::string_view ownAddress = "$client";

/// The values have the right types. Their addresses have not been checked.
struct ReadInput {
    const Input* input = nullptr;
    std::vector<Value> values;
};

/// These also fill in the nodes that the line is for. They throw BadLine.
ReadInput readText(std::string_view line, const ClientInterface& interface, const Address& sender,
                   std::vector<NodeId>& nodes);
ReadInput readJson(std::string_view line, const ClientInterface& interface, const Address& sender,
                   std::vector<NodeId>& nodes);

/// For the strings of JSON, which are spelt as in the text form. Unset unless the text is just one.
std::optional<Target> targetIn(std::string_view text);
std::optional<Address> addressIn(std::string_view text, const Address& sender);

/// What a value of the type looks like, as in "an integer of 64 bits".
std::string describe(const Type& type);

/// For an attribute of another type, in which a client has put `$client`.
BadLine notAnAddress(const Attribute& attribute, const Input& input);

void writeJson(const Fact& fact, std::string& out);
void writeJsonError(std::string_view cause, std::string& out);

}  // namespace perdix::runtime
