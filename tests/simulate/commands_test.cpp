// `perdix simulate`, `explain` and `verify`, as a script sees them.
#include <QJsonArray>
#include <QTemporaryDir>

#include "tests/support/checks.h"
#include "tests/support/command_line.h"
#include "tests/support/programs.h"
#include "tests/support/suite.h"

namespace perdix::test::commands_test {

class CommandsTest : public QObject {
    Q_OBJECT

    QString fileWith(const QString& name, const QByteArray& text) const {
        QFile file(folder_.filePath(name));
        if (!file.open(QFile::WriteOnly) || file.write(text) != text.size()) throw std::runtime_error("cannot write");
        return file.fileName();
    }

    QTemporaryDir folder_;

private Q_SLOTS:
    void simulatePrintsTheOutputs() {
        const Answer text = perdixSays({"simulate", "quorum.ded"});
        QCOMPARE(text.status, 0);
        COMPARE_TEXT(text.output + text.errors, "decided(1, chair[0])\ndecided(2, chair[0])\n");
        const QJsonObject json = perdixSays({"simulate", "quorum.ded", "--seed", "7", "--json"}).json;
        QCOMPARE(json["outputs"].toArray(), (QJsonArray{"decided(1, chair[0])", "decided(2, chair[0])"}));
        QCOMPARE(json["seed"].toInt(), 7);
        QVERIFY(json["finished"].toBool());
    }

    void aRunThatIsCutShortSaysSo() {
        const Answer cut = perdixSays({"simulate", "quorum.ded", "--ticks", "4", "--json"});
        QCOMPARE(cut.json["finished"], QJsonValue(false));
        VERIFY_CONTAINS(cut.errors, "with more to come");
        const QString start = fileWith("start.schedule", "send motion@chair[0](1)");
        QCOMPARE(perdixSays({"simulate", "quorum.ded", "--schedule", start, "--json"}).json["finished"],
                 QJsonValue(false));
    }

    void anEmptyScheduleIsPointedOut() {
        VERIFY_CONTAINS(perdixSays({"simulate", "quorum.ded", "--schedule", fileWith("empty.schedule", "")}).errors,
                        "the schedule has no event");
    }

    void aSavedScheduleGivesTheSameRun() {
        const QString saved = folder_.filePath("saved.schedule");
        const Answer first = perdixSays({"simulate", "quorum.ded", "--seed", "3", "--drops", "1", "--crashes", "1",
                                         "--any-tick", "--save-schedule", saved, "--json"});
        QVERIFY(first.json["ticks"].toInt() > 0);
        QCOMPARE(perdixSays({"simulate", "quorum.ded", "--schedule", saved, "--json"}).json, first.json);
    }

    void aRuleThatFailsIsAFailedRun() {
        const Answer answer = perdixSays(
            {"simulate", fileWith("zero.ded", ".component a\n.input go(n)\nshare(1 / n) :- go(n)\n.send go@a[0](0)")});
        QCOMPARE(answer.status, 1);
        VERIFY_CONTAINS(answer.errors, "zero.ded:3:");
    }

    void explainPrintsAProofOrWhatIsMissingOrASchema() {
        for (const auto& [fact, kind] : {std::pair("decided(1, _)", "sent"),
                                         {"decided(3, _)", "missing"},
                                         {"decided", "relation"},
                                         {"size(_)", "static"}}) {
            const Answer answer = perdixSays({"explain", "quorum.ded", fact, "--json"});
            QCOMPARE(answer.status, 0);
            const QJsonValue root = answer.json["trees"][0][0];
            QCOMPARE(root["kind"].toString(), kind);
            const std::string heading =
                (root["text"].toString() + "  " + root["reason"].toString() + "\n").toStdString();
            QVERIFY(perdixSays({"explain", "quorum.ded", fact}).output.starts_with(heading));
        }
        const QJsonValue trees = perdixSays({"explain", "quorum.ded", "passed(_)", "--json"}).json.value("trees");
        QCOMPARE(trees.toArray().size(), 2);
        QCOMPARE(trees[1][0]["rule"].toString(), "passed(id) :- tally(id, n), size(n)");
        QCOMPARE(trees[1][0]["bindings"].toObject(), (QJsonObject{{"id", "2"}, {"n", "2"}}));
        QCOMPARE(trees[1][1]["depth"].toInt(), 1);
    }

