// What steps make of the placement, and what the deprecated marks show of it.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "core/language/placement.h"
#include "core/language/printer.h"
#include "core/language/provenance.h"
#include "core/rewrite/apply.h"
#include "tests/support/checks.h"
#include "tests/support/programs.h"
#include "tests/support/suite.h"

namespace perdix::test::placement_test {

using namespace language;

namespace {

/// A line for each channel, sorted: its ends, the address that it stands in for, its guarantees and its rules' heads.
std::string channelsOf(const CheckedProgram& program) {
    std::set<std::string> lines;
    for (const Placement::Channel& channel : placementOf(program).channels()) {
        const Component& sender = program.component(componentWith(program, channel.from).value());
        std::set<std::string> heads;
        for (const RuleUid uid : channel.rules) {
            const auto rule = std::ranges::find(sender.rules, uid, &Rule::uid);
            heads.insert(rule == sender.rules.end() ? "a rule of another component" : rule->head.name);
        }
        lines.insert(fmt::format("{} -> {} for {}{}{}: {}\n", sender.name,
                                 program.component(componentWith(program, channel.to).value()).name, channel.addressed,
                                 channel.isBatched() ? ", batched" : "",
                                 channel.acknowledgement == Acknowledgement::Awaited ? ", awaited" : "",
                                 fmt::join(heads, " ")));
    }
    return fmt::format("{}", fmt::join(lines, ""));
}

constexpr const char* collector = "decouple leader into collector: votes tally unanimous decided\n";
constexpr const char* asymmetric =
    "decouple leader into collector using asymmetric: reported acks tally replicated added\n";

}  // namespace

class PlacementTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void aChannelFollowsItsRulesAndItsReaders() {
        const auto after = [](const std::string& recipe) {
            return channelsOf(rewritten(loadSample("voting"), recipe).folded());
        };
        COMPARE_TEXT(after(""), "");
        COMPARE_TEXT(after(collector), "participant -> collector for leader: vote\n");
        COMPARE_TEXT(after(std::string(collector) + "decouple participant into voter: vote"),
                     "leader -> voter for participant: ask\nvoter -> collector for leader: vote\n");
        COMPARE_TEXT(after(std::string(collector) + "decouple collector into counter: votes tally unanimous decided"),
                     "participant -> counter for leader: vote\n");
        COMPARE_TEXT(after(std::string(collector) + "split participant vote as ready"),
                     "participant -> collector for leader: vote\n");
    }

    void batchesOfOneDirectionShareAChannel() {
        const Variant variant =
            rewritten(loadFile(sourcePath("tests/cases/partition/epoch.ded")),
                      "decouple log into writer using state-machine: epochs current raised used written");
        COMPARE_TEXT(channelsOf(variant.folded()), "log -> writer for log, batched: raiseBatched writeBatched\n");
    }

    void batchesThatFlowBackAreAwaited() {
        COMPARE_TEXT(channelsOf(rewritten(loadSample("rewrites/asymmetric"), asymmetric).folded()),
                     "collector -> leader for leader, batched, awaited: reportedBatched\n"
                     "replica -> collector for leader: ack\n");
    }

    void aPartitioningHasKeysAndReplicatedInputs() {
        const Variant variant = rewritten(loadFile(sourcePath("tests/cases/partition/epoch.ded")), "partition log 2");
        const CheckedProgram& program = variant.folded();
        const ComponentId log;
        const Partitioning* partitioning = partitioningOf(program, log);
        QVERIFY(partitioning);
        QVERIFY(keysIn(program, log, *partitioning).at(*program.findRelation(log, "write")) ==
                KeyFunction::ofColumn(0));
        QVERIFY(replicatedIn(program, log, *partitioning) == std::set{*program.findRelation(log, "raise")});
        QVERIFY(!partitioningOf(applyRecipe(variant, recipeOf("partition log 1")).variant.value().folded(), log));
    }

    void anExpandedProgramNeedsNoPlacement() {
        const Variant variant = rewritten(loadSample("rewrites/asymmetric"), asymmetric);
        QVERIFY(placementOf(*variant.expanded()).channels().empty());
        QVERIFY(!placementOf(*rewritten(loadSample("voting"), "partition leader 2").expanded()).hasPartitionings());
    }

    void aCopyOfAFoldedProgramKeepsItsPlacement() {
        const Variant original(loadSample("voting"));
        const Variant made = rewritten(original.expanded(), collector);
        const Variant rebuilt(original, made.steps().front(), {}, std::make_shared<const CheckedProgram>(made.folded()),
                              made.expanded());
        const auto partitioned = [](const Variant& variant) {
            return printProgram(*applyRecipe(variant, recipeOf("partition collector 2")).variant.value().expanded(),
                                Notation::Compact);
        };
        COMPARE_TEXT(partitioned(rebuilt), partitioned(made));
    }

#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"
    void theDeprecatedMarksAreFilledIn() {
        const Variant voting =
            rewritten(loadSample("voting"), std::string(collector) + "partition collector 2 on vote.id");
        const CheckedProgram& folded = voting.folded();
        const std::map<std::string, std::string> redirects{{"leader", "collector"}};
        QVERIFY(folded.rule(ruleFor(folded, "participant", "vote")).redirects == redirects);
        const Component& partitioned = folded.component(*folded.syntax.findComponent("collector"));
        QVERIFY(partitioned.keys.value().at("vote") == KeyFunction::ofColumn(2));
        QVERIFY(!partitioned.replicated);
        QVERIFY(voting.expanded()->rule(ruleFor(*voting.expanded(), "participant", "vote")).redirects.empty());

        const Variant batched = rewritten(loadSample("rewrites/asymmetric"), asymmetric);
        const Rule& packer = batched.folded().rule(ruleFor(batched.folded(), "collector", "reportedBatched"));
        QVERIFY(packer.origin == RuleOrigin::AcknowledgedBatch && packer.batches() && packer.generated());
    }
#pragma GCC diagnostic pop
};

const Suite<PlacementTest> suite("placement_test");

}  // namespace perdix::test::placement_test

#include "placement_test.moc"
