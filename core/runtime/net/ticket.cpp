#include "core/runtime/net/ticket.h"

#include <fmt/format.h>

#include <cstdlib>
#include <sstream>
#include <stdexcept>

namespace perdix {

std::string toString(const Ticket& ticket) {
    return fmt::format("{} {} {} {} {} {} {}", PERDIX_VERSION, ticket.self.index, ticket.peerCount,
                       ticket.controller.index, toString(ticket.controllerContact.host), ticket.controllerContact.port,
                       ticket.secret);
}

std::optional<Ticket> parseTicket(const std::string& text) {
    Ticket ticket;
    std::string version;
    std::string hostText;
    std::istringstream words(text);
    words >> version >> ticket.self.index >> ticket.peerCount >> ticket.controller.index >> hostText >>
        ticket.controllerContact.port >> ticket.secret;
    const std::optional<HostAddress> host = parseHostAddress(hostText);
    if (!words || version != PERDIX_VERSION || !host) return std::nullopt;
    if (std::max(ticket.self, ticket.controller).index >= ticket.peerCount) return std::nullopt;
    ticket.controllerContact.host = *host;
    return ticket;
}

Ticket ticketIn(const char* variable) {
    const char* text = std::getenv(variable);
    if (!text) throw std::runtime_error("nodes are started by `perdix run` and `perdix compare`, not by hand");
    std::optional<Ticket> ticket = parseTicket(text);
    if (!ticket) throw std::runtime_error("this host has perdix " PERDIX_VERSION ", but another version began the run");
    return *std::move(ticket);
}

}  // namespace perdix
