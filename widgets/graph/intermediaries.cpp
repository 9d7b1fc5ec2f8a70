#include "widgets/graph/intermediaries.h"

#include <QObject>
#include <algorithm>

#include "core/analysis/mechanisms.h"
#include "core/optimize/observations.h"
#include "core/rewrite/naming.h"
#include "widgets/common/text.h"

namespace perdix::widgets {

using language::ComponentRole;

std::optional<Intermediary> asIntermediary(const Variant& variant, ComponentId running) {
    const CheckedProgram& expanded = *variant.expanded();
    const ComponentRole role = language::provenanceOf(expanded).of(expanded.component(running).uid).role;
    if (role != ComponentRole::Relay && role != ComponentRole::Coordinator) return std::nullopt;
    return Intermediary{role, variant.foldedComponent(running), running};
}

std::optional<Intermediary> intermediaryOf(const Variant& variant, ComponentId served, ComponentRole role) {
    if (language::partitioningOf(variant.folded(), served) == nullptr) return std::nullopt;
    for (const ComponentId running : variant.expanded()->syntax.components.ids()) {
        const std::optional<Intermediary> found = asIntermediary(variant, running);
        if (found && found->served == served && found->role == role) return found;
    }
    return std::nullopt;
}

std::optional<Intermediary> relayKeeping(const Variant& variant, ComponentId component, RelationId input) {
    const std::optional<Intermediary> relay = intermediaryOf(variant, component, ComponentRole::Relay);
    return relay && analysis::bypassesPartitions(variant.folded(), variant.analyses().usage(component)[input])
               ? relay
               : std::nullopt;
}

std::optional<Intermediary> coordinatorOrdering(const Variant& variant, ComponentId component, RelationId input) {
    const std::optional<Intermediary> coordinator = intermediaryOf(variant, component, ComponentRole::Coordinator);
    if (!coordinator) return std::nullopt;
    const language::Partitioning& partitioning = *language::partitioningOf(variant.folded(), component);
    return analysis::replicatedInputs(variant.analyses(), component, partitioning).contains(input) ? coordinator
                                                                                                   : std::nullopt;
}

std::optional<Intermediary> coordinatorSending(const Variant& variant, ComponentId component, RelationId message) {
    const std::optional<Intermediary> coordinator = intermediaryOf(variant, component, ComponentRole::Coordinator);
    if (!coordinator) return std::nullopt;
    const CheckedProgram& expanded = *variant.expanded();
    const auto sendsIt = [&](const Rule& rule) {
        return rule.destination && optimize::channelNameOf(expanded, *rule.head.relation()) ==
                                       optimize::channelNameOf(variant.folded(), message);
    };
    return std::ranges::any_of(expanded.component(coordinator->running).rules, sendsIt) ? coordinator : std::nullopt;
}

QString routingOf(const CheckedProgram& program, ComponentId component, RelationId input) {
    const language::Partitioning* partitioning = language::partitioningOf(program, component);
    if (partitioning == nullptr) return {};
    const RelationUid uid = program.relations[input].uid;
    if (partitioning->replicates(uid)) return QObject::tr("to all");
    const auto key = partitioning->keys.find(uid);
    if (key == partitioning->keys.end()) return {};
    return QObject::tr("by %1").arg(toQString(rewrite::functionText(program, keyOf(input, key->second))));
}

}  // namespace perdix::widgets
