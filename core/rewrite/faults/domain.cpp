#include "core/rewrite/faults/domain.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/language/placement.h"
#include "core/rewrite/faults/restart_risk.h"

namespace perdix::rewrite {
namespace {

std::vector<ComponentId> membersOf(const CheckedProgram& program, const std::string& domain) {
    std::vector<ComponentId> members = program.syntax.components.ids();
    std::erase_if(members, [&](ComponentId id) { return program.component(id).identity() != domain; });
    return members;
}

bool recoversAnything(const Analyses& analyses, const std::string& domain) {
    return std::ranges::any_of(membersOf(analyses.program(), domain),
                               [&](ComponentId id) { return !recoveredBy(analyses, id).empty(); });
}

bool isOneNode(const CheckedProgram& program, const std::string& domain) {
    const std::vector<ComponentId> members = membersOf(program, domain);
    return members.size() == 1 && program.component(members.front()).partitions == 1;
}

/// Nothing is known of nodes that were not made by steps.
bool isKnownToRecover(const CheckedProgram& program, const std::string& domain) {
    return program.syntax.has(DomainClauseKind::Restartable, domain) || isOneNode(program, domain);
}

std::optional<std::string> riskOfStep(const Analyses& analyses, const Judgement& judgement) {
    if (judgement.kind == RewriteKind::Split) return std::nullopt;
    if (std::ranges::count(decouplingKinds, judgement.kind) > 0)
        return restartRiskOf(Cut(analyses, judgement.component, judgement.rules), judgement.kind);
    std::map<RelationId, KeyFunction> keys;
    for (const Key& key : judgement.keys) keys.emplace(key.relation, key.function);
    return restartRiskOf(analyses, judgement.component, keys, judgement.kind == RewriteKind::Partial);
}

std::optional<std::string> riskOfPartitions(const Analyses& analyses, const std::string& domain) {
    const CheckedProgram& program = analyses.program();
    for (const ComponentId id : membersOf(program, domain)) {
        const language::Partitioning* partitioning = language::partitioningOf(program, id);
        if (!partitioning) continue;
        if (auto risk = restartRiskOf(analyses, id, language::keysIn(program, id, *partitioning),
                                      partitioning->replicated.has_value()))
            return risk;
    }
    return std::nullopt;
}

}  // namespace

void judgeRestarts(const Analyses& before, const ProgramPtr& after, Judgement& judgement) {
    const Component& component = before.program().component(judgement.component);
    const std::string& domain = component.identity();
    if (before.program().syntax.has(DomainClauseKind::NoRestart, domain) || !recoversAnything(before, domain)) return;
    std::optional<std::string> risk = riskOfStep(before, judgement);
    if (!risk && after) risk = riskOfPartitions(Analyses(after), domain);
    if (!risk) return;
    judgement.forbidsRestart = true;
    judgement.assumptions.push_back({fmt::format("`{}` never restarts, since {}", domain, *risk), component.range});
}

ProgramPtr withDomainClauses(const Analyses& before, const Judgement& judgement, const ProgramPtr& after) {
    const std::string& domain = before.program().component(judgement.component).identity();
    if (isOneNode(*after, domain)) return after;
    auto result = std::make_shared<CheckedProgram>(*after);
    std::vector<DomainClause>& clauses = result->syntax.domainClauses;
    const auto add = [&](DomainClauseKind kind, const std::string& comment) {
        if (!result->syntax.has(kind, domain)) clauses.push_back({kind, domain, {{"# " + comment}, {}}});
    };
    add(DomainClauseKind::Reliable, fmt::format("The nodes of one `{}` send each other again what is lost.", domain));
    if (judgement.forbidsRestart || !judgement.holds()) {
        std::erase_if(clauses, [&](const DomainClause& one) {
            return one.kind == DomainClauseKind::Restartable && one.component == domain;
        });
        if (judgement.forbidsRestart) add(DomainClauseKind::NoRestart, "They could not recover as one node does.");
    } else if (recoversAnything(before, domain) && isKnownToRecover(before.program(), domain) &&
               !result->syntax.has(DomainClauseKind::NoRestart, domain)) {
        add(DomainClauseKind::Restartable, "After a restart, they recover as one node does.");
    }
    return result;
}

}  // namespace perdix::rewrite
