// Serve, through the real window.
#include <QPlainTextEdit>
#include <QScopeGuard>
#include <QTemporaryDir>
#include <QTest>

#include "tests/support/suite.h"
#include "tests/widgets/driver.h"
#include "widgets/graph/graph_view.h"
#include "widgets/serve/example_inputs.h"
#include "widgets/serve/serve_pane.h"

namespace perdix::test::console_test {

using namespace widgets;

namespace {

const Server& serverOf(Driver& driver) {
    return driver.window().findChild<ServePane*>()->server();
}

QString entriesOf(const Driver& driver) {
    return driver.find<QPlainTextEdit>("Inputs and outputs")->toPlainText();
}

void waitForEntry(const Driver& driver, const QString& text) {
    waitUntil(text, [&] { return entriesOf(driver).contains(text); });
}

void waitForMoreAnswers(const Driver& driver) {
    const qsizetype before = entriesOf(driver).count("← stored");
    waitUntil("answers", [&] { return entriesOf(driver).count("← stored") > before + 5; });
}

bool showsRate(const Driver& driver) {
    const std::optional<Diagram>& diagram = driver.graph().diagram();
    return diagram && std::ranges::any_of(diagram->edges, [](const DiagramEdge& edge) {
               return edge.label.endsWith("/s") && edge.heat > 0;
           });
}

}  // namespace

class ConsoleTest : public QObject {
    Q_OBJECT

private slots:
    void aStoreCarriesOnWhileANodeIsKilledAndRestarted() {
        Driver driver;
        driver.openCopyOf("samples/raft.ded");
        driver.click("Serve");
        driver.click("Send");
        waitForEntry(driver, "→ put@server($client, 1, 1, \"tea\")\n← stored(1)");
        driver.enter("Input", "get@server($client, $id, \"$id\")");
        waitForEntry(driver, "→ get@server($client, 2, \"$id\")\n! error: expected an integer");
        driver.choose("Input", "put@");
        driver.click("Keep sending");
        waitUntil("rates on the graph", [&] { return showsRate(driver); });

        driver.clickRow(driver.find<QAbstractItemView>("Served nodes"), "server[1]");
        driver.click("Kill");
        waitForEntry(driver, "node server[1] was killed");
        waitForMoreAnswers(driver);
        QVERIFY(serverOf(driver).status().nodes[1].condition == deploy::NodeCondition::Dead);
        driver.screenshot("console");
        driver.click("Restart");
        waitForEntry(driver, "node server[1] runs again");
        waitForMoreAnswers(driver);

        driver.click("Stop serving");
        waitForEntry(driver, "the server has stopped");
        driver.settle();
        QVERIFY(!showsRate(driver));
    }

    void itSaysWhenTheProgramHasChanged() {
        Driver driver;
        driver.openCopyOf("samples/voting.ded");
        driver.click("Serve");
        waitForEntry(driver, "on 4 nodes");
        driver.click("Apply voting.recipe");
        driver.waitForText("still runs the earlier one");
        driver.click("Serve it as it is now");
        waitForEntry(driver, "on 26 nodes");
        driver.click("Keep sending");
        waitForEntry(driver, "← decided(2");
        waitUntil("rates on the graph", [&] { return showsRate(driver); });
        driver.screenshot("console_rewritten");
    }

    void oneSettingCompilesTheProgramForServeAndForRun() {
        const QTemporaryDir emptyCache;
        const QByteArray usualCache = qgetenv("XDG_CACHE_HOME");
        const auto restore = qScopeGuard([&] { qputenv("XDG_CACHE_HOME", usualCache); });
        qputenv("XDG_CACHE_HOME", emptyCache.path().toUtf8());
        Driver driver;
        driver.openCopyOf("samples/voting.ded");
        driver.setUpRun("16", "0.3");
        driver.pickFromMenu("Run", "Run settings");
        driver.click("Compile the program to C++");
        driver.screenshot("settings-compiled");
        driver.click("OK");

        driver.click("Serve");
        driver.waitForText("Compiling the program…");
        waitForEntry(driver, "on 4 compiled nodes");
        driver.click("Send");
        waitForEntry(driver, "← decided(1");
        driver.click("Stop serving");
        waitForEntry(driver, "the server has stopped");

        driver.click("Run");
        waitUntil("heat on the graph", [&] {
            const std::optional<Diagram>& diagram = driver.graph().diagram();
            return diagram &&
                   std::ranges::any_of(diagram->edges, [](const DiagramEdge& edge) { return edge.heat > 0; });
        });
        driver.settle();
        driver.screenshot("run-compiled");
    }

    void anInputWithoutLinesGetsAnExampleFromItsTypes() {
        const Driver driver;
        driver.open(
            driver.write("a.ded", ".component a\n.input go(c, x)\n.output ok()\nok@c() :~ go(c, (\"s\", {1}))\n"));
        QCOMPARE(exampleInputs(driver.document().snapshot()->original.folded()), {"go@a[0]($client, (\"tea\", {1}))"});
    }
};

const Suite<ConsoleTest> suite("console_test");

}  // namespace perdix::test::console_test

#include "console_test.moc"
