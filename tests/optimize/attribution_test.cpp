// Putting a run's counters on the parts of the folded program.

#include "core/optimize/attribution.h"
#include "tests/support/checks.h"
#include "tests/support/programs.h"
#include "tests/support/suite.h"

namespace perdix::test::attribution_test {

using namespace optimize;

namespace {

constexpr std::uint64_t commands = 100;

/// For each command, every rule takes a second and derives 3 facts on every node. A node takes 2 facts of 10 bytes on
/// each channel, and sends 7.
LoadPoint evenPointOf(const CheckedProgram& ran) {
    LoadPoint point{.profile = {.commands = commands}};
    for (const Component& component : ran.syntax.components) {
        for (int index = 0; index < component.instances * component.partitions; ++index) {
            NodeProfile node{component.name + std::to_string(index), component.name};
            node.rules.assign(component.rules.size(), {.facts = 3 * commands, .time = Seconds(commands)});
            node.cpu.rules = Seconds(commands * component.rules.size());
            for (const Relation& relation : ran.relations)
                node.channels.push_back({relation.name, {2 * commands, 20 * commands}, {7 * commands, 70 * commands}});
            point.nodes.push_back({node.node, node.component});
            point.profile.nodes.push_back(std::move(node));
        }
    }
    return point;
}

Attribution attributed(const Variant& variant, const LoadPoint& point) {
    return attributeProfile(variant, wiresOf(Analyses(variant.expanded())), point);
}

}  // namespace

class AttributionTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void sumsOverPartitionsAndTheirRelay() {
        const Variant variant = rewritten(loadSample("voting"), "partition leader 3 on command.id");
        const CheckedProgram& program = variant.folded();
        const Attribution costs = attributed(variant, evenPointOf(*variant.expanded()));
        const ComponentId leader = *program.syntax.findComponent("leader");
        const ComponentCost& cost = costs.components.at(leader);
        QCOMPARE(cost.nodes.size(), 4U);
        // There are six rules, but `decided` is written as two cases, since its address may be the leader's own.
        QCOMPARE(cost.inUserRules.count(), 3 * 7.0);
        QCOMPARE(cost.inGeneratedRules.count(), 1.0);
        QCOMPARE(cost.total.value().count(), 22.0);
        QCOMPARE(costs.costOf({ruleFor(program, "leader", "tally")}).value().facts, 3 * 3.0);

        // Commands count where they reach the relay, and not again at the partitions behind it.
        QCOMPARE(costs.wires.at({std::nullopt, leader, "command"}).facts, 2.0);
        QVERIFY(!costs.wires.contains({leader, leader, "command"}));
        QCOMPARE(costs.wires.at({leader, std::nullopt, "decided"}).bytes, 3 * 70.0);
    }

    void givesEachHalfOfASplitRuleItsOwnTime() {
        const Variant variant = rewritten(loadSample("voting"), "split leader ask as ready");
        const LoadPoint point = evenPointOf(*variant.expanded());
        for (const char* head : {"ready", "ask"}) {
            const RuleRef half = ruleFor(variant.folded(), "leader", head);
            QCOMPARE(attributed(variant, point).costOf({half}).value().time.count(), 1.0);
            QCOMPARE(timeInRules(variant, point.profile.nodes.front(), {half}).count(), 100.0);
        }
    }

    void tellsTheChannelOfBatchesFromTheUsersOwn() {
        const Variant variant =
            rewritten(loadSample("rewrites/state_machine"),
                      "decouple leader into keeper using state-machine: turn holds register swapped");
        const Attribution costs = attributed(variant, evenPointOf(*variant.expanded()));
        for (const auto& [wire, cost] : costs.wires) QCOMPARE(cost.generated, wire.channel == "keeperBatch");
        QVERIFY(costs.wires.contains({variant.folded().syntax.findComponent("leader"),
                                      variant.folded().syntax.findComponent("keeper"), "keeperBatch"}));
    }

    void saysWhatASilentNodeLeavesUnknown() {
        const Variant variant(loadSample("voting"));
        LoadPoint point = evenPointOf(*variant.expanded());
        point.profile.nodes.erase(point.profile.nodes.begin());
        const Attribution costs = attributed(variant, point);
        const ComponentId leader = *variant.folded().syntax.findComponent("leader");
        QVERIFY(!costs.components.at(leader).total);
        QVERIFY(!costs.costOf(variant.folded().rulesOf(leader)));
        QVERIFY(!costs.wires.at({std::nullopt, leader, "command"}).known);
        QVERIFY(costs.wires.at({leader, variant.folded().syntax.findComponent("participant"), "ask"}).known);
    }
};

const Suite<AttributionTest> suite("attribution_test");

}  // namespace perdix::test::attribution_test

#include "attribution_test.moc"
