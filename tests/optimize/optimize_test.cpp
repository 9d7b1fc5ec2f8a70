// The cost model and the search, on profiles that are made up.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "core/language/printer.h"
#include "core/language/rule_printer.h"
#include "core/optimize/fact_rates.h"
#include "core/optimize/search.h"
#include "core/optimize/step_gain.h"
#include "core/rewrite/apply.h"
#include "core/rewrite/cautions.h"
#include "tests/optimize/made_up_profile.h"
#include "tests/random/protocols.h"
#include "tests/random/steps.h"
#include "tests/support/checks.h"
#include "tests/support/programs.h"
#include "tests/support/suite.h"

namespace perdix::test::optimize_test {

using namespace language;
using namespace optimize;
using namespace rewrite;

namespace {

constexpr double costly = 20'000;

ProgramPtr voting() {
    return loadFile(sourcePath("samples/voting.ded"));
}

/// Its facts meet by the key alone.
ProgramPtr store(const std::string& key) {
    return load(fmt::format(R"(
.component store
.input put(client, id, key)
.output stored(id, writes)
history(key, id) :- put(_, id, key)
.persist history
writes(key, count<id>) :- history(key, id)
stored@client(id, n) :~ put(client, id, key), writes(key, n)
.workload put@store[0]($client, $id, {}) until stored($id, _)
)",
                            key));
}

ProgramPtr pipeline() {
    return load(R"(
.component desk
.input order(client, id, item)
.output shipped(id)
priced(client, id, h) :- order(client, id, item), hash(item, h)
pick@w(client, id, h) :~ priced(client, id, h), warehouse(w)
.component warehouse
.output boxed(id)
place(client, id, index<>) :- pick(client, id, _)
label(client, id, h) :- place(client, id, n), hash(n, h)
shipped@client(id) :~ label(client, id, _)
boxed@client(id) :~ pick(client, id, _)
.workload order@desk[0]($client, $id, $payload) until shipped($id)
)");
}

ProgramPtr sequencer() {
    return load(R"(
.component counter
.input next(client, id)
.output ticket(id, n)
ticket@client(id, index<>) :~ next(client, id)
.workload next@counter[0]($client, $id) until ticket($id, _)
)");
}

/// Partitions the components from `first` on, in every way that fits.
double bestMeritOfPartitionings(const CostModel& model, const Variant& variant, int budget, std::size_t first = 0) {
    const Prediction prediction = model.predict(variant);
    double best = meritOf(prediction.speedup, prediction.nodes());
    const auto& components = variant.folded().syntax.components;
    for (ComponentId id(first); id.index < components.size(); ++id.index) {
        for (const RewriteKind kind : partitioningKinds) {
            for (PartitionStep step{{components[id].name, {}}, 2, kind};; ++step.count) {
                const std::optional<Variant> next = applyStep(variant, step).variant;
                if (!next || next->expanded()->nodeCount() > budget) break;
                best = std::max(best, bestMeritOfPartitionings(model, *next, budget, id.index + 1));
            }
        }
    }
    return best;
}

/// Applies all splits and cuts on offer, in every order, and then all partitionings.
double bestMeritOfAll(const CostModel& model, const Variant& variant, int budget) {
    double best = bestMeritOfPartitionings(model, variant, budget);
    for (const Candidate& candidate : survey(variant).candidates) {
        if (std::holds_alternative<PartitionStep>(candidate.step)) continue;
        const std::optional<Variant> next = applyStep(variant, candidate.step).variant;
        if (next && next->expanded()->nodeCount() <= budget)
            best = std::max(best, bestMeritOfAll(model, *next, budget));
    }
    return best;
}

Optimization optimized(const ProgramPtr& program, const Nanoseconds& costs, const MachineBudget& budget) {
    return findPlans(madeUpModel(program, costs), Variant(program), budget);
}

void verifySound(const Optimization& found, const ProgramPtr& program, int budget) {
    double merit = 0;
    int nodes = 0;
    for (const Plan& plan : found.plans) {
        const Variant again = rewritten(program, printRecipe(plan.variant.steps()));
        QVERIFY(!isUnsafe(again));
        QCOMPARE(again.expanded()->nodeCount(), plan.prediction.nodes());
        QCOMPARE(plan.reasons.size(), plan.variant.steps().size());
        QVERIFY(std::exchange(nodes, plan.prediction.nodes()) < plan.prediction.nodes() && nodes <= budget);
        QVERIFY(std::exchange(merit, meritOf(plan.prediction.speedup, nodes)) <
                meritOf(plan.prediction.speedup, nodes));
    }
}

}  // namespace

class OptimizeTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void eachLineOfAMixBringsItsShareOfCommands() {
        const ProgramPtr program = loadFile(sourcePath("tests/cases/meaning/mixed_workload.ded"));
        LoadPoint point = madeUpPoint(program, {});
        const CostModel model = CostModel::learn(program, point, madeUpCosts()).value.value();
        const Variant original(program);
        const FactRates rates(original, model.observations());
        std::map<std::string, Rates> commands;
        for (const ChannelTraffic& channel : rates.channels()) {
            if (!channel.rule) commands.emplace(program->relations[channel.relation].name, channel.received);
        }
        QVERIFY(std::abs(commands.at("put").sum() - 0.1) < 0.01);
        QVERIFY(std::abs(commands.at("get") - 0.3).max() < 0.01);

        point.refused = point.profile.commands / 2;
        QCOMPARE(CostModel::learn(program, point, madeUpCosts()).value->predict(original).throughput,
                 model.predict(original).throughput / 2);
    }

    void findsWhatExhaustiveSearchFinds() {
        const std::vector<std::tuple<ProgramPtr, Nanoseconds, int>> trials{
            {voting(), {}, 6},
            {voting(), {}, 10},
            {voting(), {{"vote", 900}}, 10},
            {voting(), {{"ask", 2000}}, 9},
            {pipeline(), {{"priced", costly}}, 5},
            {pipeline(), {{"priced", costly / 3}, {"label", costly}, {"boxed", costly / 2}}, 5},
            {store("$key(50, zipf 1.2)"), {{"stored", costly}}, 7},
            {sequencer(), {}, 6}};
        for (const auto& [program, costs, budget] : trials) {
            const CostModel model = madeUpModel(program, costs);
            const Optimization found = findPlans(model, Variant(program), {budget});
            const Prediction& best = found.plans.back().prediction;
            QVERIFY(found.complete);
            const double ofAll = bestMeritOfAll(model, Variant(program), budget);
            QVERIFY2(qFuzzyCompare(meritOf(best.speedup, best.nodes()), ofAll),
                     fmt::format("{} against {}:\n{}", meritOf(best.speedup, best.nodes()), ofAll,
                                 printRecipe(found.plans.back().variant.steps()))
                         .c_str());
            verifySound(found, program, budget);
        }
    }

    void spreadsCostlyWorkAlmostLinearly() {
        const Prediction best = optimized(store("$id"), {{"stored", 10 * costly}}, {9}).plans.back().prediction;
        QCOMPARE(best.nodes(), 9);
        QVERIFY(best.speedup > 7.8 && best.speedup <= 8);
        QCOMPARE(best.addedHops, 1);
    }

    void spendsNoNodeThatBuysNothing() {
        const Optimization found = optimized(voting(), {}, {500});
        QVERIFY(found.plans.back().prediction.nodes() < 40);
        QVERIFY(found.plans.back().prediction.speedup > 2);
        VERIFY_CONTAINS(
            found.verdict,
            "more machines would buy next to nothing. The bottleneck is `leader[0]`, which only passes commands on");
    }

    void saysWhyNothingHelps() {
        const Optimization numbering = optimized(sequencer(), {{"ticket", costly}}, {10});
        QCOMPARE(numbering.plans.size(), 1U);
        VERIFY_CONTAINS(numbering.verdict, "No step that was found helps");
        VERIFY_CONTAINS(numbering.verdict, "cannot be partitioned: `ticket` numbers its facts with `index<>`");

        const Optimization oneKey = optimized(store("7"), {{"writes", costly}}, {10});
        QCOMPARE(oneKey.plans.size(), 1U);
        VERIFY_CONTAINS(oneKey.verdict, "one key has 100% of the facts");

        VERIFY_CONTAINS(optimized(voting(), {}, {4}).verdict, "With 5 machines, a recipe would reach");
    }

    void keepsToTheLimitOnHops() {
        const Optimization found = optimized(voting(), {}, {30, 0});
        QVERIFY(found.plans.size() > 1);
        for (const Plan& plan : found.plans) QCOMPARE(plan.prediction.addedHops, 0);
        VERIFY_CONTAINS(found.verdict, "1 added hop, a recipe would reach");
    }

    void countsHopsOnTheWayOfACommand() {
        const ProgramPtr program = voting();
        const CostModel model = madeUpModel(program);
        const auto added = [&](const std::string& recipe) {
            return model.predict(rewritten(program, recipe)).addedHops;
        };
        QCOMPARE(model.originalHops(), 4);
        QCOMPARE(added("decouple leader into collector: votes tally unanimous decided"), 0);
        QCOMPARE(added("partition participant 3"), 0);
        QCOMPARE(added("partition leader 3"), 1);
        // The relay passes commands straight to the broadcaster.
        QCOMPARE(added("decouple leader into broadcaster using functional: ask\npartition leader 3"), 1);
    }

    void partitionsWithTheSameKeysTalkOnlyToTheirTwins() {
        const ProgramPtr program = voting();
        const CostModel model = madeUpModel(program);
        const auto loadOnLeader = [&](const std::string& participants) {
            const Prediction prediction = model.predict(
                rewritten(program, "partition leader 4 on vote.id\npartition participant " + participants));
            return std::ranges::find(prediction.loads, "leaderPartition[0][0]", &PredictedLoad::node)->time;
        };
        QVERIFY(loadOnLeader("4 on ask.id") < loadOnLeader("3 on ask.id"));
        QVERIFY(loadOnLeader("4 on ask.id") < loadOnLeader("4 on ask.payload"));
    }

    void skewLimitsTheGain() {
        const auto gain = [](const std::string& key) {
            const ProgramPtr program = store(key);
            return madeUpModel(program, {{"writes", 10 * costly}})
                .predict(rewritten(program, "partition store 8"))
                .speedup;
        };
        QVERIFY(gain("$key(1000000)") > 7.8);
        // The first of these keys has 61% of all commands.
        QVERIFY(gain("$key(1000, zipf 2)") < 1 / 0.57 && gain("$key(1000, zipf 2)") > 1.2);
    }

    void prefersTheKeyThatSpreads() {
        const ProgramPtr program = load(R"(
.component echo
.input say(client, topic, word)
.output heard(topic, word)
heard@client(topic, word) :~ say(client, topic, word), word >= 0
.workload say@echo[0]($client, $key(1000, zipf 2), $key(100000)) until heard(_, $key(100000))
)");
        VERIFY_CONTAINS(printRecipe(optimized(program, {{"heard", costly}}, {6}).plans.back().variant.steps()),
                        "on say.word");
    }

    void placesFrequentKeysWhereTheEngineDoes() {
        for (const Value& key : {Value{7}, Value{-3}, Value{"tea"}, Value{Tuple{{Value{1}, Value{"x"}}}}}) {
            KeySpread spread;
            spread.add(std::vector(100, key), 1);
            const std::vector<double> shares = spread.shares(7);
            const Address owner{"shard", 0, static_cast<int>(std::ranges::max_element(shares) - shares.begin())};
            const ProgramPtr program = load(fmt::format(R"(
.component desk
.input ask(client)
.output owner(node)
owner@client(o) :~ ask(client), partition(shard[0], {}, o)
.component shard 1 partitions 7
.send ask@desk[0](client[0])
)",
                                                        toString(key)));
            COMPARE_TEXT(outputsOf(program), "owner(" + toString(owner) + ")");
        }
    }

    void neverBlamesTheLoadGenerator() {
        const ProgramPtr program = voting();
        LoadPoint limited = madeUpPoint(program);
        limited.generatorLimited = true;
        limited.generatorCpu = 1;
        limited.throughput = 10;
        const Prediction prediction =
            CostModel::learn(program, limited, madeUpCosts()).value->predict(Variant(program));
        COMPARE_TEXT(prediction.bottleneck().node, "leader[0]");
        QCOMPARE(prediction.throughput, madeUpModel(program).predict(Variant(program)).throughput);
    }

    void refusesAProfileThatLacksANode() {
        LoadPoint point = madeUpPoint(voting());
        point.profile.nodes.pop_back();
        VERIFY_CONTAINS(render(CostModel::learn(voting(), point, madeUpCosts()).diagnostics), "profile of every node");
    }

    void isOnlyOfTheSourceThatWasProfiled() {
        const CostModel model = madeUpModel(store("$id"));
        QVERIFY(model.isOf(*store("$id")));
        QVERIFY(!model.isOf(*store("7")));
    }

    void ranksCandidatesByTheirGain() {
        const Variant original(voting());
        for (const char* costlyRule : {"ask", "tally"}) {
            std::vector<Candidate> candidates = survey(original, ComponentId()).candidates;
            std::erase_if(candidates,
                          [](const Candidate& one) { return !std::holds_alternative<DecoupleStep>(one.step); });
            const CostModel model = madeUpModel(original.expanded(), {{costlyRule, 400}});
            const StepGains gains = rankCandidates(model, original, candidates);
            QCOMPARE(gains.size(), candidates.size());
            QVERIFY2(
                gains.at(toString(candidates.front().step)).factor > gains.at(toString(candidates.back().step)).factor,
                costlyRule);
            QCOMPARE(gains.at(toString(candidates.front().step)).addedNodes, 1);
        }
    }

    // The table's count of relays and coordinators is its own, and must be that of the real expansion.
    void predictsAnyRecipeOfRandomProtocols() {
        int predicted = 0;
        for (std::uint64_t seed = 0; seed < 120; ++seed) {
            Dice dice(seed);
            const ProgramPtr plain = load(toString(randomProtocol(dice)));
            const ClientInput& first = plain->syntax.scenario.front();
            const auto output = std::ranges::find_if(plain->relations, &Relation::output);
            const ProgramPtr program =
                load(fmt::format("{}\n.workload {}@{}[0]{} until {}({})", printProgram(*plain, Notation::Compact),
                                 first.message.name, first.component, argumentList(first.message.arguments),
                                 output->name, fmt::join(std::vector<std::string>(output->arity(), "_"), ", ")));
            const CostModel model = madeUpModel(program);
            Variant variant(program);
            for (int tries = 0; tries < 12; ++tries) {
                const std::optional<Variant> next = applyStep(variant, randomStep(variant, dice)).variant;
                if (!next) continue;
                variant = *next;
                const std::string where = fmt::format("seed {}\n{}", seed, printRecipe(variant.steps()));
                const Prediction prediction = model.predict(variant);
                QVERIFY2(std::isfinite(prediction.speedup) && prediction.speedup > 0, where.c_str());
                const FactRates rates(variant, model.observations());
                QVERIFY2(WorkTable(rates).nodes(GivenShardings(rates).get()) == variant.expanded()->nodeCount(),
                         where.c_str());
                ++predicted;
            }
            if (seed % 4 == 0) verifySound(findPlans(model, Variant(program), {12, std::nullopt, 1000}), program, 12);
        }
        QVERIFY2(predicted > 200, std::to_string(predicted).c_str());
    }
};

const Suite<OptimizeTest> suite("optimize_test");

}  // namespace perdix::test::optimize_test

#include "optimize_test.moc"
