// The checker and the simulator must agree on every kind of property, with faults, on random programs.
#include <fmt/format.h>

#include "core/language/spelling.h"
#include "tests/support/checks.h"
#include "tests/support/suite.h"
#include "tests/verify/random_property.h"
#include "tests/verify/verdicts.h"

namespace perdix::test::agreement_test {
namespace {

FaultBounds faultsIn(const Trace& trace) {
    FaultBounds faults;
    for (const std::string& fault : simulate::describeFaults(trace))
        ++(fault.ends_with("restarts") ? faults.restarts : fault.ends_with("crashes") ? faults.crashes : faults.drops);
    return faults;
}

/// Empty if the two agree.
std::string disagreementOn(RandomSubject& subject, const Verification& result) {
    const CheckedProperty& property = result.properties.back();
    const bool isSometimes = property.kind == PropertyKind::Sometimes;
    if (property.status == (isSometimes ? PropertyStatus::Broken : PropertyStatus::Held)) {
        for (int attempt = 0; attempt < 12; ++attempt) {
            const Trace run = subject.play(subject.options.faults).trace();
            if (isShownBy(run)) return "the checker misses this run:\n" + simulate::printSchedule(run);
        }
    }
    if (isSometimes || !result.counterexample || result.counterexample->range.begin != property.range.begin) return {};
    const Trace run = replayOf(subject.program, *result.counterexample).trace();
    const FaultBounds used = faultsIn(run);
    const FaultBounds& allowed = subject.options.faults;
    if (used.drops > allowed.drops || used.crashes > allowed.crashes || used.restarts > allowed.restarts)
        return "the counterexample has too many faults";
    return isShownBy(run) ? "" : "the simulator sees no flaw in this run:\n" + simulate::printSchedule(run);
}

}  // namespace

class AgreementTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void theCheckerAndTheSimulatorAgree_data() {
        QTest::addColumn<int>("kind");
        for (const auto& [kind, word] : language::propertySpellings)
            QTest::newRow(std::string(word).c_str()) << static_cast<int>(kind);
    }

    void theCheckerAndTheSimulatorAgree() {
        QFETCH(const int, kind);
        std::map<PropertyStatus, int> verdicts;
        int withFaults = 0;
        for (std::uint64_t seed = 0; seed < scaled(100); ++seed) {
            RandomSubject subject(seed);
            if (!addProperty(subject, static_cast<PropertyKind>(kind))) continue;
            const Verification result = verify(subject.program, nullptr, subject.options).value.value();
            if (result.counterexample && result.counterexample->flaw == Flaw::Failure) continue;
            const std::string disagreement = disagreementOn(subject, result);
            if (!disagreement.empty()) fmt::print("{}{}\n{}\n", subject.describe(), result.summary, disagreement);
            QVERIFY(disagreement.empty());
            ++verdicts[result.properties.back().status];
            withFaults += result.counterexample && !result.counterexample->faults.empty() ? 1 : 0;
        }
        QVERIFY(verdicts[PropertyStatus::Held] > 10);
        QVERIFY(verdicts[PropertyStatus::Broken] > 10);
        QVERIFY(withFaults > 2 || static_cast<PropertyKind>(kind) == PropertyKind::Sometimes);
    }
};

const Suite<AgreementTest> suite("agreement_test");

}  // namespace perdix::test::agreement_test

#include "agreement_test.moc"
