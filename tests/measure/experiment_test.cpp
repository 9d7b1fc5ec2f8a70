// Sweeps and comparisons on real processes: what is measured, in which order, and how it goes on after a stop.
#include <QJsonArray>
#include <QTemporaryDir>

#include "core/measure/experiment.h"
#include "core/measure/repeats.h"
#include "core/measure/report.h"
#include "core/workspace/format.h"
#include "tests/support/checks.h"
#include "tests/support/command_line.h"
#include "tests/support/programs.h"
#include "tests/support/suite.h"

namespace perdix::test::experiment_test {

using namespace measure;

namespace {

/// It is slow, so that small loads keep it busy.
constexpr const char* signer = R"(
    .component server
    .input ask(client, id, payload)
    .output told(id, signature)
    told@c(id, s) :~ ask(c, id, p), sign(p, s)
    .workload ask@server[0]($client, $id, $payload) until told($id, _))";

BenchmarkSettings briefSweep() {
    return {.launch = {std::filesystem::path(qgetenv("PERDIX_BIN_DIR").toStdString()) / "perdix"},
            .duration = Seconds(0.1),
            .warmup = Seconds(0.02),
            .cpuShare = 0.1};
}

std::vector<ProgramPtr> signerAndRewrite() {
    const ProgramPtr program = load(signer);
    return {program, rewritten(program, "partition server 2").expanded()};
}

QJsonArray peakRepeatsIn(const QJsonValue& measurement) {
    for (const auto& point : measurement["points"].toArray()) {
        if (point.toObject()["clients"] == measurement["peak_clients"]) return point.toObject()["repeats"].toArray();
    }
    return {};
}

}  // namespace

class ExperimentTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void aSweepStartsFromItsForecastAndRunsBothSideBySide() {
        BenchmarkSettings settings = briefSweep();
        settings.timeLimit = {};
        std::string last;
        const BenchmarkObserver observer{[&](const BenchmarkProgress& progress) { last = progress.activity; }};
        const auto result = compareAll(signerAndRewrite(), settings, observer);
        COMPARE_TEXT(render(result.diagnostics), "");
        VERIFY_CONTAINS(last, "on 1 node and ");
        for (const Measurement& found : result.found) {
            QVERIFY(!found.forecast.empty());
            QCOMPARE(found.peak()->clients, found.peakClients);
            QCOMPARE(found.peak()->repeats.size(), 3U);
        }
        const Gain gain = gainOver(result.found[0], result.found[1]).value();
        QVERIFY(gain.interval.value().least < gain.ratio && gain.ratio < gain.interval.value().most);
    }

    void aStoppedSweepGoesOnWithoutMeasuringAnythingTwice() {
        BenchmarkSettings settings = briefSweep();
        settings.peakRepeats = 2;
        const std::vector<ProgramPtr> programs = signerAndRewrite();
        std::vector<Measurement> stored = blankMeasurements(programs, settings);
        std::vector<double> firstPoints;
        // It is stopped after every round, and each time it keeps only what its JSON holds.
        for (int stops = 0;; ++stops) {
            QVERIFY(stops < 40);
            std::stop_source stop;
            const BenchmarkObserver observer{{}, [&](Contender, const Measurement&) { stop.request_stop(); }};
            const auto result = runExperiment(programs, settings, stored, observer, stop.get_token());
            for (std::size_t index = 0; index < stored.size(); ++index)
                stored[index] = measurementFromJson(toJson(result.found[index])).value();
            firstPoints.push_back(stored[0].points.front().throughput);
            if (result.status == RunStatus::Finished) break;
            QCOMPARE(result.status, RunStatus::Cancelled);
        }
        QVERIFY(firstPoints.size() > 3);
        QCOMPARE(firstPoints.front(), firstPoints.back());
        for (const Measurement& found : stored) QCOMPARE(found.peak()->repeats.size(), 2U);
    }

    void aWorkspaceResumesOnlyARunOfTheSameProgramsAndSettings() {
        const QTemporaryDir folder;
        const auto write = [&](const QString& name, const QByteArray& text) {
            QFile file(folder.filePath(name));
            if (file.open(QIODevice::WriteOnly)) file.write(text);
            return file.fileName();
        };
        const QStringList command{"compare",     write("a.ded", signer),
                                  "--with",      write("b.ded", signer),
                                  "--step",      "partition server 2",
                                  "--clients",   "8",
                                  "--warmup",    "0",
                                  "--json",      "--resume",
                                  "--workspace", folder.filePath("w.perdix")};
        const auto measure = [&](const QString& seconds, const QString& repeats) {
            return perdixSays(command + QStringList{"--seconds", seconds, "--peak-repeats", repeats});
        };
        const Answer first = measure("0.1", "2");
        VERIFY_CONTAINS(first.errors, "a new one begins");
        QCOMPARE(first.json["further"][0]["speedup_interval"].toArray().size(), 2);

        QJsonArray more = peakRepeatsIn(measure("0.1", "3").json["further"][0]);
        QCOMPARE(more.size(), 3);
        more.removeLast();
        QCOMPARE(more, peakRepeatsIn(first.json["further"][0]));

        QCOMPARE(peakRepeatsIn(perdixSays(command + QStringList{"--seconds", "0.1", "--repeats", "4"}).json["original"])
                     .size(),
                 4);
        const auto stored = [&] {
            return workspace::openWorkspace(folder.filePath("w.perdix").toStdString())
                .run("SELECT count(*) FROM run WHERE status = 'finished'");
        };
        QCOMPARE(perdixSays(command + QStringList{"--seconds", "0.1", "--hang-after", "0.1"}).status, 2);
        QCOMPARE(stored(), 1);

        VERIFY_CONTAINS(measure("0.11", "2").errors, "a new one begins");
        write("b.ded", QByteArray(signer).replace("sign(p, s)", "hash(p, s)"));
        VERIFY_CONTAINS(measure("0.1", "2").errors, "a new one begins");
    }
};

const Suite<ExperimentTest> suite("experiment_test");

}  // namespace perdix::test::experiment_test

#include "experiment_test.moc"
