// A partitioned component that clients send to gives its name, and so its address, to a new relay. The partitions keep
// their uid under a new name, so the channels that lead to them stay as they are.
#include <fmt/format.h>

#include <algorithm>
#include <functional>

#include "core/analysis/mechanisms.h"
#include "core/rewrite/expand/expansion.h"
#include "core/rewrite/forwarding.h"

namespace perdix::rewrite {
namespace {

/// Leaves the partitions' share in `partitions`, and returns the relay.
Component takeRelay(const Analyses& analyses, ComponentId id, Component& partitions, const std::string& name,
                    language::Revision& revision) {
    const CheckedProgram& program = analyses.program();
    Component relay = partitions;
    relay.uid = revision.addComponent(relay.name, {language::ComponentRole::Relay, partitions.uid});
    relay.rules.clear();
    relay.partitions = 1;
    const auto isForClients = [&](const Declaration& one) {
        const bool namesInput = analyses.usage(id)[*program.findRelation(id, one.name)].fromClients;
        return one.kind == DeclarationKind::Input || (one.kind == DeclarationKind::Relation && namesInput);
    };
    std::erase_if(relay.declarations, std::not_fn(isForClients));
    std::erase_if(partitions.declarations, isForClients);
    partitions.standsFor = relay.identity();
    partitions.name = name;
    partitions.comments = {
        {fmt::format("# The partitions of `{}`. Clients know only its address, so a relay stays there.", relay.name)},
        {}};

    std::set<std::size_t, std::greater<>> hoisted;
    for (const RelationId input : program.clientInputs(id)) {
        const RelationUsage& usage = analyses.usage(id)[input];
        if (!analysis::bypassesPartitions(program, usage)) {
            addForwarding(input, !program.relations[input].marks, relay, partitions, revision);
            continue;
        }
        for (const RuleRef reader : usage.readers) hoisted.insert(reader.index);
    }
    for (const std::size_t index : hoisted) {
        revision.moveRule(std::move(partitions.rules[index]), relay);
        partitions.rules.erase(partitions.rules.begin() + static_cast<std::ptrdiff_t>(index));
    }
    return relay;
}

/// Other nodes need no relay, so what they address to the component goes straight to its partitions.
void bypassRelays(const Analyses& analyses, const std::map<std::string, ComponentUid>& relayed,
                  language::Placement& placement) {
    const CheckedProgram& program = analyses.program();
    for (const ComponentId id : program.syntax.components.ids()) {
        for (const RuleRef ref : program.rulesOf(id)) {
            const RuleUid rule = program.rule(ref).uid;
            for (const std::string& addressed : analyses.valueFlow().addressed(ref)) {
                if (relayed.contains(addressed) && !placement.channelFor(rule, addressed))
                    placement.redirect(rule, program.component(id).uid, addressed, relayed.at(addressed));
            }
        }
    }
}

}  // namespace

std::optional<language::Revision> addRelays(const Analyses& analyses) {
    const CheckedProgram& program = analyses.program();
    std::map<std::string, ComponentUid> relayed;
    for (const ComponentId id : program.syntax.components.ids()) {
        const Component& component = program.component(id);
        if (language::partitioningOf(program, id) && analysis::needsRelay(program, id))
            relayed[component.name] = component.uid;
    }
    if (relayed.empty()) return std::nullopt;

    language::Revision result(program);
    bypassRelays(analyses, relayed, result.placement);
    for (ComponentId id; Component & component : std::exchange(result.syntax.components, {})) {
        if (relayed.contains(component.name)) {
            const std::string name = result.freshName(component.name + "Partition");
            result.syntax.components.push_back(takeRelay(analyses, id, component, name, result));
        }
        result.syntax.components.push_back(std::move(component));
        ++id.index;
    }
    return result;
}

}  // namespace perdix::rewrite
