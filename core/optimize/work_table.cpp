// Predicts the load of every node of a variant, for any numbers of partitions, without applying a partitioning.
//
// Glossary
//   load       the time that one node spends for each command. Throughput is the inverse of the highest load
//   channel    the messages of one rule to one component
//   link       all channels from one component to another, which share their connections
//   fan-out    how many nodes a node writes to. Its fan-in is how many it reads from
//   turn       a node's round of reading, ticking and writing. A busy node's turns are about equally long, so what it
//              pays for each, such as a write to every peer, is a fixed part of its time
//   sharding   a component's number of partitions, with its keys and the share of the keyed work that one partition has
//   routed     a message that a node passes on without decoding it, as engine/routes.h describes
//   hoisted    a forwarder that runs on the relay once its component is partitioned
//
// Phases. The first two run once for a variant, and the others for each sharding that is tried.
//   1. Add up the time of each component's rules (`addNodes`).
//   2. Charge each channel to its sender and its receiver, and merge the busy ones into links (`addChannel`).
//   3. Give a node its share of that work, and add its routing and the cost of its turns (`loadOf`).
//   4. Combine the loads of all nodes into the expected load of the busiest (`peakLoad`).
#include "core/optimize/work_table.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/analysis/mechanisms.h"
#include "core/language/provenance.h"
#include "core/language/terms.h"
#include "core/optimize/hops.h"
#include "core/runtime/node/tick_budget.h"

