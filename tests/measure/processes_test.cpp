// `perdix run` and `perdix compare` from outside: what they print, and what becomes of their processes.
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>

#include <QJsonArray>
#include <QJsonDocument>
#include <QJsonObject>
#include <QProcess>
#include <QTemporaryDir>
#include <csignal>

#include "tests/support/checks.h"
#include "tests/support/programs.h"
#include "tests/support/scratch.h"
#include "tests/support/suite.h"

namespace perdix::test::processes_test {
namespace {

constexpr int votingNodes = 4;
constexpr int patienceMs = 120'000;

QByteArray contentOf(const QString& path) {
    QFile file(path);
    return file.open(QIODevice::ReadOnly) ? file.readAll() : QByteArray();
}

bool hasSocket(const QDir& process) {
    std::error_code gone;
    const std::filesystem::directory_iterator descriptors(process.filePath("fd").toStdString(), gone);
    return std::ranges::any_of(descriptors, [&](const auto& descriptor) { return descriptor.is_socket(gone); });
}

class Perdix : public QProcess {
public:
    explicit Perdix(const QString& line, const std::function<void()>& prepare = {}) {
        setWorkingDirectory(QString::fromStdString(sourcePath("samples")));
        setChildProcessModifier([prepare] {
            // The tests may themselves run as a background job, which ignores it.
            std::signal(SIGINT, SIG_DFL);
            if (prepare) prepare();
        });
        start(qEnvironmentVariable("PERDIX_BIN_DIR") + "/perdix", splitCommand(line));
        waitForStarted(patienceMs);
    }

    int finish() {
        waitForFinished(patienceMs);
        return exitCode();
    }
    void signal(int number) const { ::kill(static_cast<pid_t>(processId()), number); }
    std::string errors() { return readAllStandardError().toStdString(); }
    QJsonObject json() { return QJsonDocument::fromJson(readAllStandardOutput()).object(); }

    /// The nodes that have come as far as to listen, by name.
    QMap<QString, pid_t> nodes() const {
        QMap<QString, pid_t> found;
        for (const QString& id : QDir("/proc").entryList({"[0-9]*"}, QDir::Dirs)) {
            const QDir process("/proc/" + id);
            const QByteArray parentLine = "\nPPid:\t" + QByteArray::number(processId()) + "\n";
            if (!contentOf(process.filePath("status")).contains(parentLine)) continue;
            const QList<QByteArray> arguments = contentOf(process.filePath("cmdline")).split('\0');
            if (arguments.value(1) == "node" && hasSocket(process)) found[arguments.value(2)] = id.toInt();
        }
        return found;
    }
};

constexpr const char* longRun = "run voting.ded --clients 1 --seconds 600 --cpu-share 0.05 --json";

}  // namespace

class ProcessesTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    /// A node that outlives its parent then becomes this process's child, and `cleanup` finds it.
    void initTestCase() { QCOMPARE(prctl(PR_SET_CHILD_SUBREAPER, 1), 0); }
    void cleanup() { QCOMPARE(waitpid(-1, nullptr, WNOHANG), -1); }

    void nodesDieWithAKilledParentEvenIfTheyAreStuck() {
        Perdix perdix(longRun);
        QTRY_COMPARE_WITH_TIMEOUT(perdix.nodes().size(), votingNodes, patienceMs);
        const QMap<QString, pid_t> nodes = perdix.nodes();
        kill(nodes.first(), SIGSTOP);
        perdix.signal(SIGKILL);
        perdix.finish();
        for (const pid_t node : nodes) QCOMPARE(waitpid(node, nullptr, 0), node);
    }

    void ctrlCEndsTheNodesAndPrintsWhatThereIs() {
        Perdix perdix(longRun);
        QTRY_COMPARE_WITH_TIMEOUT(perdix.nodes().size(), votingNodes, patienceMs);
        perdix.signal(SIGINT);
        QCOMPARE(perdix.finish(), SIGINT);
        QCOMPARE(perdix.exitStatus(), QProcess::CrashExit);
        VERIFY_CONTAINS(perdix.errors(), "interrupted");
        QCOMPARE(perdix.json()["nodes"], votingNodes);
    }

