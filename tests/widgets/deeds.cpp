#include "tests/widgets/deeds.h"

#include <QPlainTextEdit>
#include <QTest>
#include <stdexcept>

namespace perdix::test::deeds {
namespace {

void waitForLesson(const Driver& driver, const QString& what, const std::function<bool()>& condition) {
    try {
        waitUntil(what, condition);
    } catch (const std::runtime_error& error) {
        throw std::runtime_error(error.what() + (" in:\n" + textIn(driver.find("Lesson"))).toStdString());
    }
}

}  // namespace

Deed pick(const QString& component, const QString& relation, Qt::KeyboardModifiers modifiers) {
    return [=](const Driver& driver) { driver.clickGraph(driver.relation(component, relation), modifiers); };
}

Deed press(const QString& button) {
    return [=](const Driver& driver) { driver.click(button); };
}

Deed apply(const QString& component, const QString& card) {
    return [=](const Driver& driver) {
        driver.choose("Component", component + " (");
        driver.click("Apply", driver.find(card));
    };
}

Deed goTo(const QString& step) {
    return [=](const Driver& driver) { driver.clickRow(driver.find<QAbstractItemView>("Steps"), step); };
}

Deed typeOver(const QString& old, const QString& text) {
    return [=](const Driver& driver) { driver.typeOver(old, text); };
}

Deed typeBelow(const QString& text, const QStringList& lines) {
    return [=](const Driver& driver) {
        auto* editor = driver.find<QPlainTextEdit>("Source");
        editor->setTextCursor(editor->document()->find(text));
        editor->moveCursor(QTextCursor::EndOfBlock);
        for (const QString& line : lines) {
            QTest::keyClick(editor, Qt::Key_Return);
            QTest::keyClicks(editor, line);
        }
        driver.settle();
    };
}

Deed typeAtEnd(const QString& line) {
    return [=](const Driver& driver) {
        auto* editor = driver.find<QPlainTextEdit>("Source");
        QTest::keyClick(editor, Qt::Key_End, Qt::ControlModifier);
        QTest::keyClicks(editor, line);
        QTest::keyClick(editor, Qt::Key_Return);
        driver.settle();
    };
}

Deed fillIn(const QString& field, const QString& text) {
    return [=](const Driver& driver) { driver.enter(field, text); };
}

Deed fix(const QString& title) {
    return [=](const Driver& driver) { driver.clickRow(driver.find<QAbstractItemView>("Problems"), title); };
}

Deed beTold(const QString& text) {
    return [=](Driver& driver) {
        waitForLesson(driver, text, [&] { return textIn(driver.find("Lesson")).contains(text) && !showsDone(driver); });
        driver.screenshot("told-" + text.left(24).remove('/'));
    };
}

Deed takeWayBack(const QString& complaint) {
    return [=](Driver& driver) {
        beTold(complaint)(driver);
        driver.click("Take me back");
        waitForLesson(driver, "the end of a wrong turn",
                      [&] { return !textIn(driver.find("Lesson")).contains(complaint); });
    };
}

void selectTheFlagAndItsReaders(const Driver& driver) {
    driver.clickGraph(driver.relation("register", "flag"));
    driver.clickGraph(driver.relation("register", "answer"), Qt::ControlModifier);
    driver.waitForText("Your selection, 4 rules");
}

Deed pressOnSelection(const QString& button) {
    return [=](const Driver& driver) { driver.click(button, driver.find("Decouple 4 rules")); };
}

void shortenRuns(const Driver& driver) {
    driver.setUpRun("8", "0.2");
}

bool showsDone(const Driver& driver) {
    return textIn(driver.find("Lesson")).split('\n').contains("Done");
}

void waitUntilDone(const Driver& driver) {
    waitForLesson(driver, "the end of the task", [&] { return showsDone(driver); });
}

}  // namespace perdix::test::deeds
