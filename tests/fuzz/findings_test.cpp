// Replays `inputs`: the fuzzers' seeds, and each input that once showed a fault.
#include "tests/fuzz/targets.h"
#include "tests/support/checks.h"
#include "tests/support/programs.h"
#include "tests/support/scratch.h"

using namespace perdix::test;

class FindingsTest : public QObject {
    Q_OBJECT

private slots:
    void everyInputKeepsThePromises() {
        for (const FuzzTarget& target : fuzzTargets) {
            int inputs = 0;
            for (const auto& entry :
                 std::filesystem::directory_iterator(sourcePath("tests/fuzz/inputs") / target.name)) {
                try {
                    target.run(bytesOf(entry.path()));
                } catch (const std::exception& broken) {
                    QFAIL((entry.path().string() + ": " + broken.what()).c_str());
                }
                ++inputs;
            }
            QVERIFY(inputs > 0);
        }
    }
};

QTEST_APPLESS_MAIN(FindingsTest)
#include "findings_test.moc"
