// Replays `inputs`: the fuzzers' seeds, and each input that once showed a fault.
#include "tests/fuzz/targets.h"
#include "tests/support/checks.h"
#include "tests/support/programs.h"
#include "tests/support/scratch.h"
#include "tests/support/suite.h"

namespace perdix::test::findings_test {

class FindingsTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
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

const Suite<FindingsTest> suite("findings_test");

}  // namespace perdix::test::findings_test

#include "findings_test.moc"
