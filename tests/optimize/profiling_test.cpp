// `perdix optimize` in virtual time. The unit costs are those of this machine, so only what holds for any sane profile
// is checked.
#include <QJsonArray>
#include <QTemporaryDir>

#include "tests/support/checks.h"
#include "tests/support/command_line.h"
#include "tests/support/suite.h"

namespace perdix::test::profiling_test {
namespace {

QString sample(const std::string& name) {
    return QString::fromStdString(sourcePath("samples/" + name).string());
}

}  // namespace

class ProfilingTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void writesARecipeThatApplies() {
        const QTemporaryDir folder;
        const QString recipe = folder.filePath("found.recipe");
        const Answer found =
            perdixSays({"optimize", sample("rewrites/cohash.ded"), "--machines", "11", "-o", recipe, "--json"});
        QVERIFY2(found.status == 0, found.errors.c_str());
        QVERIFY(found.json["predicted_speedup"].toDouble() > 1.2);
        QVERIFY(found.json["nodes"].toInt() <= 11);
        QVERIFY(found.json["steps"].toArray().last().toString().startsWith("partition "));
        QCOMPARE(found.json["seconds_per_command"].toObject().size(), found.json["nodes"].toInt());
        QCOMPARE(found.json["plans"].toArray().first()["predicted_speedup"].toDouble(), 1.0);

        const Answer checked = perdixSays({"check", sample("rewrites/cohash.ded"), "--recipe", recipe, "--json"});
        QCOMPARE(checked.json["nodes"], found.json["nodes"]);

        for (const auto& plan : found.json["plans"].toArray()) QVERIFY(plan.toObject()["simulated"].toBool());
        const Answer swept =
            perdixSays({"compare", sample("rewrites/cohash.ded"), "--recipe", recipe, "--simulated", "--json"});
        QVERIFY(std::abs((found.json["predicted_speedup"].toDouble() / swept.json["speedup"].toDouble()) - 1) < 0.1);
    }

    void predictsAGivenRecipe() {
        const Answer found =
            perdixSays({"optimize", sample("paxos.ded"), "--recipe", sample("paxos.recipe"), "--machines", "29"});
        QVERIFY2(found.status == 0, found.errors.c_str());
        VERIFY_CONTAINS(found.output, "the original's peak throughput, on 29 nodes.");
        VERIFY_CONTAINS(found.output, "partition acceptor 3 using partial on p2a.s");
    }

    void saysWhatItAssumesOfDisks() {
        const QStringList arguments{"optimize", sample("two_phase_commit.ded"), "--machines", "4"};
        VERIFY_CONTAINS(perdixSays(arguments).output, "a disk of its own");
        const Answer unlogged = perdixSays(arguments + QStringList("--no-log"));
        QCOMPARE(unlogged.status, 0);
        QCOMPARE(unlogged.output.find("a disk of its own"), std::string::npos);
    }

    void refusesWhatCannotBeOptimized() {
        const auto complaint = [](const QStringList& arguments) {
            const Answer answer = perdixSays(QStringList("optimize") + arguments);
            return answer.status == 2 ? answer.errors : "exit status " + std::to_string(answer.status);
        };
        VERIFY_CONTAINS(complaint({sample("voting.ded"), "--machines", "3"}),
                        "has 4 nodes as it is, so it cannot run on 3");
        VERIFY_CONTAINS(complaint({sample("voting.ded"), "--machines", "99999999"}), "at most 10000 nodes");
        VERIFY_CONTAINS(complaint({sample("voting.ded"), "--machines", "9", "--max-added-hops", "-1"}),
                        "a whole number of 0 or more");
        VERIFY_CONTAINS(complaint({sample("voting.ded")}), "--machines is required");
        VERIFY_CONTAINS(complaint({"batch_size.ded", "--machines", "20"}), "has no `.workload`");
    }
};

const Suite<ProfilingTest> suite("profiling_test");

}  // namespace perdix::test::profiling_test

#include "profiling_test.moc"
