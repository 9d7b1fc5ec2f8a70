// 1. The exits are the rules in focus whose facts are seen outside: messages, and what other rules read.
// 2. For each exit, collect the folded proofs of its facts from runs before and after the step. The runs cannot share
//    a schedule, since they have different nodes, so more are made until some proof is the same in both.
// 3. Show the exit whose proof uses the most rules in focus, and then one that has another mechanism to show.
#include "core/teaching/step_figures.h"

#include <fmt/format.h>

#include <algorithm>
#include <tuple>

#include "core/language/placement.h"
#include "core/language/provenance.h"
#include "core/language/stable_order.h"
#include "core/language/terms.h"
#include "core/simulate/proof/prover.h"
#include "core/teaching/alignment.h"
#include "core/teaching/lineage.h"
#include "core/teaching/proof_folding.h"
#include "core/teaching/scenario_runs.h"
#include "core/teaching/sketch.h"

namespace perdix::teaching {
namespace {

constexpr std::size_t mostFigures = 2;
constexpr std::size_t mostExits = 6;
/// A tree with more loses its lowest level, since a figure has up to four trees.
constexpr std::size_t mostFactsOfDeepTree = 6;
constexpr std::size_t mostSchedules = 16;
/// So many are tried even if the first gives equal proofs, since another may use more rules.
constexpr std::size_t fewestSchedules = 3;
constexpr std::size_t mostProofsFromOneRun = 24;
/// A scenario seldom has keys enough to reach two partitions.
constexpr int commandsForPartitions = 6;

bool isPartitioning(RewriteKind kind) {
    return std::ranges::count(partitioningKinds, kind) > 0;
}

Focus focusOf(const Variant& before, const Variant& after, const Judgement& judgement) {
    const CheckedProgram& program = before.folded();
    Focus focus;
    const bool partitions = isPartitioning(judgement.kind);
    for (const RuleRef ref : partitions ? program.rulesOf(judgement.component) : judgement.rules) {
        if (!language::isGenerated(program, ref)) focus.rules.insert(program.rule(ref).uid);
    }
    if (!partitions) return focus;
    focus.partitioned = program.component(judgement.component).uid;
    focus.partial = judgement.kind == RewriteKind::Partial;
    if (const auto* partitioning = language::placementOf(after.folded()).partitioningOf(*focus.partitioned))
        focus.keys = partitioning->keys;
    return focus;
}

std::vector<RuleRef> exitsOf(const Variant& variant, ComponentId component, const Focus& focus) {
    const CheckedProgram& program = variant.folded();
    const auto isInFocus = [&](RuleRef ref) { return focus.rules.contains(program.rule(ref).uid); };
    std::vector<RuleRef> rules = program.rulesOf(component);
    std::erase_if(rules, [&](RuleRef ref) { return !isInFocus(ref); });
    std::vector<RuleRef> exits = rules;
    std::erase_if(exits, [&](RuleRef ref) {
        const Rule& rule = program.rule(ref);
        return rule.kind != RuleKind::Message &&
               (carriesForward(rule) || program.dynamicAtoms(rule).empty() ||
                std::ranges::all_of(variant.analyses().usage(component)[*rule.head.relation()].readers, isInFocus));
    });
    if (exits.empty()) exits = rules;
    language::putFirst(exits, [&](RuleRef ref) { return program.rule(ref).kind == RuleKind::Message; });
    exits.resize(std::min(exits.size(), mostExits));
    return exits;
}

/// The topmost fact that passes the test. Null if there is none.
template <class Test>
const AlignedTree* findFact(const AlignedTree& tree, const Test& test) {
    if (test(tree)) return &tree;
    for (const AlignedTree& premise : tree.premises) {
        if (const AlignedTree* found = findFact(premise, test)) return found;
    }
    return nullptr;
}

/// The kinds of hop that the step has added to the tree.
std::set<HopKind> newHopsIn(const AlignedTree& tree) {
    std::set<HopKind> kinds;
    if (tree.after && tree.after->hop) kinds.insert(tree.after->hop->kind);
    if (tree.before && tree.before->hop) kinds.erase(tree.before->hop->kind);
    for (const AlignedTree& premise : tree.premises) kinds.merge(newHopsIn(premise));
    return kinds;
}

std::size_t factsIn(const AlignedTree& tree) {
    std::size_t count = 1;
    for (const AlignedTree& premise : tree.premises) count += factsIn(premise);
    return count;
}

std::string lessonOfDecoupling(const AlignedTree& tree) {
    const std::set<HopKind> hops = newHopsIn(tree);
    std::string lesson = "Facts that a rule combines still meet on one node.";
    if (hops.empty()) return lesson + " None of the facts shown has to cross the cut.";
    if (hops.contains(HopKind::Batched))
        lesson += " Those that cross the cut travel in numbered batches, so they keep their order.";
    if (hops.contains(HopKind::Forwarded) || hops.contains(HopKind::Relayed))
        lesson += " A forwarded fact takes one more hop, so it may arrive later.";
    if (hops.contains(HopKind::Held))
        lesson += " A message leaves only when the other half has applied all that this half sent it before.";
    return lesson;
}

/// A proof from before the step with one from after it.
struct Pairing {
    AlignedTree tree;
    std::size_t differences = 0;
    /// Those in focus that it shows.
    std::set<RuleUid> rules;

