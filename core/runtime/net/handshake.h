// Both ends of a connection prove that they know the run's secret, and neither sends it.
//
// Each opens with a Hello whose proof is the secret's HMAC of who speaks, to whom, and which of them dialled. Both are
// named with their incarnations. A process dials another at most once, and the Acceptor refuses a second Hello from it.
// So a proof that is overheard, or that reaches a stranger who has taken over a dead node's port, opens nothing, not
// even after a restart.
#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "core/engine/word.h"
#include "core/runtime/net/incarnation.h"

namespace perdix::runtime {

/// One process of a run.
struct Party {
    NodeId id;
    Incarnation incarnation = firstIncarnation;

    auto operator<=>(const Party&) const = default;
};

/// Makes and checks one process's Hellos, as bytes. The dialling end sends an opening, and gets an answer.
class Handshake {
public:
    Handshake(Party self, std::size_t peerCount, std::string secret)
        : self_(self), peerCount_(peerCount), secret_(std::move(secret)) {}

    /// Every Hello has so many bytes.
    static std::size_t helloSize();
    /// Whether more bytes could make a Hello of these.
    static bool couldBeginHello(std::string_view bytes);

    std::string opening(Party peer) const { return hello(self_, peer, Role::Dialling); }
    std::string answer(Party peer) const { return hello(self_, peer, Role::Answering); }
    /// The peer whose opening these bytes are. Unset if they prove nothing.
    std::optional<Party> senderOfOpening(std::string_view bytes) const;
    bool isAnswer(Party peer, std::string_view bytes) const;

private:
    enum class Role : std::uint8_t { Dialling, Answering };

    std::string hello(Party from, Party to, Role role) const;

    Party self_;
    std::size_t peerCount_;
    std::string secret_;
};

}  // namespace perdix::runtime
