#include <QApplication>

#include "tests/support/suite.h"

int main(int argc, char** argv) {
    // As QTEST_MAIN does, so that sizes do not depend on the screen.
    QApplication::setAttribute(Qt::AA_Use96Dpi);
    const QApplication application(argc, argv);
    return perdix::test::runSuite(QApplication::arguments());
}
