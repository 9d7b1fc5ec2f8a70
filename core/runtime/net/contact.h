#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace perdix {

/// An IPv4 address, as a number in this machine's byte order.
enum class HostAddress : std::uint32_t { Loopback = 0x7F000001 };
using Port = std::uint16_t;

/// Where a process listens.
struct Contact {
    HostAddress host = HostAddress::Loopback;
    Port port = 0;

    bool operator==(const Contact&) const = default;
};

/// Reads `10.0.0.1`. Unset for anything that is not one host, such as `0.0.0.0`.
std::optional<HostAddress> parseHostAddress(const std::string& text);
std::string toString(HostAddress host);
/// `10.0.0.1:4000`.
std::string toString(const Contact& contact);

bool isLoopback(HostAddress host);
/// That of the first interface that is up, other than loopback. Loopback if there is none.
HostAddress usualOwnAddress();
/// This machine's address on its route to that host. Nothing is sent. Throws std::system_error.
HostAddress ownAddressTowards(const Contact& other);

}  // namespace perdix