    void verifyGivesEachVerdictItsStatus() {
        const QStringList step{"verify", "quorum.ded", "--step", "partition member 2", "--json"};
        const Answer kept = perdixSays(step);
        QCOMPARE(kept.status, 0);
        QCOMPARE(kept.json["verdict"].toString(), "equivalent");
        QVERIFY(kept.json["states"].toInt() > 5);
        QCOMPARE(kept.json["history"], QJsonValue(QJsonArray()));
        const Answer undecided = perdixSays(step + QStringList{"--states", "5"});
        QCOMPARE(undecided.status, 3);
        QCOMPARE(undecided.json["verdict"].toString(), "undecided");
        const Answer different = perdixSays({"verify", "stale_read.ded", "stale_read.wrong.ded", "--json"});
        QCOMPARE(different.status, 1);
        QCOMPARE(different.json["verdict"].toString(), "different");
        QCOMPARE(different.json["history"][3].toString(), "receive answer(0)");
    }

    void aForcedStepsCounterexampleCanBeReplayedAndExplained() {
        const QString saved = folder_.filePath("found.schedule");
        const QStringList step{"stale_read.ded", "--step", "decouple register into reader using mutual: flag answer"};
        const Answer refused = perdixSays(QStringList{"verify"} + step);
        QCOMPARE(refused.status, 1);
        VERIFY_CONTAINS(refused.errors, "refused");
        const Answer found = perdixSays(QStringList{"verify", "--force", "--save-schedule", saved} + step);
        QCOMPARE(found.status, 1);
        VERIFY_CONTAINS(found.output, "A shortest schedule of the other program:");
        COMPARE_TEXT(perdixSays(QStringList{"simulate", "--force", "--schedule", saved} + step).output,
                     "acknowledged()\nanswer(0)\n");
        VERIFY_CONTAINS(
            perdixSays(QStringList{"explain", "--force", "--schedule", saved} + step + QStringList{"answer(0)"}).output,
            "!flag()  absent on reader[0]");
    }

    void verifyChecksPropertiesAlone() {
        const QByteArray program = ".component a\n.input go(n)\n.send go@a[0](1)\n";
        QCOMPARE(
            perdixSays({"verify", fileWith("holds.ded", program + ".never go(2)"), "--drops", "1", "--crashes", "1"})
                .status,
            0);
        const Answer broken = perdixSays({"verify", fileWith("broken.ded", program + ".never go(1)"), "--json"});
        QCOMPARE(broken.status, 1);
        QCOMPARE(broken.json["flaw"].toString(), "never");
    }

    void badInputHasStatusTwo_data() {
        QTest::addColumn<QStringList>("arguments");
        QTest::addColumn<QString>("error");
        const auto row = [](const QStringList& arguments, const char* error) {
            QTest::newRow(error) << arguments << error;
        };
        row({"simulate", "quorum.ded", "--schedule", "none.schedule"}, "none.schedule");
        row({"simulate", "quorum.ded", "--schedule", "quorum.ded"}, "quorum.ded:10:1: error: expected `send`");
        row({"simulate", "quorum.ded", "--drops", "-1"}, "--drops");
        row({"simulate", "quorum.ded", "--seed", "-1"}, "--seed");
        row({"explain", "quorum.ded", "decidd(1, _)"}, "did you mean `decided`?");
        row({"explain", "quorum.ded", "pased"}, "did you mean `passed`?");
        row({"explain", "quorum.ded", "decided(1)"}, "these values do not fit `decided(");
        row({"explain", "quorum.ded", "passed@chair[4](1)"}, "FACT:1:8: error:");
        row({"verify", "quorum.ded"}, "there is nothing to verify");
        row({"verify", "quorum.ded", "stale_read.ded"}, "the other program cannot play this scenario");
        row({"verify", "quorum.ded", "quorum.ded", "--states", "0"}, "--states");
    }

    void badInputHasStatusTwo() {
        QFETCH(const QStringList, arguments);
        QFETCH(const QString, error);
        const Answer answer = perdixSays(arguments);
        QCOMPARE(answer.status, 2);
        COMPARE_TEXT(answer.output, "");
        VERIFY_CONTAINS(answer.errors, error.toStdString());
    }
};

const Suite<CommandsTest> suite("commands_test");

}  // namespace perdix::test::commands_test

#include "commands_test.moc"