    void aKilledNodeIsNamed() {
        Perdix perdix(longRun);
        QTRY_COMPARE_WITH_TIMEOUT(perdix.nodes().size(), votingNodes, patienceMs);
        const pid_t victim = perdix.nodes().value("participant[1]");
        QVERIFY(victim > 0);
        kill(victim, SIGKILL);
        QCOMPARE(perdix.finish(), 1);
        VERIFY_CONTAINS(perdix.errors(), "error: node participant[1] was killed by signal 9");
    }

    void anAnswerNeverLeavesIfItsLogCannotBeWritten() {
        const QTemporaryDir folder;
        QFile program(folder.filePath("ledger.ded"));
        QVERIFY(program.open(QIODevice::WriteOnly));
        program.write(
            ".component ledger\n.input put(n)\n.output kept(n)\nentry(n) :- put(n)\n.log entry\n"
            "kept@c(n) :~ entry(n), client(c)\n.send put@ledger[0](1)\n");
        program.close();
        Perdix perdix(QString("run \"%1\" --scenario --seconds 100 --json").arg(program.fileName()), [] {
            // The empty log has 98 bytes, so this leaves room for only a part of the turn.
            const rlimit noRoom{110, 110};
            setrlimit(RLIMIT_FSIZE, &noRoom);
        });
        QCOMPARE(perdix.finish(), 1);
        VERIFY_CONTAINS(perdix.errors(), "node ledger[0] failed: cannot write its log");
        QCOMPARE(perdix.json()["outputs"], QJsonArray());
    }

    void compareGivesThePublicJsonAndAPlot() {
        const QTemporaryDir folder;
        Perdix perdix(QString("compare voting.ded --recipe voting.recipe --clients 16 --seconds 1 --json --plot \"%1\"")
                          .arg(folder.filePath("plot.svg")));
        QCOMPARE(perdix.finish(), 0);
        const QJsonObject json = perdix.json();
        QVERIFY(json["speedup"].toDouble() > 0);
        QCOMPARE(json["original"]["cpu_share"], json["rewritten"]["cpu_share"]);
        QCOMPARE(json["rewritten"]["nodes"], 26);
        const QJsonObject point = json["original"]["points"][0].toObject();
        for (const char* field : {"clients", "throughput", "p50_ms", "p99_ms", "unanswered", "host_saturated"}) {
            QVERIFY2(point.contains(field), field);
        }
        QVERIFY(point["cpu"]["leader[0]"].toDouble() > 0);
        QVERIFY(contentOf(folder.filePath("plot.svg")).contains("26 nodes"));
    }

    void aRecipeIsNotReplacedByWhatItMakes() {
        const Scratch scratch;
        const QString recipe = scratch.write("own.recipe", "partition participant 2\n").c_str();
        for (const char* command : {"rewrite", "export --as dot"}) {
            Perdix perdix(QString("%1 voting.ded --recipe \"%2\" -o \"%2\"").arg(command, recipe));
            QCOMPARE(perdix.finish(), 2);
            QCOMPARE(contentOf(recipe), "partition participant 2\n");
        }
    }

    void theProfileNamesRulesAndChannels() {
        Perdix perdix("run voting.ded --clients 4 --seconds 1 --warmup 0 --profile");
        QCOMPARE(perdix.finish(), 0);
        const std::string text = perdix.readAllStandardOutput().toStdString();
        for (const char* part : {"participant, 3 nodes together", "tally(client, id, payload, count<p>) :-", " out "}) {
            VERIFY_CONTAINS(text, part);
        }
    }

