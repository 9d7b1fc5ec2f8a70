#include "core/analysis/mechanisms.h"

#include <algorithm>

#include "core/analysis/growth.h"
#include "core/language/provenance.h"

namespace perdix::analysis {
namespace {

/// Whether what the rule sends can make it fire again, by way of local rules and generated messages. In the original
/// that was a recursion within one tick, which ends when it finds nothing new.
bool feedsItself(const Analyses& analyses, RuleRef forwarder) {
    const CheckedProgram& program = analyses.program();
    std::set<RuleRef> seen;
    for (std::vector waiting{forwarder}; !waiting.empty() && !seen.contains(forwarder);) {
        const RuleRef ref = waiting.back();
        waiting.pop_back();
        const Rule& rule = program.rule(ref);
        const auto followIn = [&](ComponentId component) {
            for (const RuleRef reader : analyses.usage(component)[*rule.head.relation()].readers) {
                if (seen.insert(reader).second) waiting.push_back(reader);
            }
        };
        if (rule.kind != RuleKind::Message) {
            followIn(ref.component);
        } else if (language::isGenerated(program, rule)) {
            for (const std::string& name : analyses.valueFlow().receivers(ref))
                followIn(*program.syntax.findComponent(name));
        }
    }
    return seen.contains(forwarder);
}

}  // namespace

bool needsRelay(const CheckedProgram& program, ComponentId component) {
    return !program.clientInputs(component).empty();
}

bool bypassesPartitions(const CheckedProgram& program, const RelationUsage& usage) {
    const auto isForwarder = [&](RuleRef ref) {
        return language::roleOf(program, program.rule(ref)) == language::RuleRole::Forwarder;
    };
    return usage.fromClients && usage.senders.empty() && usage.derivers.empty() && !usage.logged && !usage.timer &&
           std::ranges::all_of(usage.readers, isForwarder);
}

std::set<RelationId> replicatedInputs(const Analyses& analyses, ComponentId component,
                                      const language::Partitioning& partitioning) {
    std::set<RelationId> inputs = language::replicatedIn(analyses.program(), component, partitioning);
    std::erase_if(inputs, [&](RelationId id) {
        const RelationUsage& usage = analyses.usage(component)[id];
        return !usage.isInput() || bypassesPartitions(analyses.program(), usage);
    });
    return inputs;
}

bool needsCoordinator(const ComponentUsage& usage, const std::set<RelationId>& replicated) {
    return std::ranges::any_of(replicated, [&](RelationId input) { return !usage[input].stream; });
}

// A forwarder of transient facts sends each once as it is. A batch is worth sparing, since messages may wait for it.
bool isSentOnce(const Analyses& analyses, RuleRef ref) {
    const CheckedProgram& program = analyses.program();
    const Rule& rule = program.rule(ref);
    const bool forwards = language::roleOf(program, rule) == language::RuleRole::Forwarder;
    if (forwards && feedsItself(analyses, ref) && analyses.repeats().effectOf(ref) == RepeatEffect::None) return true;
    const bool repeats = forwards && analyses.lifetimes(ref.component).of(rule).outlivesInput;
    if (!repeats && !language::awaitsAcknowledgement(program, rule)) return false;
    return std::ranges::all_of(analyses.valueFlow().receivers(ref), [&](const std::string& name) {
        return isOnlyAccumulated(analyses, *program.syntax.findComponent(name), *rule.head.relation());
    });
}

}  // namespace perdix::analysis
