// Uids, what generated parts were derived from, and the source map of an expansion.
#include <map>
#include <set>

#include "core/language/files.h"
#include "core/language/printer.h"
#include "core/language/provenance.h"
#include "core/rewrite/apply.h"
#include "core/rewrite/source_map.h"
#include "tests/support/checks.h"
#include "tests/support/programs.h"
#include "tests/support/suite.h"

namespace perdix::test::identity_test {

using namespace language;

namespace {

const Relation& relationIn(const CheckedProgram& program, const std::string& component, const std::string& name) {
    return program.relations[program.findRelation(program.syntax.findComponent(component).value(), name).value()];
}

/// Its message has a join and a broadcast.
ProgramPtr announcer() {
    return load(R"(
.component hub
.input offer(id, price)
.input want(id)
deal@p(price + 1, id) :~ offer(id, price), want(id), peer(p)
.component peer 2
.output done(id)
done@c(id) :~ deal(_, id), client(c)
)");
}

}  // namespace

class IdentityTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void writtenPartsKeepTheirUids_data() {
        QTest::addColumn<QString>("name");
        for (const char* name :
             {"voting", "kvs", "paxos", "rewrites/asymmetric", "rewrites/partial", "rewrites/state_machine"})
            QTest::newRow(name) << name;
    }

    void writtenPartsKeepTheirUids() {
        QFETCH(const QString, name);
        const ProgramPtr original = loadSample(name.toStdString());
        const Variant variant = rewritten(
            original, readSource(sourcePath("samples/" + name.toStdString() + ".recipe")).value.value()->text);
        const CheckedProgram& expanded = *variant.expanded();
        const Provenance& provenance = provenanceOf(expanded);

        std::map<RuleUid, std::size_t> placeOfWritten;
        for (const Component& component : original->syntax.components) {
            QVERIFY(componentWith(expanded, component.uid));
            for (const Rule& rule : component.rules) placeOfWritten[rule.uid] = rule.range.begin;
        }
        std::set<RuleUid> survivors;
        for (const Component& component : expanded.syntax.components) {
            for (const Rule& rule : component.rules) {
                const RuleSource& source = provenance.of(rule.uid);
                QVERIFY2(source.role == RuleRole::Written || source.rule || source.relation, toString(rule).c_str());
                if (source.isGenerated()) continue;
                const RuleUid written = provenance.writtenRuleOf(rule.uid).value();
                QCOMPARE(rule.range.begin, placeOfWritten.at(written));
                survivors.insert(written);
            }
        }
        QCOMPARE(survivors.size(), placeOfWritten.size());
        for (const Relation& relation : expanded.relations) {
            if (relation.uid.index < original->relations.size())
                COMPARE_TEXT(relation.name, original->relations[RelationId(relation.uid.index)].name);
        }
    }

    void aRelationKeepsItsUidWhenItMovesOrIsSent() {
        const ProgramPtr original = loadSample("voting");
        const Variant moved = rewritten(original, "decouple leader into collector: votes tally unanimous decided");
        QVERIFY(relationIn(moved.folded(), "collector", "tally").uid == relationIn(*original, "leader", "tally").uid);
        const Variant sent = rewritten(original, "decouple leader into crier using functional: decided");
        QVERIFY(relationIn(sent.folded(), "crier", "unanimous").scope == Scope::Sent);
        QVERIFY(relationIn(sent.folded(), "crier", "unanimous").uid ==
                relationIn(*original, "leader", "unanimous").uid);
    }

    void localRelationsOfOneNameStayApart() {
        const ProgramPtr original = load(R"(
.component a
.input ping(n)
.output pong(n)
seen(n) :- ping(n)
pong@c(n) :~ seen(n), client(c)
.component b
.input knock(n)
.output answer(n)
seen(n) :- knock(n)
answer@c(n) :~ seen(n), client(c)
)");
        const Variant variant = rewritten(original, "decouple a into front using functional: pong");
        const RelationUid ofA = relationIn(*original, "a", "seen").uid;
        QVERIFY(relationIn(variant.folded(), "front", "seen").uid == ofA);
        QVERIFY(relationIn(variant.folded(), "b", "seen").uid != ofA);
        QVERIFY(
            provenanceOf(variant.folded()).of(relationIn(variant.folded(), "front", "seenForwarded").uid).relation ==
            ofA);
    }

    void theHalvesOfASplitRuleAreToldApart() {
        const ProgramPtr original = announcer();
        const Variant variant = rewritten(original, "split hub deal as agreed");
        const CheckedProgram& folded = variant.folded();
        const RuleUid whole = original->rule(ruleFor(*original, "hub", "deal")).uid;
        for (const auto& [head, role] : {std::pair("agreed", RuleRole::Join), std::pair("deal", RuleRole::Broadcast)}) {
            const RuleRef half = ruleFor(folded, "hub", head);
            QVERIFY(roleOf(folded, folded.rule(half)) == role);
            QVERIFY(provenanceOf(folded).writtenRuleOf(folded.rule(half).uid) == whole);
            QVERIFY(variant.foldedRule(ruleFor(*variant.expanded(), "hub", head)) == half);
        }
        const RelationSource& joined = provenanceOf(folded).of(relationIn(folded, "hub", "agreed").uid);
        QVERIFY(joined.relation == relationIn(*original, "hub", "deal").uid);
        QVERIFY(joined.columns.value() == std::vector<std::optional<std::size_t>>({0, 1}));
    }

    void aRelayAndACoordinatorBelongToTheirComponent() {
        const Variant variant = rewritten(loadFile(sourcePath("tests/cases/partition/epoch.ded")), "partition log 2");
        const CheckedProgram& expanded = *variant.expanded();
        std::map<std::string, ComponentRole> roles;
        for (const ComponentId id : expanded.syntax.components.ids()) {
            roles[expanded.component(id).name] = provenanceOf(expanded).of(expanded.component(id).uid).role;
            QVERIFY(variant.foldedComponent(id) == variant.folded().syntax.findComponent("log"));
        }
        const std::map<std::string, ComponentRole> expected{{"log", ComponentRole::Relay},
                                                            {"logCoordinator", ComponentRole::Coordinator},
                                                            {"logPartition", ComponentRole::Written}};
        QVERIFY(roles == expected);

        QVERIFY(variant.foldedRule(ruleFor(expanded, "logPartition", "written")) ==
                ruleFor(variant.folded(), "log", "written"));
        QVERIFY(!variant.foldedRule(ruleFor(expanded, "log", "write")));
        const ComponentId partitions = *expanded.syntax.findComponent("logPartition");
        QVERIFY(variant.sourceMap().foldedRelation(*expanded.findRelation(partitions, "used")) ==
                variant.folded().findRelation({}, "used"));
        QVERIFY(!variant.sourceMap().foldedRelation(*expanded.findRelation(partitions, "writeTaken")));
        QVERIFY(provenanceOf(expanded).of(relationIn(expanded, "logPartition", "writeTaken").uid).relation ==
                relationIn(variant.folded(), "log", "write").uid);
    }
};

const Suite<IdentityTest> suite("identity_test");

}  // namespace perdix::test::identity_test

#include "identity_test.moc"
