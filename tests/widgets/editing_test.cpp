// The source, its errors, and files.
#include <QMenu>
#include <QMimeData>
#include <QPlainTextEdit>
#include <QPushButton>
#include <QScrollBar>
#include <QTest>
#include <QTextBlock>

#include "tests/support/programs.h"
#include "tests/support/suite.h"
#include "tests/widgets/driver.h"
#include "widgets/common/text.h"
#include "widgets/graph/graph_view.h"

namespace perdix::test::editing_test {

using namespace widgets;

class EditingTest : public QObject {
    Q_OBJECT

private slots:
    void showsAnErrorAndKeepsTheLastGoodGraph() {
        Driver driver;
        driver.screenshot("empty");
        driver.openCopyOf("samples/voting.ded");
        const QString before = driver.document().text();
        driver.typeOver(", everyone(n)", ", everyon(n)");
        auto* problems = driver.find<QAbstractItemView>("Problems");
        VERIFY_SHOWS(rowsOf(problems), "did you mean");
        QCOMPARE(driver.graph().mode(), GraphView::Mode::Stale);
        QVERIFY(driver.window().isWindowModified());

        auto* editor = driver.find<QPlainTextEdit>("Source");
        QTest::keyClick(editor, Qt::Key_Home, Qt::ControlModifier);
        driver.clickRow(problems, "");
        VERIFY_SHOWS(editor->textCursor().block().text(), "everyon(n)");
        driver.screenshot("error");

        while (driver.document().text() != before) driver.click("Undo");
        QCOMPARE(editor->toPlainText(), before);
        QCOMPARE(rowsOf(problems), "");
        QCOMPARE(driver.graph().mode(), GraphView::Mode::Live);
        QVERIFY(!driver.window().isWindowModified());
    }

    void replaysStepsAfterAnEditAndMarksOneThatNoLongerHolds() {
        Driver driver;
        driver.openCopyOf("samples/voting.ded");
        driver.clickGraph(driver.badge("leader", "Decouple 5 rules"));
        driver.typeOver("participant(p), self(me)", "participant(p), self(me), !unanimous(client, id, payload)");
        QCOMPARE(driver.document().snapshot()->skippedSteps(), 1U);
        VERIFY_SHOWS(rowsOf(driver.find<QAbstractItemView>("Problems")), "Step 1 is skipped");
        driver.screenshot("skipped");
        driver.click("Remove this step");
        QVERIFY(driver.document().steps().empty());
    }

    void savesSourceAndStepsBeforeClosing() {
        Driver driver;
        driver.openCopyOf("samples/voting.ded");
        driver.typeOver("\"tea\"", "\"coffee\"");
        driver.clickGraph(driver.badge("participant", "Partition by id"));
        QVERIFY(!driver.window().close());
        driver.screenshot("unsaved");
        driver.click("Cancel");
        QVERIFY(driver.window().isVisible());

        driver.window().close();
        driver.click("Save");
        driver.chooseFile(driver.path("mine"));
        waitUntil("a closed window", [&] { return !driver.window().isVisible(); });
        VERIFY_SHOWS(readFile(driver.path("voting.ded")), "coffee");
        VERIFY_SHOWS(readFile(driver.path("mine.recipe")), "partition participant 3 using cohash");
    }

    void asksBeforeOverwritingAnotherProgramsChanges() {
        const Driver driver;
        driver.openCopyOf("samples/voting.ded");
        driver.typeOver("\"tea\"", "\"coffee\"");
        driver.write("voting.ded", "# Theirs.\n");
        driver.click("Save");
        driver.waitForText("Another program has changed voting.ded");
        QCOMPARE(readFile(driver.path("voting.ded")), "# Theirs.\n");
        driver.click("Overwrite");
        VERIFY_SHOWS(readFile(driver.path("voting.ded")), "coffee");
    }

    void keepsTheDocumentWhenAFileCannotBeOpened() {
        Driver driver;
        driver.openCopyOf("samples/voting.ded");
        driver.window().open(driver.path("<b>absent.ded"));
        driver.waitForText("<b>absent.ded could not be opened.");
        driver.click("OK");
        driver.open(driver.write("bad.recipe", "\npartition\n"));
        driver.waitForText("Line 2: ");
        VERIFY_SHOWS(driver.window().windowTitle(), "voting.ded");
        QVERIFY(driver.document().current());
    }

