#include "core/language/deprecated_marks.h"

#include "core/language/placement.h"
#include "core/language/provenance.h"

#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"

namespace perdix::language {
namespace {

RuleOrigin originMarkOf(const CheckedProgram& program, const Rule& rule) {
    if (const Placement::Channel* channel = placementOf(program).batchChannelOf(rule.uid)) {
        if (channel->ordering == Ordering::Total) return RuleOrigin::CoordinatedBatch;
        return channel->acknowledgement == Acknowledgement::Awaited ? RuleOrigin::AcknowledgedBatch : RuleOrigin::Batch;
    }
    switch (roleOf(program, rule)) {
    case RuleRole::Written:
    case RuleRole::Join:
    case RuleRole::Broadcast: return rule.origin;
    case RuleRole::Forwarder: return RuleOrigin::Forwarder;
    case RuleRole::Alias: return RuleOrigin::Alias;
    case RuleRole::Mirror: return RuleOrigin::Mirror;
    case RuleRole::Routing: return RuleOrigin::Routing;
    case RuleRole::Packer:
    case RuleRole::Mechanism: break;
    }
    return RuleOrigin::Mechanism;
}

void markRules(const CheckedProgram& program, Section& section) {
    const Placement& placement = placementOf(program);
    for (Rule& rule : section.rules) {
        rule.origin = originMarkOf(program, rule);
        rule.redirects.clear();
        rule.sealsShare = false;
        if (rule.kind != RuleKind::Message) continue;
        for (const Placement::Channel& channel : placement.channels()) {
            if (channel.rules.contains(rule.uid))
                rule.redirects[channel.addressed] = receiverOf(program, rule, channel.addressed);
            rule.sealsShare = rule.sealsShare || channel.gatheredSeals.contains(rule.uid);
        }
    }
}

void markKeys(const CheckedProgram& program, ComponentId id, Component& component) {
    component.keys.reset();
    component.replicated.reset();
    const Partitioning* partitioning = partitioningOf(program, id);
    if (!partitioning) return;
    component.keys.emplace();
    for (const auto& [relation, function] : keysIn(program, id, *partitioning))
        (*component.keys)[program.relations[relation].name] = function;
    if (!partitioning->replicated) return;
    component.replicated.emplace();
    for (const RelationId input : replicatedIn(program, id, *partitioning))
        component.replicated->insert(program.relations[input].name);
}

}  // namespace

void fillDeprecatedMarks(CheckedProgram& program) {
    markRules(program, program.syntax.statics);
    for (const ComponentId id : program.syntax.components.ids()) {
        markRules(program, program.syntax.components[id]);
        markKeys(program, id, program.syntax.components[id]);
    }
}

}  // namespace perdix::language

#pragma GCC diagnostic pop
