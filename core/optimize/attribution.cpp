#include "core/optimize/attribution.h"

#include <algorithm>

#include "core/language/provenance.h"
#include "core/optimize/observations.h"
#include "core/rewrite/source_map.h"

namespace perdix::optimize {
namespace {

class Attributor {
public:
    Attributor(const Variant& variant, const std::set<Wire>& wires, const LoadPoint& point)
        : variant_(variant), expanded_(*variant.expanded()), wires_(wires), point_(point) {
        for (const RelationId id : expanded_.relations.ids()) {
            if (!variant.sourceMap().foldedRelation(id)) generatedRelations_.insert(expanded_.relations[id].name);
        }
    }

    Attribution run() {
        for (const NodeLoad& node : point_.nodes) addNode(node);
        for (const Wire& wire : wires_) addWire(wire);
        return std::move(result_);
    }

private:
    double perCommand(double total) const { return total / static_cast<double>(point_.profile.commands); }

    void addNode(const NodeLoad& node) {
        const ComponentId ran = *expanded_.syntax.findComponent(node.component);
        ComponentCost& component = result_.components[variant_.foldedComponent(ran)];
        component.nodes.push_back(node);
        const NodeProfile* profile = findProfile(point_, node);
        if (profile == nullptr) return;
        component.total = component.total.value_or(Seconds()) + Seconds(perCommand(profile->cpu.total().count()));
        for (std::size_t index = 0; const RuleProfile& counted : profile->rules) {
            const std::optional<RuleRef> rule = variant_.foldedRule({ran, index++});
            const Seconds time(perCommand(counted.time.count()));
            (rule && !language::isGenerated(variant_.folded(), *rule) ? component.inUserRules
                                                                      : component.inGeneratedRules) += time;
            if (!rule) continue;
            result_.rules[*rule].time += time;
            result_.rules[*rule].facts += perCommand(static_cast<double>(counted.facts));
        }
    }

    bool isAloneAt(const Wire& wire, std::optional<ComponentId> Wire::* end) const {
        return wire.*end && std::ranges::none_of(wires_, [&](const Wire& other) {
                   return other != wire && other.channel == wire.channel && other.*end == wire.*end;
               });
    }

    /// Nodes count by channel and not by peer. So a wire's traffic is known where it is the channel's only way into its
    /// receiver, or the only way out of its sender.
    void addWire(const Wire& wire) {
        const auto folded = [&](std::optional<ComponentId> end) {
            return end ? std::optional(variant_.foldedComponent(*end)) : std::nullopt;
        };
        if (wire.from != wire.to && folded(wire.from) == folded(wire.to)) return;
        WireCost& cost = result_.wires[{folded(wire.from), folded(wire.to), wire.channel}];
        cost.generated = generatedRelations_.contains(wire.channel);
        const bool atReceiver = isAloneAt(wire, &Wire::to);
        if (!atReceiver && !isAloneAt(wire, &Wire::from)) {
            cost.known = false;
            return;
        }
        const std::string& counter = expanded_.component(atReceiver ? *wire.to : *wire.from).name;
        for (const NodeLoad& node : point_.nodes) {
            if (node.component != counter) continue;
            const NodeProfile* profile = findProfile(point_, node);
            cost.known = cost.known && profile != nullptr;
            if (!cost.known) return;
            const auto channel = std::ranges::find(profile->channels, wire.channel, &ChannelProfile::channel);
            if (channel == profile->channels.end()) continue;
            const Traffic& traffic = atReceiver ? channel->in : channel->out;
            cost.facts += perCommand(static_cast<double>(traffic.facts));
            cost.bytes += perCommand(static_cast<double>(traffic.bytes));
        }
    }

    const Variant& variant_;
    const CheckedProgram& expanded_;
    const std::set<Wire>& wires_;
    const LoadPoint& point_;
    Names generatedRelations_;
    Attribution result_;
};

}  // namespace

Wire wireOf(const Analyses& analyses, const Edge& edge) {
    const Vertex& from = analyses.dataflow().vertices[edge.from];
    const Vertex& to = analyses.dataflow().vertices[edge.to];
    return {from.component, to.component,
            channelNameOf(analyses.program(), from.relation ? *from.relation : *to.relation)};
}

std::set<Wire> wiresOf(const Analyses& analyses) {
    std::set<Wire> wires;
    for (const Edge& edge : analyses.dataflow().edges) {
        if (edge.kind == EdgeKind::Message) wires.insert(wireOf(analyses, edge));
    }
    return wires;
}

std::optional<RuleCost> Attribution::costOf(const std::vector<RuleRef>& some) const {
    std::optional<RuleCost> sum;
    for (const RuleRef rule : some) {
        const auto found = rules.find(rule);
        if (found == rules.end()) continue;
        if (!sum) sum.emplace();
        sum->time += found->second.time;
        sum->facts += found->second.facts;
    }
    return sum;
}

Attribution attributeProfile(const Variant& variant, const std::set<Wire>& wires, const LoadPoint& point) {
    return Attributor(variant, wires, point).run();
}

const NodeProfile* findProfile(const LoadPoint& point, const NodeLoad& node) {
    const auto found = std::ranges::find(point.profile.nodes, node.node, &NodeProfile::node);
    return found == point.profile.nodes.end() || point.profile.commands == 0 ? nullptr : &*found;
}

Seconds timeInRules(const Variant& variant, const NodeProfile& node, const std::set<RuleRef>& rules) {
    const ComponentId ran = *variant.expanded()->syntax.findComponent(node.component);
    Seconds time{};
    for (std::size_t index = 0; const RuleProfile& counted : node.rules) {
        const std::optional<RuleRef> rule = variant.foldedRule({ran, index++});
        if (rule && rules.contains(*rule)) time += counted.time;
    }
    return time;
}

}  // namespace perdix::optimize
