// Which sending end of a channel goes to which receiving end. Rust and the deployment decide that, so here it goes by
// their names.
#pragma once

#include "core/exchange/hydroflow/block.h"
#include "core/exchange/import_options.h"

namespace perdix::exchange::hydroflow {

/// One component's name for a channel.
struct End {
    const Block* block = nullptr;
    std::string name;

    auto operator<=>(const End&) const = default;
};

struct Route {
    /// Unset if it goes to clients.
    std::optional<End> receiver;
    /// Other ends that it might go to.
    std::vector<End> alternatives;
    /// The relation that its messages are sent as.
    std::string relation;
    /// The receiver reads other columns than are sent.
    bool needsBridge = false;
};

struct Wiring {
    /// By their sending ends.
    std::map<End, Route> routes;
    /// Receiving ends that no component sends to.
    std::set<End> clientInputs;
    /// For relations whose own names mean something else program-wide.
    std::map<End, std::string> newNames;

    std::string nameOf(const End& end) const;
};

/// Reports connections that name no end.
Wiring wire(const std::vector<Block>& blocks, const std::vector<Connection>& connections, Diagnostics& diagnostics);

/// "`leader.p2b`".
std::string describe(const End& end);

}  // namespace perdix::exchange::hydroflow