    /// The greater the better.
    auto merit() const {
        return std::tuple(differences == 0, rules.size(), tree.after->hop.has_value(), -static_cast<int>(differences));
    }
};

class FigureMaker {
public:
    FigureMaker(const Variant& original, const Variant& before, const Variant& after, const Judgement& judgement,
                const std::stop_token& stop)
        : original_(original),
          before_(before),
          after_(after),
          judgement_(judgement),
          focus_(focusOf(before, after, judgement)),
          runsBefore_(before.expanded(), focus_.partitioned ? commandsForPartitions : 0, stop),
          runsAfter_(after.expanded(), focus_.partitioned ? commandsForPartitions : 0, stop) {}

    std::vector<Figure> make() {
        struct Offer {
            Figure figure;
            std::set<RuleUid> rules;
        };
        std::vector<Offer> offers;
        for (const RuleRef exit : exitsOf(before_, judgement_.component, focus_)) {
            const std::vector<Pairing> pairings = pairingsFor(exit);
            const RuleUid uid = before_.folded().rule(exit).uid;
            const Pairing first = pairings.empty() ? pair(sketchOf(before_, uid, focus_), sketchOf(after_, uid, focus_))
                                                   : pairings.front();
            offers.push_back({pairings.empty() ? schematicFigure(first) : figureOf(pairings), first.rules});
        }
        language::sortStably(offers, std::greater(), [](const Offer& offer) {
            return std::tuple(!offer.figure.schematic, offer.figure.trees.size(), offer.rules.size());
        });
        std::vector<Figure> result;
        std::set<HopKind> shown;
        for (Offer& offer : offers) {
            const std::set<HopKind> hops = newHopsIn(offer.figure.trees.front().root);
            if (result.size() == mostFigures || (!result.empty() && std::ranges::includes(shown, hops))) continue;
            shown.insert(hops.begin(), hops.end());
            result.push_back(std::move(offer.figure));
        }
        return result;
    }

private:
    bool hasScenario() const { return !before_.folded().syntax.scenario.empty(); }

    Pairing pair(const FactTree& before, const FactTree& after) const {
        Pairing pairing{pruned(align(before, after), {})};
        if (factsIn(pairing.tree) > mostFactsOfDeepTree) pairing.tree = pruned(std::move(pairing.tree), {.levels = 4});
        pairing.differences = differencesIn(pairing.tree);
        findFact(pairing.tree, [&](const AlignedTree& one) {
            if (one.before && one.before->rule && one.before->inFocus) pairing.rules.insert(*one.before->rule);
            return false;
        });
        return pairing;
    }

    /// The name that the exit's facts have for those who read them.
    std::string soughtName(RuleRef exit) const {
        const CheckedProgram& program = before_.folded();
        const Rule& rule = program.rule(exit);
        const Relation& head = program.relations[*rule.head.relation()];
        if (sealedAtom(rule) && head.sealing) return program.relations[head.sealing->marker].name;
        const Relation* written = findRelation(program, writtenRelationOf(program, head.uid));
        return (written ? *written : head).name;
    }

    /// Those that end in the exit, and are not yet among the known ones.
    std::vector<FactTree> newProofs(const simulate::Prover& prover, RuleRef exit, const std::vector<FactTree>& known) {
        const Trace& trace = prover.trace();
        const ProofSetting setting{prover.program(), original_.folded(), &trace, &focus_};
        const std::string name = soughtName(exit);
        const std::set<RuleUid> ends =
            judgement_.kind == RewriteKind::Split ? focus_.rules : std::set{before_.folded().rule(exit).uid};
        // One receiver of a broadcast stands for all.
        std::set<std::pair<std::optional<ComponentId>, Fact>> tried;
        std::vector<FactTree> proofs;
        for (const NodeId node : trace.nodes.ids()) {
            const auto& spans = trace.nodes[node].spans;
            for (auto at = spans.lower_bound({name, {}}); at != spans.end() && at->first.relation == name; ++at) {
                if (proofs.size() == mostProofsFromOneRun || tried.size() > 4 * mostProofsFromOneRun) return proofs;
                if (!tried.emplace(prover.componentOf(node), at->first).second) continue;
                FactTree proof = foldProof(prover.prove(at->first, {node, at->second.front().first}), setting);
                if (proof.fact.rule && ancestorAmong(ends, prover.program(), *proof.fact.rule) &&
                    std::ranges::count(known, proof) == 0)
                    proofs.push_back(std::move(proof));
            }
        }
        return proofs;
    }

