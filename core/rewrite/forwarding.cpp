#include "core/rewrite/forwarding.h"

#include "core/rewrite/rule_writer.h"

namespace perdix::rewrite {

void redirectSenders(const Analyses& analyses, ComponentId from, RelationId relation, ComponentUid to,
                     language::Placement& placement) {
    const CheckedProgram& program = analyses.program();
    for (const RuleRef sender : analyses.usage(from)[relation].senders) {
        const Rule& rule = program.rule(sender);
        for (const std::string& addressed : analyses.valueFlow().addressed(sender)) {
            if (language::receiverOf(program, rule, addressed) == program.component(from).name)
                placement.redirect(rule.uid, program.component(sender.component).uid, addressed, to);
        }
    }
}

language::Placement::Channel channelBetween(const Component& from, const Component& to, const Rule& sender) {
    return {.from = from.uid, .to = to.uid, .addressed = from.identity(), .rules = {sender.uid}};
}

void addForwarding(RelationId id, bool keepsName, Component& from, Component& to, language::Revision& revision) {
    const Relation& relation = revision.before().relations[id];
    RuleWriter writer(revision, language::RuleRole::Forwarder, id);
    if (keepsName) writer.bind("forwarded", relation.name);
    const Rule& forwarder = writer.write(from, R"(
        # Passes `${r}` on to the node that now reads it.
        ${forwarded}@me(${x}) :~ ${r}(${x}), $self(me))");
    revision.placement.connect(channelBetween(from, to, forwarder));
    if (keepsName) return;
    writer.write(to, language::RuleRole::Alias, R"(
        # `${r}` travels under another name, since its own is taken.
        ${r}(${x}) :- ${forwarded}(${x}))");

    // The facts must reach the same partitions under the new name.
    language::Partitioning* partitioning = revision.placement.partitioningOf(to.uid);
    if (!partitioning) return;
    const RelationUid forwarded = revision.addedRelation(writer["forwarded"]);
    if (partitioning->keys.contains(relation.uid)) partitioning->keys[forwarded] = partitioning->keys.at(relation.uid);
    if (partitioning->replicates(relation.uid)) partitioning->replicated->insert(forwarded);
}

}  // namespace perdix::rewrite
