#include "core/runtime/net/join_token.h"

#include <fmt/format.h>

#include <cstdlib>
#include <sstream>

#include "core/language/failure.h"

namespace perdix::runtime {

std::string toString(const JoinToken& token) {
    return fmt::format(
        "{} {} {} {} {} {} {} {}{}", PERDIX_VERSION, token.self.index, token.peerCount, token.controller.index,
        toString(token.controllerContact.host), token.controllerContact.port,
        static_cast<std::uint32_t>(token.incarnation), token.secret,
        token.ownContact ? fmt::format(" {} {}", toString(token.ownContact->host), token.ownContact->port) : "");
}

std::optional<JoinToken> parseJoinToken(const std::string& text) {
    JoinToken token;
    std::string version;
    std::string hostText;
    std::uint32_t restarts = 0;
    std::istringstream words(text);
    words >> version >> token.self.index >> token.peerCount >> token.controller.index >> hostText >>
        token.controllerContact.port >> restarts >> token.secret;
    const std::optional<HostAddress> host = parseHostAddress(hostText);
    if (!words || version != PERDIX_VERSION || !host) return std::nullopt;
    if (std::max(token.self, token.controller).index >= token.peerCount) return std::nullopt;
    token.controllerContact.host = *host;
    token.incarnation = Incarnation{restarts};
    if (Port port = 0; words >> hostText >> port) {
        const std::optional<HostAddress> own = parseHostAddress(hostText);
        if (!own) return std::nullopt;
        token.ownContact = {*own, port};
    }
    return token;
}

std::string environmentEntry(const char* variable, const JoinToken& token) {
    return fmt::format("{}={}", variable, toString(token));
}

JoinToken joinTokenIn(const char* variable) {
    const char* text = std::getenv(variable);
    if (!text) throw Failure("nodes are started by `perdix run` and `perdix compare`, not by hand");
    std::optional<JoinToken> token = parseJoinToken(text);
    if (!token) throw Failure("this host has perdix " PERDIX_VERSION ", but another version began the run");
    return *std::move(token);
}

}  // namespace perdix::runtime
