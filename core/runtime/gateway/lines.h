// The clients' protocol, which docs/reference/clients.md fixes. Nothing here does I/O.
#pragma once

#include "core/runtime/gateway/client_interface.h"
#include "core/runtime/wire/bytes.h"

namespace perdix::runtime {

/// `put@store[0]($client, 1)`, or a JSON object.
enum class LineForm : std::uint8_t { Text, Json };

/// An input that may be sent on.
struct Request {
    std::vector<NodeId> nodes;
    ChannelId channel;
    ByteQueue row;
};

/// Unset for a line that is blank.
std::optional<LineForm> formOf(std::string_view line);

/// Takes any bytes, and throws BadLine. It reuses the request's memory.
void readRequest(std::string_view line, const ClientInterface& interface, const Address& sender, Request& request);

/// These append one line, with its end.
void writeOutput(const Fact& fact, LineForm form, std::string& out);
void writeError(std::string_view cause, LineForm form, std::string& out);

}  // namespace perdix::runtime
