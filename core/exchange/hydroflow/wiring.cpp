#include "core/exchange/hydroflow/wiring.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/exchange/hydroflow/rust_text.h"

namespace perdix::exchange::hydroflow {
namespace {

bool isNamed(const End& end, const ChannelEndName& name) {
    return end.name == name.relation && end.block->name == name.component.value_or(end.block->name);
}

bool namesFit(const std::string& sent, const std::string& received) {
    constexpr std::string_view out = "Out";
    if (received == sent || received == sent + 'U') return true;
    // What goes out to clients is not what comes in from them.
    return sent.ends_with(out) && !sent.starts_with(clientName) &&
           received == sent.substr(0, sent.size() - out.size()) + "In";
}

std::size_t sentArity(const End& sender) {
    return sender.block->sent.at(sender.name).front().arguments.size();
}

/// An end that no rule uses takes anything.
bool arityDiffers(const End& sender, const End& receiver) {
    return receiver.block->holds(receiver.name) &&
           receiver.block->attributesOf(receiver.name).size() != sentArity(sender);
}

class Wirer {
public:
    Wirer(const std::vector<Block>& blocks, const std::vector<Connection>& connections)
        : blocks_(blocks), connections_(connections) {
        for (const Block& block : blocks) {
            for (const auto* uses : {&block.read, &block.sent, &block.derived}) {
                for (const auto& [name, atoms] : *uses) taken_.insert(name);
            }
            for (const auto& [name, heads] : block.sent) senders_.push_back({&block, name});
            for (const Statement& statement : block.statements) {
                const auto* port = std::get_if<Port>(&statement);
                if (port) taken_.insert(port->name);
                if (port && receives(*port, block)) receivers_.insert({&block, port->name});
            }
        }
    }

    void checkConnections(Diagnostics& diagnostics) const {
        const auto require = [&](const auto& ends, const ChannelEndName& name, std::string_view verb) {
            if (std::ranges::any_of(ends, [&](const End& end) { return isNamed(end, name); })) return;
            std::vector<std::string> known;
            known.reserve(ends.size());
            for (const End& end : ends) known.push_back(end.name);
            addError(diagnostics, {},
                     fmt::format("no component{} {} `{}`{}", name.component ? " `" + *name.component + '`' : "", verb,
                                 name.relation, didYouMean(name.relation, known)));
        };
        for (const Connection& connection : connections_) {
            require(senders_, connection.sent, "sends");
            require(receivers_, connection.received, "receives");
        }
    }

    Wiring run() {
        joinEnds();
        for (const End& receiver : receivers_) {
            if (joined_.contains(receiver) || !receiver.block->holds(receiver.name)) continue;
            wiring_.clientInputs.insert(receiver);
            share(receiver, receiver.block->attributesOf(receiver.name).size());
        }
        for (auto& [sender, route] : wiring_.routes) {
            if (route.receiver && !route.needsBridge) route.relation = share(*route.receiver, sentArity(sender));
        }
        for (auto& [sender, route] : wiring_.routes) {
            if (route.relation.empty()) route.relation = ownRelationFor(sender, route);
        }
        for (const Block& block : blocks_) renameNamesakes(block);
        return std::move(wiring_);
    }

private:
    /// A stream of facts from Rust comes from outside, as a client's do.
    static bool receives(const Port& port, const Block& block) {
        const std::string code = squeezed(port.snippets.back());
        if (port.kind == PortKind::Async) return !code.starts_with("null");
        return port.kind == PortKind::Input && code.starts_with("source_stream") &&
               !block.attributesOf(port.name).empty();
    }

    std::vector<End> candidatesFor(const End& sender) const {
        std::vector<End> named;
        std::vector<End> fitting;
        for (const End& receiver : receivers_) {
            const auto joins = [&](const Connection& one) {
                return isNamed(sender, one.sent) && isNamed(receiver, one.received);
            };
            if (std::ranges::any_of(connections_, joins)) named.push_back(receiver);
            if (namesFit(sender.name, receiver.name)) fitting.push_back(receiver);
        }
        return named.empty() ? fitting : named;
    }

    /// A proxy passes a channel on under its name. So the sender with the fewest choices takes its pick first, and the
    /// others prefer what is left.
    void joinEnds() {
        for (const End& sender : senders_) wiring_.routes[sender].alternatives = candidatesFor(sender);
        std::ranges::sort(senders_, {}, [this](const End& sender) {
            const auto isForeign = [&](const End& one) { return one.block != sender.block; };
            return std::pair(std::ranges::count_if(wiring_.routes[sender].alternatives, isForeign), sender);
        });
        for (const End& sender : senders_) {
            Route& route = wiring_.routes[sender];
            if (route.alternatives.empty()) continue;
            const auto best = std::ranges::min_element(route.alternatives, {}, [&](const End& one) {
                return std::tuple(one.block == sender.block, arityDiffers(sender, one), joined_.contains(one));
            });
            route.receiver = *best;
            route.needsBridge = arityDiffers(sender, *best);
            joined_.insert(*best);
            route.alternatives.erase(best);
        }
    }

    /// Makes a receiving end's relation known program-wide, and returns its name.
    std::string share(const End& receiver, std::size_t arity) {
        if (sharedEnds_.insert(receiver).second && arities_.try_emplace(receiver.name, arity).first->second != arity)
            wiring_.newNames[receiver] = takeFreshName(receiver.name, taken_);
        return wiring_.nameOf(receiver);
    }

    std::string ownRelationFor(const End& sender, const Route& route) {
        const bool isClear = !route.receiver || !route.receiver->block->holds(sender.name);
        const std::size_t arity = sentArity(sender);
        if (isClear && !route.receiver && arities_.try_emplace(sender.name, arity).first->second == arity)
            return sender.name;
        if (isClear && arities_.try_emplace(sender.name, arity).second) return sender.name;
        return takeFreshName(sender.name + "Sent", taken_);
    }

    void renameNamesakes(const Block& block) {
        for (const auto& [name, arity] : arities_) {
            const End own{&block, name};
            if (block.holds(name) && !sharedEnds_.contains(own))
                wiring_.newNames[own] = takeFreshName(name + "Local", taken_);
        }
    }

    const std::vector<Block>& blocks_;
    const std::vector<Connection>& connections_;
    std::vector<End> senders_;
    std::set<End> receivers_;
    std::set<End> joined_;
    std::set<End> sharedEnds_;
    /// Of the relations that are known program-wide under a name of the user's.
    std::map<std::string, std::size_t> arities_;
    Names taken_;
    Wiring wiring_;
};

}  // namespace

std::string Wiring::nameOf(const End& end) const {
    const auto found = newNames.find(end);
    return found == newNames.end() ? end.name : found->second;
}

Wiring wire(const std::vector<Block>& blocks, const std::vector<Connection>& connections, Diagnostics& diagnostics) {
    Wirer wirer(blocks, connections);
    wirer.checkConnections(diagnostics);
    return wirer.run();
}

std::string describe(const End& end) {
    return fmt::format("`{}.{}`", end.block->name, end.name);
}

}  // namespace perdix::exchange::hydroflow
