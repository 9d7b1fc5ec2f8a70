// What the controller says to the keepers, on a network of their own. A launcher starts one keeper for each node. The
// keeper starts the node, and does for the controller what only the parent of a process can.
//
//   keeper → controller   Arrival
//   controller → keeper   Assignment      once every keeper has come
//   controller → keeper   Order           at any time, each answered by a Reading
#pragma once

#include "core/deploy/process_reading.h"
#include "core/runtime/wire/control_codec.h"

namespace perdix::control {

struct Arrival {
    static constexpr FrameKind kind = FrameKind::Arrival;
    std::string host;
    /// The same wherever processes share a kernel, and so its cores, whatever the hosts are called.
    std::string machine;
    /// Those that the keeper may use.
    std::vector<std::uint32_t> cores;
    static auto fields(auto& self) { return std::tie(self.host, self.machine, self.cores); }
};

struct Assignment {
    static constexpr FrameKind kind = FrameKind::Assignment;
    std::uint32_t node = 0;
    std::string name;
    static auto fields(auto& self) { return std::tie(self.node, self.name); }
};

struct Order {
    static constexpr FrameKind kind = FrameKind::Order;
    NodeOrder order = NodeOrder::Look;
    static auto fields(auto& self) { return std::tie(self.order); }
};

struct Reading {
    static constexpr FrameKind kind = FrameKind::Reading;
    ProcessReading found;
    static auto fields(auto& self) {
        auto& [state, status, time, running, queued, residentBytes] = self.found;
        return std::tie(state, status, time, running, queued, residentBytes);
    }
};

}  // namespace perdix::control
