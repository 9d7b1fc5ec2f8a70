#pragma once

#include <optional>
#include <string>

#include "core/engine/word.h"
#include "core/runtime/net/contact.h"
#include "core/runtime/net/incarnation.h"

namespace perdix::runtime {

/// What a process needs in order to join a run. It gets it in its environment, which other users cannot read.
struct JoinToken {
    static constexpr const char* nodeVariable = "PERDIX_NODE_TICKET";
    static constexpr const char* agentVariable = "PERDIX_KEEPER_TICKET";

    NodeId self;
    /// The controller is one of them.
    std::size_t peerCount = 0;
    NodeId controller;
    Contact controllerContact;
    std::string secret;
    Incarnation incarnation = firstIncarnation;
    /// Where the process must listen, if the choice is not the system's.
    std::optional<Contact> ownContact{};
};

std::string toString(const JoinToken& token);
/// Unset if it is malformed, or was made by another version of Perdix, whose frames and ids may differ.
std::optional<JoinToken> parseJoinToken(const std::string& text);
/// `VARIABLE=token`, for the environment of a new process.
std::string environmentEntry(const char* variable, const JoinToken& token);
/// Throws Failure if the variable holds none.
JoinToken joinTokenIn(const char* variable);

}  // namespace perdix::runtime
