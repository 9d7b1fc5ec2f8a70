// Both ends of a connection prove that they know the run's secret, and neither sends it.
//
// Each opens with a Hello whose proof is the secret's HMAC of who speaks, to whom, and which of them dialled. A process
// dials a peer at most once, and a second Hello from it is refused. So a proof that is overheard, or that reaches a
// stranger who has taken over a dead node's port, opens nothing.
#pragma once

#include <list>
#include <set>
#include <string>
#include <vector>

#include "core/engine/word.h"
#include "core/runtime/net/poller.h"
#include "core/runtime/net/switchboard.h"

namespace perdix {

/// Where connections wait until they have proved the secret. Throws std::system_error.
class Doorway {
public:
    /// So many more than the run has peers may wait. Then the one that has waited longest is closed.
    static constexpr std::size_t roomForStrangers = 64;

    struct Member {
        NodeId peer;
        Socket socket;
    };

    Doorway(NodeId self, std::size_t peerCount, std::string secret, HostAddress host, int bufferSize);

    Contact contact() const { return switchboard_.contact(); }
    /// Readable when `admit` has something to do.
    int descriptor() const { return poller_.descriptor(); }
    /// Those who have now proved the secret, and been answered. Nothing is read beyond a Hello.
    std::vector<Member> admit();
    /// Connects and says Hello. Unset if the peer is gone.
    std::optional<Socket> dial(NodeId peer, const Contact& contact);

    /// A dialled peer must open with so many bytes, and nothing of it counts until they are its answer.
    static std::size_t helloSize();
    bool isAnswer(NodeId peer, std::string_view hello) const;

private:
    enum class Role : std::uint8_t { Dialling, Answering };
    struct Caller {
        Socket socket;
        std::string said;
    };
    using Callers = std::list<Caller>;

    std::string hello(NodeId from, NodeId to, Role role) const;
    bool acceptOne(std::vector<Member>& members);
    /// Admits the caller or turns it away, if it has said enough for that. Says whether it still waits.
    bool listenTo(Callers::iterator caller, std::vector<Member>& members);
    void makeRoom(std::vector<Member>& members);
    Socket release(Callers::iterator caller);

    NodeId self_;
    std::size_t peerCount_;
    std::string secret_;
    Switchboard switchboard_;
    Poller poller_;
    /// The oldest is the first.
    Callers callers_;
    std::set<NodeId> admitted_;
};

}  // namespace perdix
