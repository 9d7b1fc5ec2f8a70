// The checker and the simulator must agree on every kind of property, with faults, on random programs.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/engine/recovery.h"
#include "core/language/located.h"
#include "core/language/spelling.h"
#include "core/simulate/run_properties.h"
#include "tests/support/checks.h"
#include "tests/support/suite.h"
#include "tests/verify/random_subject.h"
#include "tests/verify/verdicts.h"

namespace perdix::test::agreement_test {
namespace {

/// The facts of some runs, half of them at their node.
std::vector<Fact> someFacts(RandomSubject& subject) {
    std::set<Fact> facts;
    for (int run = 0; run < 3; ++run) {
        const Trace trace = subject.play(subject.options.faults).trace();
        for (const NodeId node : trace.nodes.ids()) {
            for (const auto& [fact, spans] : trace.nodes[node].spans) {
                // A property cannot name both a marker and a relation that hides it.
                const auto differs = [&](const Relation& one) {
                    return one.name == fact.relation && !one.admits(fact);
                };
                if (std::ranges::any_of(subject.program->relations, differs)) continue;
                const Address& address = trace.executable->deployment()[node].address;
                facts.insert(subject.dice.percent(50) ? fact : language::locatedFact(fact, address));
            }
        }
    }
    return {facts.begin(), facts.end()};
}

/// What the simulator shows that the checker must not deny: a broken `.never`, or a match of a `.sometimes`.
bool isShownBy(const Trace& run) {
    const simulate::RunVerdict verdict = simulate::judgeRun(run).back();
    return verdict.property->kind == PropertyKind::Sometimes ? verdict.verdict == simulate::PropertyVerdict::Held
                                                             : verdict.isFlaw();
}

std::string randomProperty(PropertyKind kind, const std::vector<Fact>& facts, Dice& dice) {
    std::vector<std::string> body{toString(dice.pick(facts)),
                                  (dice.percent(70) ? "!" : "") + toString(dice.pick(facts))};
    if (dice.percent(30)) body.emplace_back(dice.percent(60) ? "!crashed(_)" : "crashed(_)");
    std::string observer;
    if (dice.percent(30)) {
        observer = fmt::format(".observer\nwitnesses(count<*>) :- {}\n", body.front());
        body.front() = "witnesses(_)";
    }
    return fmt::format("{}{} {}\n", observer, language::spell(language::propertySpellings, kind),
                       fmt::join(body, ", "));
}

/// False if the program has too few facts. Most random properties match in any run, so it prefers one that does not.
bool addProperty(RandomSubject& subject, PropertyKind kind) {
    Dice& dice = subject.dice;
    subject.options.faults = {dice.between(0, 1), dice.between(0, 1), dice.between(0, 1)};
    if (engine::objectionToRestarts(*simulate::compileForSimulation(subject.program, 0)))
        subject.options.faults.restarts = 0;
    const std::vector<Fact> facts = someFacts(subject);
    if (facts.size() < 3) return false;
    const std::string protocol = subject.text;
    for (int attempts = dice.between(1, 6); attempts > 0; --attempts) {
        subject.text = protocol + randomProperty(kind, facts, dice);
        subject.program = load(subject.text);
        if (!isShownBy(subject.play().trace()) && !isShownBy(subject.play().trace())) break;
    }
    return true;
}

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
