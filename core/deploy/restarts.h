#pragma once

#include <map>
#include <vector>

#include "core/runtime/clock.h"
#include "core/runtime/wire/control.h"

namespace perdix::deploy {

/// Keeps track of the fault domains that are restarting. The nodes of a domain take each step of control.h together, so
/// that none gets a message from another before it can take it.
class Restarts {
public:
    struct Listener {
        NodeId node;
        Contact contact;
    };
    /// What the controller now owes these nodes. Either list may be empty.
    struct Due {
        std::vector<Listener> setUp;
        std::vector<Listener> start;
    };

    /// It takes the place of a restart of that domain that is under way.
    void begin(const std::vector<NodeId>& domain);
    /// The node was killed, so the rest of its domain goes on without it.
    void abandon(NodeId node) { members_.erase(node); }
    void listens(NodeId node, const Contact& contact);
    void isReady(NodeId node);
    /// For one domain at a time. The restart of those that are to start is then over.
    Due takeDue();

    bool contains(NodeId node) const { return members_.contains(node); }
    std::vector<NodeId> nodes() const;
    /// Adds to the time for which the node has been awaited, and returns the sum.
    Seconds waitFor(NodeId node, Seconds time) { return members_.at(node).waited += time; }

private:
    enum class Stage : std::uint8_t { Spawned, Listening, Recovering, Ready };

    struct Member {
        /// The domain's first node.
        NodeId domain;
        Stage stage = Stage::Spawned;
        Contact contact;
        Seconds waited{};
    };

    /// The members of a domain that are all at this stage; empty if there is no such domain.
    std::vector<Listener> domainAt(Stage stage) const;

    std::map<NodeId, Member> members_;
};

}  // namespace perdix::deploy