    void appliesTheRecipeOfABuiltInSample() {
        Driver driver;
        driver.pickFromButton("Samples", "Voting");
        driver.click("Apply voting.recipe");
        QCOMPARE(driver.document().snapshot()->current.expanded()->nodeCount(), 26);
        driver.pickTab("Rewritten");
        VERIFY_SHOWS(driver.find<QPlainTextEdit>("Rewritten program")->toPlainText(), "partitions 5");
        driver.screenshot("recipe");

        driver.pickTab("Performance");
        const auto* steps = driver.find<QAbstractItemView>("Steps");
        QCOMPARE(steps->model()->rowCount(), 6);
        QCOMPARE(steps->verticalScrollBar()->maximum(), 0);
    }

    void offersEverySampleAndEveryRecipe() {
        const Driver driver;
        std::set<QString> onDisk;
        for (const auto& entry : std::filesystem::recursive_directory_iterator(sourcePath("samples"))) {
            const std::filesystem::path path = entry.path().lexically_relative(sourcePath("."));
            if (path.extension() == ".ded" || path.extension() == ".recipe")
                onDisk.insert(":/" + toQString(path.string()));
        }
        std::set<QString> offered;
        std::set<QString> titles;
        for (const BuiltInSample& sample : DocumentFiles::samples()) {
            QVERIFY2(titles.insert(sample.title).second, qPrintable(sample.title));
            driver.pickFromButton("Samples", sample.title);
            QVERIFY2(driver.document().current(), qPrintable(sample.path));
            QCOMPARE(driver.document().text(), readFile(sample.path));

            Document document;
            DocumentFiles files(document);
            QVERIFY(files.openProgram(sample.path).empty());
            offered.insert(sample.path);
            offered.insert(files.companionRecipes().begin(), files.companionRecipes().end());
        }
        QCOMPARE(QStringList(offered.begin(), offered.end()), QStringList(onDisk.begin(), onDisk.end()));
    }

    void offersFurtherRecipesButNotAnotherProgramsOwn() {
        const Driver driver;
        driver.write("voting_small.recipe", "partition participant 2\n");
        driver.write("voting_twin.ded", "");
        driver.write("voting_twin.recipe", "");
        driver.openCopyOf("samples/voting.ded");
        QCOMPARE(driver.find<QPushButton>("Other recipes")->menu()->actions().size(), 1);
        driver.pickFromButton("Other recipes", "Apply voting_small.recipe");
        QCOMPARE(driver.document().snapshot()->current.expanded()->nodeCount(), 7);
    }

    void indentsTheRestOfAWrappedLine() {
        const Driver driver;
        const QString words = QString("word ").repeated(40);
        driver.open(driver.write("long.ded", "# " + words + "\n    # " + words + '\n'));
        const auto* source = driver.find<QPlainTextEdit>("Source");
        const auto xOf = [&](int block, int line, int column) {
            QTextCursor cursor(source->document()->findBlockByNumber(block));
            cursor.setPosition(cursor.position() + cursor.block().layout()->lineAt(line).textStart() + column);
            return source->cursorRect(cursor).x();
        };
        QVERIFY(xOf(0, 1, 0) > xOf(0, 0, 0));
        QVERIFY(xOf(1, 1, 0) > xOf(1, 0, 4));
        QCOMPARE(xOf(1, 2, 0), xOf(1, 1, 0));
    }

    void opensADroppedFile() {
        Driver driver;
        QMimeData dragged;
        dragged.setUrls({QUrl::fromLocalFile(driver.write("dropped.ded", ".component alone\n"))});
        const QPoint place = driver.graph().mapTo(&driver.window(), QPoint(10, 10));
        QDragEnterEvent enter(place, Qt::CopyAction, &dragged, Qt::LeftButton, {});
        QDropEvent drop(place, Qt::CopyAction, &dragged, Qt::LeftButton, {});
        QCoreApplication::sendEvent(driver.window().windowHandle(), &enter);
        QCoreApplication::sendEvent(driver.window().windowHandle(), &drop);
        VERIFY_SHOWS(driver.window().windowTitle(), "dropped.ded");
    }

    void switchesToTheDarkTheme() {
        Driver driver;
        const auto lightness = [&] { return driver.graph().grab().toImage().pixelColor(1, 1).lightnessF(); };
        QVERIFY(lightness() > 0.9);
        driver.click("Dark theme");
        QVERIFY(lightness() < 0.2);
    }

    void spliceKeepsSurrogatePairsWhole() {
        const Splice splice = Splice::between("a😀b", "a😁b");
        QCOMPARE(splice.position, 1);
        QCOMPARE(splice.removed, "😀");
        QCOMPARE(splice.inserted, "😁");
        QCOMPARE(Utf16Positions("é😀x").at(6), 3);
    }
};

const Suite<EditingTest> suite("editing_test");

}  // namespace perdix::test::editing_test

#include "editing_test.moc"
