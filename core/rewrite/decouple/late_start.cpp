#include "core/rewrite/decouple/late_start.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/analysis/induction/idle_proofs.h"
#include "core/rewrite/decouple/mixed_views.h"
#include "core/rewrite/naming.h"

namespace perdix::rewrite {
namespace {

/// The moving rules that need no input and read starting state, also through each other. Each has that state.
std::map<RuleRef, RelationId> readersOfStartingState(const Cut& cut, const analysis::Idleness& moving,
                                                     const std::set<RelationId>& copied) {
    std::vector<std::pair<RelationId, RelationId>> waiting;
    for (const RelationId source : copied) {
        if (cut.lifetimes().of(source).spontaneous) waiting.emplace_back(source, source);
    }
    std::map<RuleRef, RelationId> readers;
    for (std::size_t next = 0; next < waiting.size(); ++next) {
        const auto [read, source] = waiting[next];
        for (const RuleRef ref : cut.moving(cut.usage(read).readers)) {
            const Rule& rule = cut.program().rule(ref);
            if (!moving.triggerOf(rule) && readers.emplace(ref, source).second && rule.kind == RuleKind::SameTick)
                waiting.emplace_back(*rule.head.relation(), source);
        }
    }
    return readers;
}

}  // namespace

Objections harmOfLateStart(const Cut& cut, const analysis::Idleness& moving, const std::set<RelationId>& copied) {
    const CheckedProgram& program = cut.program();
    std::map<RuleRef, RelationId> readers = readersOfStartingState(cut, moving, copied);
    const auto carrier = std::ranges::find(readers, RuleKind::NextTick,
                                           [&](const auto& reader) { return program.rule(reader.first).kind; });
    // What is carried too early or too late can then reach any rule.
    const bool carriesOtherwise = carrier != readers.end();
    for (const RuleRef ref : carriesOtherwise ? cut.moving() : std::vector<RuleRef>()) {
        if (!moving.triggerOf(program.rule(ref)) && logsOrMayFail(cut, program.rule(ref)))
            readers.emplace(ref, carrier->second);
    }

    const analysis::IdleProofs proofs(moving);
    const auto isHarmless = [&](RuleRef ref) {
        const Rule& rule = program.rule(ref);
        // Until the first input it has no match, whatever state is missing.
        if (!cut.lifetimes().of(rule).spontaneous) return true;
        if (rule.kind == RuleKind::NextTick && !proofs.carriesAsAtStart(copied, *rule.head.relation())) return false;
        if (rule.kind != RuleKind::Message && !logsOrMayFail(cut, rule)) return true;
        // A division that is left out is no loss, but a message or a logged fact is.
        const bool mayBeLeftOut =
            rule.kind == RuleKind::SameTick && !carriesOtherwise && !cut.usage(*rule.head.relation()).logged;
        return proofs.isSilentWithout(copied, rule) && (mayBeLeftOut || proofs.firesAsAtStart(copied, rule));
    };
    Objections objections;
    for (const auto& [ref, source] : readers) {
        if (isHarmless(ref)) continue;
        objections.push_back({fmt::format("{} can act on `{}` before any input, when the new node does not have it yet",
                                          mention(program, ref), program.relations[source].name),
                              {ref},
                              "let it stay, or make it wait for an input"});
    }
    return objections;
}

}  // namespace perdix::rewrite
