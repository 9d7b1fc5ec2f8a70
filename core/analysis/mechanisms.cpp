#include "core/analysis/mechanisms.h"

#include <algorithm>

#include "core/analysis/growth.h"
#include "core/language/provenance.h"

namespace perdix::analysis {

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
    std::erase_if(inputs, [&](RelationId id) { return !analyses.usage(component)[id].isInput(); });
    return inputs;
}

bool needsCoordinator(const ComponentUsage& usage, const std::set<RelationId>& replicated) {
    return std::ranges::any_of(replicated, [&](RelationId input) { return !usage[input].stream; });
}

// A forwarder of transient facts sends each once as it is. A batch is worth sparing, since messages may wait for it.
bool isSentOnce(const Analyses& analyses, RuleRef ref) {
    const CheckedProgram& program = analyses.program();
    const Rule& rule = program.rule(ref);
    const bool repeats = language::roleOf(program, rule) == language::RuleRole::Forwarder &&
                         analyses.lifetimes(ref.component).of(rule).outlivesInput;
    if (!repeats && !language::awaitsAcknowledgement(program, rule)) return false;
    return std::ranges::all_of(analyses.valueFlow().receivers(ref), [&](const std::string& name) {
        return isOnlyAccumulated(analyses, *program.syntax.findComponent(name), *rule.head.relation());
    });
}

}  // namespace perdix::analysis
