// Completion, navigation, search, notations, templates and changes on disk, through the real window.
#include <QApplication>
#include <QMenu>
#include <QPlainTextEdit>
#include <QTest>
#include <QTextBlock>
#include <QToolTip>

#include "core/language/files.h"
#include "tests/support/programs.h"
#include "tests/support/suite.h"
#include "tests/widgets/driver.h"
#include "widgets/common/text.h"

namespace perdix::test::editor_test {

using namespace language;
using namespace widgets;

namespace {

/// Puts the cursor into the first word of the text's first occurrence.
QPlainTextEdit* pointAt(const Driver& driver, const QString& text) {
    auto* editor = driver.find<QPlainTextEdit>("Source");
    QTextCursor cursor = editor->document()->find(text);
    cursor.setPosition(cursor.selectionStart() + 1);
    editor->setTextCursor(cursor);
    editor->setFocus();
    return editor;
}

QAbstractItemView* completions() {
    return qobject_cast<QAbstractItemView*>(QApplication::activePopupWidget());
}

/// As a keyboard does, to the popup if there is one.
void type(QWidget* editor, const QString& keys) {
    for (const QChar key : keys) {
        QWidget* receiver = completions() ? completions() : editor;
        key == '\n' ? QTest::keyClick(receiver, Qt::Key_Return) : QTest::keyClick(receiver, key.toLatin1());
    }
}

}  // namespace

class EditorTest : public QObject {
    Q_OBJECT

private slots:
    void completesWhileTheLineIsStillBroken() {
        const Driver driver;
        driver.openCopyOf("samples/voting.ded");
        QPlainTextEdit* editor = pointAt(driver, "decided@client");
        editor->moveCursor(QTextCursor::EndOfBlock);
        type(editor, "\nseen(payload) :- vo");
        QVERIFY(completions() != nullptr);
        QCOMPARE(rowsOf(completions()), "vote(me, client, id, payload)\nvotes(p, client, id, payload)");
        QTest::keyClick(completions(), Qt::Key_Down);
        type(editor, "\n(_, _, _, pa");
        QTest::keyClick(completions(), Qt::Key_Tab);
        type(editor, ")\n.log seen\n");
        QVERIFY(completions() == nullptr);
        driver.settle();
        VERIFY_SHOWS(driver.document().text(), "\nseen(payload) :- votes(_, _, _, payload)\n.log seen\n\n");
        QVERIFY(driver.document().current());

        type(editor, ".");
        driver.pickFromMenu("Edit", "Complete the word");
        VERIFY_SHOWS(rowsOf(completions()), ".persist");
        QTest::keyClick(completions(), Qt::Key_Escape);
        QVERIFY(completions() == nullptr);
    }

    void leadsToDefinitionsAndUses() {
        const Driver driver;
        driver.openCopyOf("samples/voting.ded");
        // Beyond these, bytes and characters are no longer the same.
        pointAt(driver, "Voting.")->insertPlainText("é😀");
        driver.settle();
        QPlainTextEdit* editor = pointAt(driver, "everyone(n)");
        driver.pickFromMenu("Edit", "Go to the definition");
        QCOMPARE(editor->textCursor().block().text(), "everyone(count<p>) :- participant(p)");

        pointAt(driver, "ask(from");
        QTest::mouseClick(editor->viewport(), Qt::LeftButton, Qt::ControlModifier, editor->cursorRect().center());
        QVERIFY(editor->textCursor().block().text().startsWith("ask@p"));

        pointAt(driver, "tally(");
        driver.pickFromMenu("Edit", "List the uses");
        const auto* uses = qobject_cast<QMenu*>(QApplication::activePopupWidget());
        QCOMPARE(uses->actions().size(), 2);
        driver.pickFromPopup(uses->actions().last()->text().remove(u'…'));
        QVERIFY(editor->textCursor().block().text().startsWith("unanimous("));
    }

    void describesTheNameUnderThePointer() {
        const Driver driver;
        driver.openCopyOf("samples/voting.ded");
        QPlainTextEdit* editor = pointAt(driver, "tally(");
        toolTipAt(editor->viewport(), editor->cursorRect().center());
        waitUntil("a tooltip", [] { return QToolTip::text().contains("tally"); });
        VERIFY_SHOWS(QToolTip::text(), "client: address, id: integer, payload: string");
        VERIFY_SHOWS(QToolTip::text(), "one fact a tick");
    }

