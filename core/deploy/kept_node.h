#pragma once

#include <string>

#include "core/deploy/child_process.h"
#include "core/deploy/process_reading.h"
#include "core/runtime/net/ticket.h"

namespace perdix {

/// A node's process in the hands of its parent, which is the controller or a keeper. It ends with this object.
class KeptNode {
public:
    /// Throws std::system_error.
    KeptNode(const std::filesystem::path& binary, const std::string& name, const Ticket& ticket);

    /// A process that has ended keeps the CPU time at which it was last seen.
    ProcessReading obey(NodeOrder order);
    /// Does not wait, so that many can be ended at once.
    void kill() const;

private:
    void look();

    ChildProcess process_;
    ProcessReading seen_;
};

}  // namespace perdix