    /// The best pairing, and for a partitioning the best on another partition. Empty if the exit never fires.
    std::vector<Pairing> pairingsFor(RuleRef exit) {
        std::vector<FactTree> earlier;
        std::vector<FactTree> later;
        std::vector<Pairing> all;
        const auto addPairing = [&](const FactTree& before, const FactTree& after) {
            if (before.fact.fullText == after.fact.fullText) all.push_back(pair(before, after));
        };
        std::vector<Pairing> best;
        for (std::size_t schedule = 0; schedule < mostSchedules; ++schedule) {
            const auto runBefore = runsBefore_.run(schedule);
            const auto runAfter = runsAfter_.run(schedule);
            if (!runBefore || !runAfter) break;
            for (FactTree& proof : newProofs(*runBefore, exit, earlier)) {
                for (const FactTree& other : later) addPairing(proof, other);
                earlier.push_back(std::move(proof));
            }
            for (FactTree& proof : newProofs(*runAfter, exit, later)) {
                for (const FactTree& other : earlier) addPairing(other, proof);
                later.push_back(std::move(proof));
            }
            best = bestOf(all);
            if (schedule + 1 >= fewestSchedules && !best.empty() && best.back().differences == 0) break;
        }
        if (best.empty() && !earlier.empty() && !later.empty()) best = {pair(earlier.front(), later.front())};
        return best;
    }

    /// The topmost fact on the partitioned component. Null for any other kind of step.
    const AlignedTree* homeOf(const AlignedTree& tree) const {
        return findFact(tree, [&](const AlignedTree& one) {
            return focus_.partitioned && one.before && one.after && one.after->site.component == focus_.partitioned &&
                   (&one != &tree || !one.after->travelled);
        });
    }

    std::vector<Pairing> bestOf(std::vector<Pairing>& pairings) const {
        language::sortStably(pairings, std::greater(), &Pairing::merit);
        if (pairings.empty()) return {};
        const AlignedTree* home = homeOf(pairings.front().tree);
        const auto other = std::ranges::find_if(pairings, [&](const Pairing& pairing) {
            const AlignedTree* one = homeOf(pairing.tree);
            return home && one && one->before->site == home->before->site &&
                   one->after->site.instance == home->after->site.instance && one->after->site != home->after->site;
        });
        if (other == pairings.end()) return {pairings.front()};
        return {pairings.front(), *other};
    }

    std::string keyOf(const AlignedTree& tree) const {
        const AlignedTree* home = homeOf(tree);
        const AlignedTree* keyed = findFact(tree, [&](const AlignedTree& one) {
            return home && one.after && one.after->site == home->after->site && !one.after->key.empty();
        });
        return keyed ? keyed->after->key : "";
    }

    std::string lessonOf(const Figure& figure) const {
        if (judgement_.kind == RewriteKind::Split)
            return "The same facts give the same message. The new relation holds what the join found, so the sending "
                   "can later move without the join.";
        const AlignedTree& root = figure.trees.front().root;
        if (!focus_.partitioned) return lessonOfDecoupling(root);
        if (newHopsIn(root).contains(HopKind::Gathered))
            return "Every partition gets the input, and answers with its share of the facts. The coordinator puts the "
                   "shares together, so the receiver still gets one whole bundle.";
        if (figure.trees.front().key.empty()) return "Facts that a rule combines are on one partition.";
        const bool hasCopies = findFact(root, [&](const AlignedTree& one) {
            return one.after && one.after->site.component == focus_.partitioned && one.after->key.empty();
        });
        return fmt::format(
            "{}Facts that a rule combines {}, so they stay together.",
            figure.trees.size() > 1 ? "Two keys go to two partitions. " : "",
            focus_.partial && hasCopies ? "have one key, or are copied to every partition" : "have one key");
    }

    Figure figureOf(const std::vector<Pairing>& pairings) const {
        Figure figure;
        for (const Pairing& pairing : pairings) figure.trees.push_back({pairing.tree, keyOf(pairing.tree)});
        figure.caption = lessonOf(figure);
        if (focus_.partitioned && pairings.size() == 1 && !figure.trees.front().key.empty())
            figure.caption += " No simulated run had such a proof on a second partition.";
        if (pairings.back().differences > 0)
            figure.caption += " The two runs differ in timing, so some of their facts differ too.";
        return figure;
    }

    Figure schematicFigure(const Pairing& pairing) const {
        Figure figure{.trees = {{pairing.tree, keyOf(pairing.tree)}}, .schematic = true};
        figure.caption = fmt::format(
            "{} These trees are schematic, because {}.", lessonOf(figure),
            hasScenario() ? fmt::format("no simulated run got a new `{}` fact this way", pairing.tree.either().relation)
                          : "the program has no `.send` lines to simulate");
        return figure;
    }

    const Variant& original_;
    const Variant& before_;
    const Variant& after_;
    const Judgement& judgement_;
    Focus focus_;
    ScenarioRuns runsBefore_;
    ScenarioRuns runsAfter_;
};

}  // namespace

std::vector<Figure> figuresOfStep(const Variant& original, const Variant& before, const Variant& after,
                                  const Judgement& judgement, const std::stop_token& stop) {
    return FigureMaker(original, before, after, judgement, stop).make();
}

}  // namespace perdix::teaching
