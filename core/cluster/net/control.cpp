#include "core/cluster/net/control.h"

#include <fmt/format.h>

#include <sstream>

namespace perdix {

std::string toString(const Ticket& ticket) {
    return fmt::format("{} {} {} {} {}", ticket.self.index, ticket.peerCount, ticket.controller.index,
                       ticket.controllerPort, ticket.secret);
}

std::optional<Ticket> parseTicket(const std::string& text) {
    Ticket ticket;
    std::istringstream words(text);
    words >> ticket.self.index >> ticket.peerCount >> ticket.controller.index >> ticket.controllerPort >> ticket.secret;
    if (!words || std::max(ticket.self, ticket.controller).index >= ticket.peerCount) return std::nullopt;
    return ticket;
}

}  // namespace perdix