    void badInputIsExplained_data() {
        QTest::addColumn<QString>("line");
        QTest::addColumn<QString>("reason");
        const auto add = [](const char* line, const char* reason) { QTest::newRow(line) << line << reason; };
        add("run voting.ded --clients 0", "--clients: expected a whole number from 1");
        add("run voting.ded --clients few", "--clients");
        add("run voting.ded --cpu-share 5", "a part of one core");
        add("run voting.ded --seconds nan", "--seconds: expected a number");
        add("run voting.ded --scenario --clients 4", "excludes");
        add("run voting.ded --kill leder[0]@1", "did you mean `leader[0]`?");
        add("run voting.ded --kill participant[3]@1", "it has `participant[0]` to `participant[2]`");
        add("run voting.ded --kill leader[0]@2", "each load runs from 0 to 2");
        add("run voting.ded --kill leader[0]@-1", "each load runs from 0 to 2");
        add("run voting.ded --kill leader[0]@soon", "a node and a time");
        add("run voting.ded --kill leader[0]@1 --kill leader[0]@1.5", "only once");
        add("run voting.ded --scenario --kill leader[0]@1", "excludes");
        add("run voting.ded --restart leder[0]@1", "no node `leder[0]` to restart, did you mean `leader[0]`?");
        add("run voting.ded --restart leader[0]@2", "cannot be restarted at 2 seconds");
        add("run voting.ded --restart leader[0]", "a node and a time");
        add("run voting.ded --scenario --restart leader[0]@1", "excludes");
        add("run voting.ded --pause leader[0]@0-1 --restart leader[0]@0.5", "is restarted during its pause");
        add("run two_phase_commit.ded --no-log --restart coordinator[0]@1", "this run writes no logs");
        add("run voting.ded --retry-after 0", "the wait before a retry");
        add("run voting.ded --pause leader[0]@1", "a node and two times");
        add("run voting.ded --pause leader[0]@1-0.5", "must end after it begins");
        add("run voting.ded --pause leader[0]@1-3", "each load runs from 0 to 2");
        add("run voting.ded --pause leder[0]@0-1", "to pause, did you mean `leader[0]`?");
        add("run voting.ded --pause leader[0]@0-1 --pause leader[0]@0.5-2", "two pauses that meet");
        add("run voting.ded --pause leader[0]@0-1 --kill leader[0]@0.5", "killed before its pause ends");
        add("run voting.ded --drop ask", "a channel and a share");
        add("run voting.ded --drop ask=5", "from 0 to 1, not 5");
        add("run voting.ded --drop ask=nan", "from 0 to 1");
        add("run voting.ded --drop ask=0.1 --drop ask=0.2", "only one share");
        add("run voting.ded --drop tally=0.1", "has no channel `tally` to drop from; it has `ask`");
        add("run voting.ded --delay -1", "from 0 to 1000 ms");
        add("run voting.ded --delay 1 --launcher mpi", "only on this machine");
        add("run voting.ded --scenario --delay 1", "excludes");
        add("run voting.ded --hang-after 0", "a node hangs");
        add("run voting.ded --launcher ssh", "{local,slurm,mpi}");
        add("run voting.ded --hostfile voting.ded", "only for the launcher `mpi`");
        add("run voting.ded --launcher mpi --hostfile lab", "the host file lab is missing");
        add("run voting.ded --address 127.0.0.2", "a local run stays on loopback");
        add("run voting.ded --launcher mpi --address 0.0.0.0", "an IPv4 address of this machine");
        add("keeper mpi", "not by hand");
        add("compare voting.ded", "nothing to compare");
        add("compare voting.ded --recipe voting.recipe --plot plot.gif", ".png, .pdf or .svg");
        add("compare voting.ded --recipe voting.recipe --plot missing/plot.png", "No such file or directory");
        add("node", "not by hand");
    }

    void badInputIsExplained() {
        QFETCH(const QString, line);
        QFETCH(const QString, reason);
        Perdix perdix(line);
        QCOMPARE(perdix.finish(), 2);
        VERIFY_CONTAINS(perdix.errors(), reason.toStdString());
        QCOMPARE(perdix.readAllStandardOutput(), "");
    }
};

const Suite<ProcessesTest> suite("processes_test");

}  // namespace perdix::test::processes_test

#include "processes_test.moc"
