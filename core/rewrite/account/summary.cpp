#include "core/rewrite/account/summary.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/rewrite/decouple/cut.h"
#include "core/rewrite/naming.h"

namespace perdix::rewrite {
namespace {

using NameList = std::vector<std::string>;

/// Fills each `{}` with a list of names. Lists and then names are shortened until the sentence fits.
std::string sentenceOf(std::string_view pattern, const NameList& first = {}, const NameList& second = {}) {
    constexpr std::size_t shortName = 16;
    const auto fill = [&](std::size_t most, std::size_t longest) {
        const auto listOf = [&](NameList names) {
            for (std::string& name : names)
                name = fmt::format("`{}`", name.size() > longest ? name.substr(0, longest - 3) + "..." : name);
            return listInWords(std::move(names), most);
        };
        return fmt::format(fmt::runtime(pattern), listOf(first), listOf(second));
    };
    for (std::size_t most = mostBlockers; most > 0; --most) {
        if (std::string sentence = fill(most, SIZE_MAX); sentence.size() <= longestSummary) return sentence;
    }
    return fill(1, shortName);
}

template <class Keep>
NameList namesOfRelations(const CheckedProgram& program, Keep keep) {
    NameList names;
    for (const RelationId id : program.relations.ids()) {
        if (keep(id) && std::ranges::count(names, program.relations[id].name) == 0)
            names.push_back(program.relations[id].name);
    }
    return names;
}

std::string summaryOfDecoupling(const Analyses& analyses, const Judgement& judgement) {
    const CheckedProgram& program = analyses.program();
    const Cut cut(analyses, judgement.component, judgement.rules);
    const NameList crossing = namesOfRelations(program, [&](RelationId id) {
        return cut.needed().contains(id) && (cut.isForwarded(id) || cut.usage(id).isInput());
    });
    if (judgement.kind == RewriteKind::Asymmetric) {
        const NameList results = namesOfRelations(program, [&](RelationId id) { return cut.flowsBack(id); });
        if (std::ranges::count(judgement.conditions, Condition::StateMachine) == 0)
            return sentenceOf(
                "Both halves only ever add facts, so {} can travel back late and the results are still the same.",
                results);
        return sentenceOf(
            "The moving rules need only their own inputs. They pass {} back and wait before they send, so the staying "
            "rules never act on less than others have been told.",
            results);
    }
    if (crossing.empty())
        return "The moving rules need no fact from elsewhere, so they do the same on a node of their own.";
    switch (judgement.kind) {
    case RewriteKind::Mutual:
        return sentenceOf(
            "The two halves share no relation, so {} can go straight to a new node and every fact still meets the "
            "facts that it needs.",
            crossing);
    case RewriteKind::Monotonic:
        return sentenceOf(
            "More facts of {} can only add to the results of the moving rules, so those results are the same if the "
            "facts arrive late.",
            crossing);
    case RewriteKind::StateMachine:
        return sentenceOf(
            "The moving rules act only when an input comes, so a new node that gets {} in the same order does exactly "
            "the same.",
            crossing);
    default:
        return sentenceOf(
            "The moving rules take each fact of {} by itself, so they give the same results wherever and whenever it "
            "arrives.",
            crossing);
    }
}

std::string summaryOfPartitioning(const Analyses& analyses, const Judgement& judgement) {
    const CheckedProgram& program = analyses.program();
    const ComponentUsage& usage = analyses.usage(judgement.component);
    const auto routed =
        std::ranges::find_if(judgement.keys, [&](const Key& key) { return usage[key.relation].received(); });
    if (routed == judgement.keys.end())
        return "No rule brings facts together, so any partition can do any of the work.";
    const NameList key{functionText(program, *routed)};
    const NameList input{program.relations[routed->relation].name};
    if (!judgement.replicated.empty()) {
        return sentenceOf(
            "Facts that must meet have the same {}, so they land on one partition. Only {} must reach them all, and a "
            "coordinator sees to that.",
            key, namesOfRelations(program, [&](RelationId id) { return judgement.replicated.contains(id); }));
    }
    const auto isAlone = [&](RuleRef ref) { return isLinear(program, program.rule(ref)); };
    if (std::ranges::all_of(program.rulesOf(judgement.component), isAlone))
        return sentenceOf(
            "Each rule takes one fact at a time, so any partition can handle a fact of {1}, and its {0} picks which.",
            key, input);
    if (routed->function.isColumn())
        return sentenceOf(
            "Facts that must meet have the same {}, so sending each {} by that key brings them to one partition.", key,
            input);
    return sentenceOf(
        "Facts that must meet agree on {}, which can be worked out from each {}, so they land on one partition.", key,
        input);
}

/// `{0}` stands for the blockers, and `{1}` for the component.
std::string_view patternFor(Condition condition) {
    switch (condition) {
    case Condition::NoTickClock:
        return "The rules for {0} use ticks as a clock, and other nodes would tick at other times.";
    case Condition::OwnLayout:
        return "The program itself decides where the work of {1} goes, so Perdix cannot move that work safely.";
    case Condition::NoCommonRelation:
        return "Both halves read {0}, and on two nodes they would see those facts at different moments.";
    case Condition::StayingReadsNothingMoved:
        return "The staying rules need {0}, which would then be derived on another node.";
    case Condition::MovingReadsNothingStaying: return "The moving rules need {0}, which the staying rules derive.";
    case Condition::NoAggregateOrNegation:
        return "To derive {0}, a node must see all facts of a tick together, but forwarded facts arrive one by one.";
    case Condition::OneAtom:
        return "To derive {0}, several facts must meet in one tick, but forwarded facts may arrive apart.";
    case Condition::BundlesStayWhole:
        return "Both halves need part of the bundle of {0}, which can go to one node only.";
    case Condition::MessagesStillCollapse: return "A message of {0} that is now sent once could then be sent twice.";
    case Condition::LogBeforeMessages:
        return "A message could leave before {0} is on disk, so a crash could lose what the message has promised.";
    case Condition::NoNegation:
        return "The rules test that facts of {0} are absent, and a fact that is still on its way would look absent "
               "too.";
    case Condition::OnlyThresholds:
        return "The rules use the exact value of {0}, which would pass through other values if facts came one by one.";
    case Condition::OnlyGrows: return "Facts of {0} can go away again, so it matters when they arrive.";
    case Condition::StateMachine:
        return "The rules for {0} may act in a tick without input, and another node has such ticks at other moments.";
    case Condition::StartsAlike:
        return "The rules for {0} may act without an input, before the state that they need has reached the new node.";
    case Condition::ResultsFlowBack:
        return "This kind is for rules whose results the staying half needs, and no staying rule reads {0}.";
    case Condition::BatchesStayInOrder:
        return "An earlier step passes facts to or from {1} in ordered batches, and this step would break that order.";
    case Condition::KeysAgree:
        return "No key brings together all the facts that must meet in {0}, so some would end up on different "
               "partitions.";
    case Condition::MessagesKeepKey:
        return "Several partitions could each send the same message of {0}, which is now sent once.";
    case Condition::SomeInputKeyed:
        return "The inputs of {1} that could carry the key must go to every partition, so each would do all the work.";
    case Condition::PartitionsKeepKeys:
        return "After this step, a component that is partitioned already would have no key that suits all its rules.";
    case Condition::PlainMessageRule: break;
    }
    return "Only a rule that sends a plain message can be split, and the rule for {0} is of another kind.";
}

}  // namespace

std::string summaryOfSuccess(const Analyses& analyses, const Judgement& judgement) {
    if (judgement.kind == RewriteKind::Split) {
        return sentenceOf(
            "One rule now finds what to send as {}, and another sends it. Both run in the same tick on the same node, "
            "so all stays as it was.",
            {analyses.program().rule(judgement.rules.front()).head.name});
    }
    return std::ranges::count(decouplingKinds, judgement.kind) > 0 ? summaryOfDecoupling(analyses, judgement)
                                                                   : summaryOfPartitioning(analyses, judgement);
}

std::string summaryOfRefusal(const CheckedProgram& program, const Judgement& judgement, const Conflict& conflict) {
    NameList blockers;
    for (const Blocker& blocker : conflict.blockers) blockers.push_back(program.relations[blocker.relation].name);
    const NameList component{program.component(judgement.component).name};
    if (blockers.empty()) blockers = component;
    return sentenceOf(conflict.isSerial ? "Each input of {1} must see the one value of {0} that the inputs before it "
                                          "left, so no key can divide the work."
                                        : patternFor(conflict.condition),
                      blockers, component);
}

}  // namespace perdix::rewrite
