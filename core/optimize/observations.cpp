#include "core/optimize/observations.h"

#include <algorithm>

#include "core/engine/deployment.h"
#include "core/language/terms.h"

namespace perdix::optimize {
namespace {

double loggedFactsOf(const NodeProfile& node, const Component& component) {
    double facts = 0;
    for (std::size_t index = 0; node.logFlushes > 0 && index < component.rules.size(); ++index) {
        const Rule& rule = component.rules[index];
        const auto logsIt = [&](const Declaration& one) {
            return one.kind == DeclarationKind::Log && one.name == rule.head.name;
        };
        if (!carriesForward(rule) && std::ranges::any_of(component.declarations, logsIt))
            facts += static_cast<double>(node.rules[index].facts);
    }
    return facts;
}

ObservedComponent observe(const Component& component, const std::vector<const NodeProfile*>& nodes,
                          const Profile& profile) {
    const auto commands = static_cast<double>(profile.commands);
    ObservedComponent observed{.nodes = nodes.size()};
    observed.rules.assign(component.rules.size(), {observed.none(), observed.none()});
    for (std::size_t slot = 0; slot < nodes.size(); ++slot) {
        const NodeProfile& node = *nodes[slot];
        for (std::size_t rule = 0; rule < component.rules.size(); ++rule) {
            observed.rules[rule].facts[slot] = static_cast<double>(node.rules[rule].facts) / commands;
            observed.rules[rule].time[slot] = node.rules[rule].time.count() / commands;
        }
        for (const ChannelProfile& channel : node.channels) {
            ChannelRates& rates =
                observed.channels.try_emplace(channel.channel, observed.channel(channel.channel)).first->second;
            rates.in[slot] += static_cast<double>(channel.in.facts) / commands;
            rates.out[slot] += static_cast<double>(channel.out.facts) / commands;
        }
        if (const double logged = loggedFactsOf(node, component); logged > 0)
            observed.bytesOfLoggedFact =
                std::max(observed.bytesOfLoggedFact, static_cast<double>(node.logBytes) / logged);
    }
    return observed;
}

std::map<std::string, Rates> commandsTo(const std::vector<NodeId>& nodes, const CommandShares& shares) {
    std::map<std::string, Rates> commands;
    for (const auto& [relation, byNode] : shares) {
        for (std::size_t slot = 0; slot < nodes.size(); ++slot) {
            if (const auto share = byNode.find(nodes[slot]); share != byNode.end())
                commands.try_emplace(relation, nodes.size()).first->second[slot] = share->second;
        }
    }
    return commands;
}

std::map<std::string, double> bytesOfFacts(const Profile& profile) {
    std::map<std::string, Traffic> totals;
    for (const NodeProfile& node : profile.nodes) {
        for (const ChannelProfile& channel : node.channels) {
            totals[channel.channel].facts += channel.in.facts + channel.out.facts;
            totals[channel.channel].bytes += channel.in.bytes + channel.out.bytes;
        }
    }
    std::map<std::string, double> bytes;
    for (const auto& [channel, total] : totals) {
        if (total.facts > 0) bytes[channel] = static_cast<double>(total.bytes) / static_cast<double>(total.facts);
    }
    return bytes;
}

}  // namespace

ChannelRates ObservedComponent::channel(const std::string& name) const {
    const auto found = channels.find(name);
    return found == channels.end() ? ChannelRates{none(), none()} : found->second;
}

Rates ObservedComponent::commandsOf(const std::string& relation) const {
    const auto found = commands.find(relation);
    return found == commands.end() ? none() : found->second;
}

Observations::Observations(ProgramPtr original, const Profile& profile, FactSample facts,
                           const simulate::UnitCosts& units)
    : program(std::move(original)), sample(std::move(facts)), prices(units), bytes(bytesOfFacts(profile)) {
    const Deployment deployment(program->syntax, 1);
    for (const ComponentId id : program->syntax.components.ids()) {
        std::vector<const NodeProfile*> nodes;
        std::vector<NodeId> ids;
        for (const NodeId node : deployment.nodes().ids()) {
            if (deployment[node].component != id) continue;
            nodes.push_back(&*std::ranges::find(profile.nodes, deployment[node].name, &NodeProfile::node));
            ids.push_back(node);
        }
        components.push_back(observe(program->component(id), nodes, profile));
        components.back().commands = commandsTo(ids, sample.commandShares());
    }
}

const std::string& channelNameOf(const CheckedProgram& program, RelationId relation) {
    const Relation& sent = program.relations[relation];
    return sent.sealing ? program.relations[sent.sealing->marker].name : sent.name;
}

}  // namespace perdix::optimize
