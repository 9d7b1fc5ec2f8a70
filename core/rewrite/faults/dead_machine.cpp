#include "core/rewrite/faults/dead_machine.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/analysis/mechanisms.h"
#include "core/language/placement.h"
#include "core/language/provenance.h"
#include "core/rewrite/decouple/cut.h"

namespace perdix::rewrite {
namespace {

/// The rules that stop working if the node of this half dies: its own, and those that wait for what it would send.
std::set<RuleRef> rulesLostWith(const Cut& cut, Half dead, const Judgement& judgement) {
    const CheckedProgram& program = cut.program();
    std::vector<RuleRef> waiting = dead == Half::Moving ? cut.moving() : cut.staying();
    const bool movingWaits =
        dead == Half::Staying && std::ranges::count(judgement.conditions, Condition::StateMachine) > 0;
    std::set<RelationId> needed = cut.neededInputs();
    needed.insert(cut.needed().begin(), cut.needed().end());
    for (const RelationId id : needed) {
        const RelationUsage& usage = cut.usage(id);
        const bool goesStraight = judgement.kind == RewriteKind::Asymmetric || !cut.isForwarded(id);
        const bool passesThrough = usage.isInput() && (usage.fromClients || !goesStraight);
        // The inputs of an asymmetric cut go to the moving half first.
        const bool isLost = dead == Half::Staying ? movingWaits || passesThrough
                                                  : judgement.kind == RewriteKind::Asymmetric && usage.isInput();
        if (isLost) waiting.insert(waiting.end(), usage.readers.begin(), usage.readers.end());
    }
    std::set<RuleRef> lost;
    while (!waiting.empty()) {
        const RuleRef ref = waiting.back();
        waiting.pop_back();
        if (!lost.insert(ref).second || program.rule(ref).kind == RuleKind::Message) continue;
        std::ranges::copy(cut.usage(*program.rule(ref).head.relation()).readers, std::back_inserter(waiting));
    }
    return lost;
}

std::string messagesLostWith(const Cut& cut, Half dead, const Judgement& judgement) {
    const CheckedProgram& program = cut.program();
    const std::set<RuleRef> lost = rulesLostWith(cut, dead, judgement);
    std::vector<std::string> names;
    bool someGoOn = false;
    bool passesOn = false;
    for (const RuleRef ref : program.rulesOf(cut.component())) {
        const Rule& rule = program.rule(ref);
        if (rule.kind != RuleKind::Message) continue;
        const std::string name = language::isGenerated(program, rule)
                                     ? fmt::format("the passing on of `{}`", program.dynamicAtoms(rule).front()->name)
                                     : fmt::format("`{}`", rule.head.name);
        passesOn = passesOn || (lost.contains(ref) && language::isGenerated(program, rule));
        someGoOn = someGoOn || !lost.contains(ref);
        if (lost.contains(ref) && std::ranges::count(names, name) == 0) names.push_back(name);
    }
    if (names.empty()) return "no message";
    if (!someGoOn) return "all its messages";
    // What is passed on may come back, and give more of this component's messages.
    return passesOn ? listInWords(std::move(names)) + ", with all that follows from them"
                    : "only " + listInWords(std::move(names));
}

std::string effectOfPartitioning(const Analyses& analyses, const Judgement& judgement) {
    const CheckedProgram& program = analyses.program();
    std::string text = "Now a dead partition stops only its own keys";
    if (analysis::needsCoordinator(analyses.usage(judgement.component), judgement.replicated)) {
        std::vector<std::string> names;
        names.reserve(judgement.replicated.size());
        for (const RelationId id : judgement.replicated) names.push_back(program.relations[id].name);
        text +=
            fmt::format(", until {} comes: the others then wait for it for ever. A dead coordinator can stop all too",
                        names.size() == 1 ? quotedList(names) : "one of " + quotedList(names));
    }
    for (const RelationUsage& usage : analyses.usage(judgement.component)) {
        if (!usage.stream || !language::awaitsAcknowledgement(program, program.rule(usage.senders.front()))) continue;
        text += fmt::format(". But once `{}` has sent it a batch, all other messages of `{}` wait for ever",
                            program.component(*usage.stream).name, program.component(*usage.stream).name);
        break;
    }
    return text +
           (analysis::needsRelay(program, judgement.component) ? ". A dead relay stops all that clients send." : ".");
}

}  // namespace

std::string effectOfDeadMachine(const Analyses& analyses, const Judgement& judgement) {
    if (judgement.kind == RewriteKind::Split) return "";
    const Component& component = analyses.program().component(judgement.component);
    const bool decouples = std::ranges::count(decouplingKinds, judgement.kind) > 0;
    const std::string before =
        fmt::format("Before, a dead machine stopped {} `{}`. ",
                    decouples && component.partitions > 1 ? "one partition of" : "all of one", component.name);
    if (!decouples) return before + effectOfPartitioning(analyses, judgement);
    const Cut cut(analyses, judgement.component, judgement.rules);
    return before +
           fmt::format("Now it runs on two. If the new one dies, that stops {}. If the old one dies, that stops {}.",
                       messagesLostWith(cut, Half::Moving, judgement), messagesLostWith(cut, Half::Staying, judgement));
}

}  // namespace perdix::rewrite
