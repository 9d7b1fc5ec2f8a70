#include "core/runtime/net/contact.h"

#include <arpa/inet.h>
#include <fmt/format.h>
#include <ifaddrs.h>
#include <net/if.h>

#include <memory>

#include "core/runtime/descriptor.h"

namespace perdix {
namespace {

HostAddress hostOf(const sockaddr_in& address) {
    return HostAddress{ntohl(address.sin_addr.s_addr)};
}

}  // namespace

std::optional<HostAddress> parseHostAddress(const std::string& text) {
    sockaddr_in address{};
    if (inet_pton(AF_INET, text.c_str(), &address.sin_addr) != 1 || address.sin_addr.s_addr == INADDR_ANY)
        return std::nullopt;
    return hostOf(address);
}

std::string toString(HostAddress host) {
    const auto bits = static_cast<std::uint32_t>(host);
    return fmt::format("{}.{}.{}.{}", bits >> 24, bits >> 16 & 0xFF, bits >> 8 & 0xFF, bits & 0xFF);
}

std::string toString(const Contact& contact) {
    return fmt::format("{}:{}", toString(contact.host), contact.port);
}

bool isLoopback(HostAddress host) {
    return static_cast<std::uint32_t>(host) >> 24 == IN_LOOPBACKNET;
}

HostAddress usualOwnAddress() {
    ifaddrs* first = nullptr;
    if (getifaddrs(&first) != 0) runtime::throwSystemError("cannot list this machine's addresses");
    const std::unique_ptr<ifaddrs, void (*)(ifaddrs*)> owner(first, freeifaddrs);
    for (const ifaddrs* entry = first; entry; entry = entry->ifa_next) {
        if (!entry->ifa_addr || entry->ifa_addr->sa_family != AF_INET) continue;
        if ((entry->ifa_flags & (IFF_RUNNING | IFF_LOOPBACK)) == IFF_RUNNING)
            return hostOf(*reinterpret_cast<const sockaddr_in*>(entry->ifa_addr));
    }
    return HostAddress::Loopback;
}

HostAddress ownAddressTowards(const Contact& other) {
    if (isLoopback(other.host)) return HostAddress::Loopback;
    // Connecting a datagram socket only looks up the route.
    const runtime::Descriptor probe(socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0));
    sockaddr_in address{AF_INET, htons(other.port), {htonl(static_cast<std::uint32_t>(other.host))}};
    auto* generic = reinterpret_cast<sockaddr*>(&address);
    socklen_t size = sizeof address;
    if (!probe.isOpen() || connect(probe.number(), generic, size) != 0 ||
        getsockname(probe.number(), generic, &size) != 0) {
        runtime::throwSystemError("cannot connect to " + toString(other));
    }
    return hostOf(address);
}

}  // namespace perdix
