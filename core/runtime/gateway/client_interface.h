// What outside clients may send to a program: which relations, to which nodes, and with which addresses in them.
#pragma once

#include <functional>
#include <map>

#include "core/engine/executable.h"
#include "core/language/failure.h"

namespace perdix::runtime {

/// A client's line is wrong. The message is for that client.
class BadLine : public Failure {
public:
    using Failure::Failure;
};

/// A client's own words for a message: short, on one line, and in backticks.
std::string excerptOf(std::string_view text);

struct Input {
    const Relation* relation = nullptr;
    ChannelId channel;
    /// For each attribute, whether a client may put the address of a node there.
    std::vector<bool> mayNameNodes;

    /// `put(client: address, id: integer)`.
    std::string signature() const;
};

/// An address as a client writes it. Without an instance it means all the instances of the component.
struct Target {
    std::string_view component;
    std::optional<int> instance{};
    int partition = 0;
};

class ClientInterface {
public:
    /// The executable must have outside clients, and outlive this.
    explicit ClientInterface(const Executable& executable);

    const Deployment& deployment() const { return deployment_; }
    /// These throw BadLine.
    const Input& input(std::string_view component, std::string_view relation) const;
    void findNodes(const Target& target, std::vector<NodeId>& nodes) const;
    /// A client may name itself, and the program's own nodes where it could not pose as one by that.
    void checkAddress(const Address& address, const Address& sender, const Input& input, std::size_t column) const;

private:
    struct Receiver {
        std::vector<NodeId> instances;
        std::map<std::string, Input, std::less<>> inputs;
    };

    const Receiver& receiver(std::string_view component) const;

    const Deployment& deployment_;
    std::map<std::string, Receiver, std::less<>> receivers_;
};

/// What works otherwise than its author may expect, once each connection is a client.
Diagnostics warningsForServing(const CheckedProgram& program);

}  // namespace perdix::runtime
