// The fields for a program's parameters, through the real window.
#include <QLineEdit>
#include <QTest>

#include "tests/support/suite.h"
#include "tests/widgets/driver.h"

namespace perdix::test::parameters_test {
namespace {

const QString program = "# Größe\n.param copies = 3  # odd\n.param greeting = \"é\"\n.component store $copies\n";

}  // namespace

class ParametersTest : public QObject {
    Q_OBJECT

private slots:
    void theFieldsFollowTheSource() {
        const Driver driver;
        driver.open(driver.write("plain.ded", "# none\n.component store 2\n"));
        QVERIFY(!driver.shows("Parameters"));
        driver.typeOver("# none", ".param n = 1 + 1");
        QCOMPARE(driver.find<QLineEdit>("Parameter n")->text(), "1 + 1");
        driver.typeOver("1 + 1", "7");
        driver.settle();
        QCOMPARE(driver.find<QLineEdit>("Parameter n")->text(), "7");
        driver.typeOver("7", "(");
        driver.settle();
        QVERIFY(driver.find<QLineEdit>("Parameter n")->isReadOnly());
        driver.typeOver(".param n = (", "#");
        driver.settle();
        QVERIFY(!driver.shows("Parameters"));
    }

    void aValueIsOneEditOfItsLine() {
        const Driver driver;
        driver.open(driver.write("store.ded", program));
        driver.enter("Parameter copies", "11");
        waitUntil("the new nodes", [&] { return driver.nodeCount() == 11; });
        QCOMPARE(driver.document().text(), QString(program).replace("= 3", "= 11"));
        driver.enter("Parameter greeting", "hello");
        waitUntil("the quotes", [&] { return driver.find<QLineEdit>("Parameter greeting")->text() == "\"hello\""; });

        for (int count = 0; count < 2; ++count) driver.click("Undo");
        driver.settle();
        QCOMPARE(driver.document().text(), program);
        QCOMPARE(driver.find<QLineEdit>("Parameter copies")->text(), "3");
    }

    void aBadValueStaysInItsFieldWithItsError() {
        const Driver driver;
        driver.open(driver.write("store.ded", program));
        auto* field = driver.find<QLineEdit>("Parameter copies");
        driver.enter("Parameter copies", "many");
        driver.waitForText("it must be an integer");
        driver.enter("Parameter copies", "0");
        driver.waitForText("line 4 would have an error");
        QCOMPARE(driver.document().text(), program);
        driver.typeOver("odd", "even");
        driver.settle();
        QCOMPARE(field->text(), "0");

        QTest::keyClick(field, Qt::Key_Escape);
        QCOMPARE(field->text(), "3");
        QVERIFY(!textIn(driver.find("Parameters")).contains("error"));
    }

    void anIncludedParameterSaysWhereItIs() {
        const Driver driver;
        driver.write("sizes.ded", ".param copies = 3\n");
        driver.open(driver.write("store.ded", ".include \"sizes.ded\"\n.component store $copies\n"));
        auto* field = driver.find<QLineEdit>("Parameter copies");
        QVERIFY(field->isReadOnly());
        VERIFY_SHOWS(field->toolTip(), "the included file sizes.ded");
    }
};

const Suite<ParametersTest> suite("parameters_test");

}  // namespace perdix::test::parameters_test

#include "parameters_test.moc"