    void findsAndReplaces() {
        Driver driver;
        driver.open(driver.write("a.ded", "# Vote: vote, votes, a.c, vote\n"));
        const QString before = driver.document().text();
        driver.pickFromMenu("Edit", "Replace");
        driver.fillIn("Find", "vote");
        driver.waitForText("1 of 4");
        driver.click("Previous match");
        driver.waitForText("4 of 4");
        driver.click("Whole");
        driver.click("Case");
        driver.waitForText("2 of 2");
        driver.fillIn("Replace with", R"(\1 vote)");
        driver.screenshot("find");
        driver.click("Replace all");
        driver.waitForText("2 replaced");
        QCOMPARE(driver.document().text(), "# Vote: \\1 vote, votes, a.c, \\1 vote\n");
        driver.click("Undo");
        QCOMPARE(driver.document().text(), before);

        driver.click("Whole");
        driver.fillIn("Find", ".");
        driver.click("Replace");
        VERIFY_SHOWS(driver.document().text(), "votes, a\\1 votec, vote");
        driver.waitForText("0 found");
        QTest::keyClick(driver.find("Find"), Qt::Key_Escape);
        QVERIFY(!driver.shows("Find"));
    }

    void switchesTheNotationAndKeepsTheSteps() {
        Driver driver;
        driver.openCopyOf("samples/voting.ded");
        driver.click("Apply voting.recipe");
        const QString compact = driver.document().text();
        const int line = pointAt(driver, "How many votes")->textCursor().blockNumber();
        driver.pickFromMenu("Edit", "Switch to explicit notation");
        waitUntil("explicit rules", [&] { return driver.document().text().contains("delay("); });
        driver.settle();
        VERIFY_SHOWS(driver.document().text(), "# Ask every participant.\nask(");
        QCOMPARE(driver.find<QPlainTextEdit>("Source")->textCursor().blockNumber(), line);
        QCOMPARE(driver.nodeCount(), 26);
        driver.click("Undo");
        QCOMPARE(driver.document().text(), compact);
    }

    void everyTemplateWorksAsItIs() {
        const Driver driver;
        QVERIFY(DocumentFiles::templates().size() >= 3);
        for (const BuiltInSample& start : DocumentFiles::templates()) {
            driver.pickFromSubmenu("File", "New from a template", start.title);
            QCOMPARE(driver.document().text(), readFile(start.path));
            QVERIFY(driver.document().current() && driver.document().diagnostics().empty());
            const DocumentSnapshot& snapshot = *driver.document().snapshot();
            QVERIFY(!outputsOf(snapshot.original.expanded()).empty());
            QVERIFY(snapshot.original.folded().syntax.workload && !snapshot.rewrites.candidates.empty());
        }
    }

    void followsTheFileAndWhatItIncludes() {
        const Driver driver;
        driver.write("more.ded", ".component b\n");
        const QString path = driver.write("main.ded", ".component a\n");
        driver.open(path);
        const auto waitForNodes = [&](int count) {
            waitUntil(QString("%1 nodes").arg(count),
                      [&] { return driver.document().current() && driver.nodeCount() == count; });
        };
        QVERIFY(writeFile(toPath(path), ".component a 2\n").empty());
        waitForNodes(2);
        driver.write("main.ded", ".component a 2\n.include \"more.ded\"\n");
        waitForNodes(3);
        driver.write("more.ded", ".component b 5\n");
        waitForNodes(7);
        driver.waitForText("Reloaded main.ded");

        QFile::remove(path);
        driver.waitForText("main.ded can no longer be read");
        driver.click("Save");
        VERIFY_SHOWS(readFile(path), "more.ded");
    }

    void neverDropsEditsForTheFile() {
        Driver driver;
        driver.openCopyOf("samples/voting.ded");
        driver.typeOver("\"tea\"", "\"coffee\"");
        driver.write("voting.ded", "# Theirs.\n");
        driver.waitForText("voting.ded has changed on disk");
        VERIFY_SHOWS(driver.document().text(), "coffee");
        driver.screenshot("changed-on-disk");
        driver.click("Reload");
        QCOMPARE(driver.document().text(), "# Theirs.\n");
        driver.click("Undo");

        driver.write("voting.ded", "# Theirs again.\n");
        driver.click("Keep mine");
        driver.click("Save");
        VERIFY_SHOWS(readFile(driver.path("voting.ded")), "coffee");
    }
};

const Suite<EditorTest> suite("editor_test");

}  // namespace perdix::test::editor_test

#include "editor_test.moc"
