#include "core/rewrite/build.h"

#include "core/rewrite/expand/expansion.h"
#include "core/rewrite/partition/partitioning.h"

namespace perdix::rewrite {
namespace {

/// Keeps the keys that the component has if it can, and takes the plainest kind that holds.
std::pair<Judgement, analysis::Pins> judgeAgain(const Analyses& analyses, ComponentId id) {
    const language::Partitioning& partitioning = *language::partitioningOf(analyses.program(), id);
    analysis::Pins pins;
    for (const auto& [relation, key] : language::keysIn(analyses.program(), id, partitioning)) {
        if (!analyses.usage(id)[relation].readers.empty() && key.columns().size() == 1)
            pins[relation] = *key.columns().begin();
    }
    std::optional<Judgement> first;
    for (const analysis::Pins& kept : {pins, analysis::Pins()}) {
        for (const RewriteKind kind : partitioningKinds) {
            // A coordinator is never added unasked.
            if (kind == RewriteKind::Partial && !partitioning.replicated) continue;
            Judgement judgement = judgePartitioning(kind, analyses, id, kept);
            if (judgement.holds()) return {std::move(judgement), kept};
            if (!first || (kind == RewriteKind::Partial && first->kind != kind)) first = std::move(judgement);
        }
    }
    return {std::move(*first), pins};
}

/// Without batches, a coordinator or a function, the keys rest on the component's own rules alone. No step on another
/// fault domain can then take them away.
bool standsAlone(const CheckedProgram& program, ComponentId id) {
    const language::Partitioning& partitioning = *language::partitioningOf(program, id);
    const ComponentUid uid = program.component(id).uid;
    return !partitioning.replicated &&
           std::ranges::all_of(partitioning.keys, [](const auto& key) { return key.second.isColumn(); }) &&
           std::ranges::none_of(language::placementOf(program).channels(), [&](const auto& channel) {
               return channel.isBatched() && (channel.from == uid || channel.to == uid);
           });
}

}  // namespace

ProgramPtr checked(language::Revision revision) {
    Outcome<ProgramPtr> outcome = std::move(revision).check();
    if (!outcome.value) throw Rejection{false, std::move(outcome.diagnostics)};
    return *outcome.value;
}

Expansion expand(const ProgramPtr& folded) {
    ProgramPtr expanded = folded;
    std::optional<Analyses> analyses(std::in_place, folded);
    const auto run = [&](const auto& pass) {
        std::optional<language::Revision> result = pass(*analyses);
        if (!result) return;
        expanded = checked(std::move(*result));
        analyses.emplace(expanded);
    };
    for (const auto pass : {addRelays, addCoordinators, sendOnce, spellOutRouting}) run(pass);
    for (std::size_t left = language::placementOf(*expanded).channels().size(); left > 0; --left) run(spellOutBatches);
    return {expanded, SourceMap(*folded, *expanded)};
}

Renewal renewKeys(const ProgramPtr& folded, const std::string& domain, const std::string& newcomer) {
    const Analyses analyses(folded);
    std::optional<language::Revision> result;
    std::optional<Judgement> failure;
    for (const ComponentId id : folded->syntax.components.ids()) {
        const Component& component = folded->component(id);
        if (!language::partitioningOf(*folded, id) || (component.identity() != domain && standsAlone(*folded, id)))
            continue;
        if (!result) result.emplace(*folded);
        const auto [judgement, pins] = judgeAgain(analyses, id);
        const bool givesUp = !judgement.holds() && component.name == newcomer;
        if (!judgement.holds() && !givesUp && !failure) failure = judgement;
        partition(analyses, judgement, givesUp ? 1 : component.partitions, pins, *result);
    }
    return {result ? checked(std::move(*result)) : folded, std::move(failure)};
}

}  // namespace perdix::rewrite
