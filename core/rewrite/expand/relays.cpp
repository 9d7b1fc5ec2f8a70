#include <fmt/format.h>

#include <algorithm>

#include "core/language/revision.h"
#include "core/rewrite/decouple/division.h"
#include "core/rewrite/expand/expansion.h"
#include "core/rewrite/naming.h"

namespace perdix {
namespace {

bool needsRelay(const CheckedProgram& program, ComponentId id) {
    return program.component(id).keys && !program.clientInputs(id).empty();
}

/// Leaves the partitions' share in `partitions`, and returns the relay.
Component takeRelay(const Analyses& analyses, ComponentId id, Component& partitions, const std::string& name,
                    Names& taken) {
    const CheckedProgram& program = analyses.program();
    Component relay = partitions;
    relay.rules.clear();
    relay.partitions = 1;
    relay.keys.reset();
    relay.replicated.reset();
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
        if (!bypassesPartitions(program, usage)) {
            addForwarding(program.relations[input], !program.relations[input].marks, relay, partitions, taken);
            continue;
        }
        for (const RuleRef reader : usage.readers) hoisted.insert(reader.index);
    }
    for (const std::size_t index : hoisted) {
        relay.rules.push_back(std::move(partitions.rules[index]));
        partitions.rules.erase(partitions.rules.begin() + static_cast<std::ptrdiff_t>(index));
    }
    return relay;
}

}  // namespace

bool bypassesPartitions(const CheckedProgram& program, const RelationUsage& usage) {
    const auto isForwarder = [&](RuleRef ref) { return program.rule(ref).origin == RuleOrigin::Forwarder; };
    return usage.fromClients && usage.senders.empty() && usage.derivers.empty() && !usage.logged && !usage.timer &&
           std::ranges::all_of(usage.readers, isForwarder);
}

std::optional<Program> addRelays(const Analyses& analyses) {
    const CheckedProgram& program = analyses.program();
    Names taken = takenNames(program);
    std::map<std::string, std::string> renamed;
    for (const ComponentId id : program.syntax.components.ids()) {
        const std::string& name = program.component(id).name;
        if (needsRelay(program, id)) renamed[name] = takeFreshName(name + "Partition", taken);
    }
    if (renamed.empty()) return std::nullopt;
    Program result = program.syntax;
    result.components.clear();
    for (const ComponentId id : program.syntax.components.ids()) {
        Component component = program.component(id);
        for (const RuleRef ref : program.rulesOf(id)) {
            for (const std::string& addressed : analyses.valueFlow().addressed(ref)) {
                const auto target = renamed.find(redirected(program.rule(ref), addressed));
                if (target != renamed.end()) component.rules[ref.index].redirects[addressed] = target->second;
            }
        }
        if (needsRelay(program, id))
            result.components.push_back(takeRelay(analyses, id, component, renamed.at(component.name), taken));
        result.components.push_back(std::move(component));
    }
    return result;
}

}  // namespace perdix