namespace perdix::optimize {
namespace {

constexpr Seconds usualTurn = runtime::TickBudget::longTick;
/// `TickBudget` doubles a turn until that no longer makes its input clearly cheaper, which is so at this part.
constexpr double mostSpentOnTurns =
    2 * (1 - runtime::TickBudget::clearlyCheaper) / (2 * runtime::TickBudget::clearlyCheaper - 1);
/// Of the norm that stands for the maximum: two equal loads count as 5% more than one. With a true maximum, easing one
/// of two equal bottlenecks would seem to gain nothing, and the search would never get to the other.
constexpr double normPower = 14;

Seconds withTurns(Seconds work, Seconds turn) {
    return work * (1 + std::min(turn / usualTurn, mostSpentOnTurns));
}

/// 1 on each node that takes part, and otherwise 0.
Rates activity(const Rates& rates) {
    return rates.apply([](double rate) { return rate >= leastRate ? 1.0 : 0.0; });
}

/// How many partitions of a peer's instance one node talks to. Owners are remainders of one hash, so with the same keys
/// and the same counts, that is one.
int partnersOf(const Sharding& own, const Sharding& peer) {
    const bool aligned =
        own.keying != nullptr && peer.keying != nullptr && own.keying->spread.hasKeysOf(peer.keying->spread);
    return aligned ? peer.partitions / std::gcd(own.partitions, peer.partitions) : peer.partitions;
}

/// Whether the rule only moves the columns of one relation around, with the help of static facts.
bool onlyMovesColumns(const CheckedProgram& program, const Rule& rule) {
    const std::vector<const Atom*> atoms = atomsOf(rule.body);
    const auto isPlain = [](const Term& term) { return term.as<Variable>() || term.as<Value>(); };
    const auto isListed = [](const Atom* atom) { return atom->relation() || isBuiltIn(*atom, BuiltIn::Self); };
    return rule.kind != RuleKind::NextTick && isLinear(program, rule) && !program.dynamicAtoms(rule).empty() &&
           atoms.size() == rule.body.size() && std::ranges::all_of(atoms, isListed) &&
           std::ranges::all_of(rule.head.arguments, isPlain) && !language::isBatched(program, rule) &&
           !language::awaitsAcknowledgement(program, rule);
}

/// Whether only linear rules follow from the relation. `deeper` bounds a cycle of them.
bool isRouted(const FactRates& rates, ComponentId component, RelationId relation, int deeper = 4) {
    const CheckedProgram& program = rates.analyses().program();
    const RelationUsage& usage = rates.analyses().usage(component)[relation];
    if (deeper == 0 || (usage.logged && rates.observed(component).bytesOfLoggedFact > 0)) return false;
    return std::ranges::all_of(usage.readers, [&](RuleRef ref) {
        const Rule& rule = program.rule(ref);
        return onlyMovesColumns(program, rule) &&
               (rule.kind == RuleKind::Message || isRouted(rates, component, *rule.head.relation(), deeper - 1));
    });
}

/// Whether the rule is one of those that follow from a routed message.
bool isOnRoute(const FactRates& rates, RuleRef ref) {
    const CheckedProgram& program = rates.analyses().program();
    if (!onlyMovesColumns(program, program.rule(ref))) return false;
    const RelationId source = *program.dynamicAtoms(program.rule(ref)).front()->relation();
    const std::vector<RuleRef>& derivers = rates.analyses().usage(ref.component)[source].derivers;
    // No cycle is routed, so this ends.
    return isRouted(rates, ref.component, source) &&
           std::ranges::all_of(derivers, [&](RuleRef deriver) { return isOnRoute(rates, deriver); });
}

void raiseTo(Rates& rates, const Rates& least) {
    for (std::size_t slot = 0; slot < rates.size(); ++slot) rates[slot] = std::max(rates[slot], least[slot]);
}

}  // namespace

WorkTable::WorkTable(const FactRates& rates) : prices_(rates.prices()), hops_(countHops(rates)) {
    for (const ComponentId id : rates.analyses().program().syntax.components.ids()) addNodes(rates, id);
    for (const ChannelTraffic& channel : rates.channels()) addChannel(rates, channel);
}

void WorkTable::addNodes(const FactRates& rates, ComponentId id) {
    const CheckedProgram& program = rates.analyses().program();
    const ObservedComponent& observed = rates.observed(id);
    NodeWork own{observed.none(), observed.none(), observed.none(), observed.none(), analysis::needsRelay(program, id)};
    own.tick = prices_.tick(program.component(id).rules.size());
    const bool stages = std::ranges::any_of(
        program.component(id).rules, [&](const Rule& rule) { return language::awaitsAcknowledgement(program, rule); });
    const Seconds waiting = holdsMessages(rates, id) ? prices_.holding() : stages ? prices_.gating() : Seconds();
    for (const RuleRef ref : program.rulesOf(id)) {
        if (isOnRoute(rates, ref)) continue;
        const Rule& rule = program.rule(ref);
        Seconds forEachFact{};
        if (rule.kind == RuleKind::Message) {
            forEachFact += language::isBatched(program, rule) ? prices_.packing() : waiting;
            if (language::placementOf(program).carries(rule.uid) && !language::isGenerated(program, rule))
                forEachFact += prices_.lookingUp();
        } else if (observed.bytesOfLoggedFact > 0 && rates.analyses().usage(id)[*rule.head.relation()].logged &&
                   !carriesForward(rule)) {
            forEachFact += prices_.logging(observed.bytesOfLoggedFact);
            own.logs = own.logs || isActive(rates.of(ref).facts);
        }
        own.work += rates.of(ref).time + rates.of(ref).facts * forEachFact.count();
    }
    nodeWork_.push_back(std::move(own));
}

void WorkTable::addChannel(const FactRates& rates, const ChannelTraffic& channel) {
    const CheckedProgram& program = rates.analyses().program();
    const auto bypasses = [&](ComponentId id, RelationId input) {
        return analysis::bypassesPartitions(program, rates.analyses().usage(id)[input]);
    };
    const Seconds encoding = prices_.encoding(channel.bytes);
    const Seconds routingOut = prices_.routingOut(channel.bytes);
    bool hoisted = false;
    if (channel.rule) {
        const Rule& rule = program.rule(*channel.rule);
        NodeWork& sender = nodeWork_[channel.rule->component];
        const bool onRoute = isOnRoute(rates, *channel.rule);
        const Rates time = channel.sent * (onRoute ? routingOut : encoding).count();
        sender.work += time;
        hoisted = language::roleOf(program, rule) == language::RuleRole::Forwarder &&
                  bypasses(channel.rule->component, *program.dynamicAtoms(rule).front()->relation());
        if (hoisted) {
            sender.relayWork += channel.sent * (prices_.copying() + encoding).count();
            sender.routedRelayWork += channel.sent * routingOut.count();
            sender.bypassed += onRoute ? time : Rates(time + rates.of(*channel.rule).time);
        }
    }
    if (channel.to) {
        NodeWork& receiver = nodeWork_[*channel.to];
        const bool isBatched = channel.rule && language::isBatched(program, program.rule(*channel.rule));
        const Seconds decoding = prices_.decoding(channel.bytes, program.relations[channel.relation].arity());
        const Seconds routingIn = prices_.routingIn(channel.bytes);
        const Seconds taking = isBatched                                        ? decoding + prices_.packing()
                               : isRouted(rates, *channel.to, channel.relation) ? routingIn
                                                                                : decoding;
        receiver.work += channel.received * taking.count();
        if (!channel.rule) {
            const bool isHop = !bypasses(*channel.to, channel.relation);
            const Seconds passingOn = prices_.copying() + prices_.lookingUp() + encoding;
            receiver.relayIsHop = receiver.relayIsHop || isHop;
            receiver.relayWork += channel.received * (isHop ? decoding + passingOn : decoding).count();
            receiver.routedRelayWork += channel.received * (isHop ? routingIn + routingOut : routingIn).count();
            if (!isHop) receiver.bypassed += channel.received * taking.count();
        }
    }
    if (isActive(channel.rule ? channel.sent : channel.received)) addLink(rates, channel, hoisted);
}

void WorkTable::addLink(const FactRates& rates, const ChannelTraffic& channel, bool hoisted) {
    const std::optional<ComponentId> from = channel.rule ? std::optional(channel.rule->component) : std::nullopt;
    auto link = std::ranges::find_if(
        links_, [&](const Link& one) { return one.from == from && one.to == channel.to && one.hoisted == hoisted; });
    if (link == links_.end()) {
        if (from) nodeWork_[*from].outgoing.push_back(links_.size());
        if (channel.to) nodeWork_[*channel.to].incoming.push_back(links_.size());
        const Rates atSender(channel.sent.size());
        link =
            links_.insert(link, {from, channel.to, hoisted, false, atSender, Rates(channel.received.size()), atSender});
    }
    const bool isSingle = !from || !channel.to || channel.withinInstance;
    if (channel.to) raiseTo(link->fanIn, activity(channel.received) * (isSingle ? 1 : activity(channel.sent).sum()));
    if (!from) return;
    raiseTo(link->fanOut, activity(channel.sent) * (isSingle ? 1 : activity(channel.received).sum()));
    const CheckedProgram& program = rates.analyses().program();
    link->batches = link->batches || language::isBatched(program, program.rule(*channel.rule));
    if (!isOnRoute(rates, *channel.rule)) link->routing += channel.sent * prices_.lookingUp().count();
}

bool WorkTable::hasRelay(ComponentId component, const Shardings& shardings) const {
    return shardings[component].keying != nullptr && nodeWork_[component].needsRelay;
}

WorkTable::Sending WorkTable::sendingOf(ComponentId component, NodeRole role, std::size_t slot,
                                        const Shardings& shardings) const {
    const NodeWork& own = nodeWork_[component];
    const bool isRelay = role == NodeRole::Relay;
    Sending sending{.writes = isRelay && own.relayIsHop ? shardings[component].partitions : 0.0};
    for (const std::size_t index : own.outgoing) {
        const Link& link = links_[index];
        if (isRelay != (link.hoisted && hasRelay(component, shardings))) continue;
        const Sharding peer = link.to ? shardings[*link.to] : Sharding();
        sending.writes += link.fanOut[slot] * partnersOf(isRelay ? Sharding() : shardings[component], peer);
        if (peer.keying == nullptr) continue;
        sending.routing += Seconds(link.routing[slot]);
        if (link.batches)
            sending.routing +=
                peer.keying->copied[slot] * (peer.partitions - 1) * (prices_.packing() + prices_.copying());
    }
    return sending;
}

WorkTable::Receiving WorkTable::receivingOf(ComponentId component, std::size_t slot, const Shardings& shardings) const {
    Receiving receiving;
    for (const std::size_t index : nodeWork_[component].incoming) {
        const Link& link = links_[index];
        const double senders =
            link.fanIn[slot] *
            (link.from && !link.hoisted ? partnersOf(shardings[component], shardings[*link.from]) : 1);
        receiving.reads += senders;
        if (link.batches) receiving.batches += senders;
    }
    return receiving;
}

Seconds WorkTable::loadOf(ComponentId component, NodeRole role, std::size_t slot, const Shardings& shardings) const {
    const NodeWork& own = nodeWork_[component];
    const auto& [keying, partitions, share] = shardings[component];
    // A round of coordination has a turn to freeze and one to thaw, and no other input shares them.
    const double extraTurns = keying != nullptr && keying->coordinated ? 2 * (*keying->coordinated)[slot] : 0;
    if (role == NodeRole::Coordinator) return extraTurns * prices_.turn(partitions, partitions);
    const auto [routing, writes] = sendingOf(component, role, slot, shardings);
    if (role == NodeRole::Relay) {
        const Rates& work = keying != nullptr && keying->routesByColumns ? own.routedRelayWork : own.relayWork;
        return withTurns(Seconds(work[slot]) + routing, prices_.turn(1, writes));
    }

    Seconds load = Seconds(own.work[slot] - (hasRelay(component, shardings) ? own.bypassed[slot] : 0)) + routing;
    if (keying != nullptr)
        load = (load + Seconds(keying->gating[slot])) * share + Seconds(keying->repeated[slot]) +
               extraTurns * (prices_.turn(1, 1) + own.tick);
    const auto [reads, batches] = receivingOf(component, slot, shardings);
    // Each batch has a tick of its own. Longer turns would only bring more batches.
    load *= 1 + batches * own.tick / usualTurn;
    const Seconds turn = prices_.turn(reads, writes) + own.tick;
    return own.logs ? load * (1 + (turn + prices_.flush()) / usualTurn) : withTurns(load, turn);
}

Seconds WorkTable::mostLoadOf(ComponentId component, NodeRole role, const Shardings& shardings) const {
    const Keying* keying = shardings[component].keying;
    if (role == NodeRole::Relay && !hasRelay(component, shardings)) return {};
    if (role == NodeRole::Coordinator && (keying == nullptr || !keying->coordinated)) return {};
    Seconds most{};
    for (std::size_t slot = 0; slot < nodeWork_[component].work.size(); ++slot)
        most = std::max(most, loadOf(component, role, slot, shardings));
    return most;
}

Seconds WorkTable::peakLoad(const Shardings& shardings) const {
    constexpr Seconds unit = std::chrono::microseconds(1);
    double sum = 0;
    for (ComponentId id; id.index < nodeWork_.size(); ++id.index) {
        for (const NodeRole role : {NodeRole::Rules, NodeRole::Relay, NodeRole::Coordinator}) {
            const Seconds load = mostLoadOf(id, role, shardings);
            if (load > Seconds()) sum += std::pow(load / unit, normPower);
        }
    }
    return unit * std::pow(sum, 1 / normPower);
}

int WorkTable::nodes(const Shardings& shardings) const {
    int nodes = 0;
    for (ComponentId id; id.index < nodeWork_.size(); ++id.index) {
        const Sharding& sharding = shardings[id];
        const int helpers =
            (hasRelay(id, shardings) ? 1 : 0) + (sharding.keying && sharding.keying->coordinated ? 1 : 0);
        nodes += static_cast<int>(nodeWork_[id].work.size()) * (sharding.partitions + helpers);
    }
    return nodes;
}

int WorkTable::hops(const Shardings& shardings) const {
    const auto addsHop = [&](ComponentId id) { return hasRelay(id, shardings) && nodeWork_[id].relayIsHop; };
    return hops_ + static_cast<int>(std::ranges::count_if(nodeWork_.ids(), addsHop));
}

}  // namespace perdix::optimize
