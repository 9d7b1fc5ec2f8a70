// Importing and exporting through the real window.
#include <QFileDialog>
#include <QImage>

#include "tests/exchange/importing.h"
#include "tests/support/checks.h"
#include "tests/support/suite.h"
#include "tests/widgets/driver.h"

namespace perdix::test::exchange_test {
namespace {

QString copyOfForeign(const Driver& driver, const std::string& folder, const QString& file) {
    std::filesystem::copy(foreignPath(folder), driver.path(folder.c_str()).toStdString(),
                          std::filesystem::copy_options::recursive);
    return driver.path(QString::fromStdString(folder) + '/' + file);
}

void openInDialog(const Driver& driver, const QString& path) {
    driver.click("Open");
    driver.chooseFile(path);
}

QString exported(const Driver& driver, const QString& entry, const QString& name) {
    driver.pickFromMenu("Export", entry);
    driver.chooseFile(driver.path(name));
    driver.waitForText("Exported " + name);
    return readFile(driver.path(name));
}

}  // namespace

class ExchangeTest : public QObject {
    Q_OBJECT

private slots:
    void openImportsOneRustFileWithItsNeighbours() {
        Driver driver;
        const QString path = copyOfForeign(driver, "auction", "house.rs");
        const QString before = readFile(path);
        openInDialog(driver, path);
        driver.waitForText("Rust fills fee");
        driver.fillIn("Instances", "bidder=many");
        driver.waitForText("is no number of instances");
        driver.fillIn("Instances", "bidder = 3");
        driver.waitForText("each also a comment in the program");
        driver.screenshot("import");
        driver.click("Import");
        driver.waitForText("Imported as auction.imported.ded");
        driver.settle();
        QCOMPARE(driver.nodeCount(), 4);
        QVERIFY(driver.window().isWindowModified());
        QVERIFY(!driver.badge("bidder", "Partition by lot").isNull());
        driver.screenshot("imported_hydroflow");

        driver.click("Save");
        driver.chooseFile(driver.path("saved.ded"));
        driver.waitForText("Saved saved.ded");
        QCOMPARE(readFile(path), before);
    }

    void openKnowsMollyFromTheText() {
        Driver driver;
        openInDialog(driver, copyOfForeign(driver, "gossip", "rumour.ded"));
        driver.waitForText("counts ticks");
        driver.fillIn("Outputs", "stale");
        driver.fillIn("Nodes", "ann, bo, cy, di");
        driver.click("Import");
        driver.waitForText("Imported as rumour.imported.ded");
        driver.settle();
        QCOMPARE(driver.nodeCount(), 4);
        VERIFY_SHOWS(driver.document().text(), ".output stale(");
        driver.screenshot("imported_molly");
    }

    void aFileThatOnlyLooksForeignCanBeOpenedAsItIs() {
        const Driver driver;
        const QString text = "p(x) :- q(x), notin r(x) oops";
        openInDialog(driver, driver.write("part.ded", text));
        driver.waitForText("This cannot be imported");
        driver.click("Open as it is");
        waitUntil("the text", [&] { return driver.document().text() == text; });
    }

    void everyFormatCanBeExported() {
        Driver driver;
        driver.openCopyOf("samples/voting.ded");
        driver.click("Simulate");
        waitUntil("a trace", [&] { return driver.window().playback().trace() != nullptr; });
        VERIFY_SHOWS(exported(driver, "Export in explicit notation", "out.ded"), "delay(");
        VERIFY_SHOWS(exported(driver, "Export in Hydroflow's dialect", "out.rs"), "datalog!");
        VERIFY_SHOWS(exported(driver, "Export a LaTeX listing", "out.tex"), "\\begin{dedalus}");
        VERIFY_SHOWS(exported(driver, "Export the graph as DOT", "out.dot"), "digraph");
        VERIFY_SHOWS(exported(driver, "Export the graph as SVG", "out.svg"), ">participant</text>");
        VERIFY_SHOWS(exported(driver, "Export the graph as PDF", "out.pdf"), "%PDF");
        VERIFY_SHOWS(exported(driver, "Export the trace for ShiViz", "out.log"), "receives ");
        exported(driver, "Export the graph as PNG", "out.png");
        QVERIFY(QImage(driver.path("out.png")).width() > 1000);
        driver.clickGraph(driver.badge("participant", "Partition by id"));
        driver.settle();
        VERIFY_SHOWS(exported(driver, "Export the recipe", "out.recipe"), "partition participant");
    }

    void aProjectGetsAFolderOfItsOwn() {
        Driver driver;
        driver.openCopyOf("samples/voting.ded");
        driver.pickFromMenu("Export", "Export a C++ project that serves it");
        driver.screenshot("export-project");
        driver.chooseFile(driver.path("."));
        driver.waitForText("Exported voting-cpp");
        VERIFY_SHOWS(readFile(driver.path("voting-cpp/protocol/components/leader.h")),
                     "// decided@client(id, payload)");
    }

    void noExportReplacesAnInputOrAWorkspace() {
        Driver driver;
        driver.window().openWorkspace(driver.path("WORK.PERDIX"));
        const QString part = ".component a\n";
        driver.write("part.ded", part);
        driver.open(driver.write("main.ded", ".include \"part.ded\"\n"));
        std::filesystem::create_hard_link(driver.path("main.ded").toStdString(), driver.path("twin.ded").toStdString());
        const auto refused = [&](const QString& menu, const QString& entry, const QString& name, const QString& why) {
            driver.pickFromMenu(menu, entry);
            // The dialog would ask whether to replace the file.
            auto* dialog = driver.window().findChild<QFileDialog*>();
            dialog->setOption(QFileDialog::DontConfirmOverwrite);
            driver.chooseFile(driver.path(name));
            driver.waitForText(name + why);
            driver.click("OK");
            waitUntil("no dialog", [&] { return driver.window().findChild<QFileDialog*>() == nullptr; });
        };
        refused("Export", "Export in explicit notation", "part.ded", " is being read");
        refused("Export", "Export the graph as DOT", "twin.ded", " is being read");
        refused("Export", "Export a report", "main.ded", " is being read");
        refused("Export", "Export the recipe", "WORK.PERDIX", " is a workspace");
        refused("File", "Save source as", "part.ded", " is being read");
        QCOMPARE(readFile(driver.path("part.ded")), part);

        driver.typeOver(".include", ".notation compact; .include");
        driver.click("Save");
        driver.waitForText("Saved main.ded");
        VERIFY_SHOWS(readFile(driver.path("main.ded")), ".notation compact");
    }

    void aModelForSpinSaysWhatItDoesNotCheck() {
        const Driver driver;
        driver.openCopyOf("samples/voting.ded");
        VERIFY_SHOWS(exported(driver, "Export a model for SPIN", "out.pml"), "active proctype");
        driver.waitForText("SPIN does not check");
    }

    void whatAFormatLacksIsSaid() {
        const Driver driver;
        driver.open(driver.write("half.ded", ".component a\n.input go(n)\nhalf(n / 2) :- go(n)\n"));
        exported(driver, "Export in Hydroflow's dialect", "half.rs");
        driver.waitForText("Line 3: This rule for half needs Rust");
    }
};

const Suite<ExchangeTest> suite("exchange_test");

}  // namespace perdix::test::exchange_test

#include "exchange_test.moc"
