#include "core/simulate/property_check.h"

#include "core/simulate/simulation.h"
#include "tests/support/checks.h"
#include "tests/support/programs.h"
#include "tests/support/suite.h"

namespace perdix::test::property_check_test {

using namespace simulate;

namespace {

PropertyCheck checkOf(const std::string& properties) {
    return PropertyCheck(compileForSimulation(
        load("big(100)\n.component a\n.input p(n)\n.input q(n)\nr(n + 1) :- p(n), q(n)\n" + properties), 0));
}

Fact factOf(const std::string& relation, std::int64_t value) {
    return {relation, {{value}}};
}

}  // namespace

class PropertyCheckTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void eachPropertyHasItsOwnVerdict() {
        const PropertyCheck check = checkOf(".never p(n), q(n)\n.never p(n), !q(n)\n.never p(n), !big(n), n > 5");
        QCOMPARE(check.watched(), (Names{"p", "q"}));
        QVERIFY(!check.isMonotone());
        QVERIFY(check.isMonotone(check.program().syntax.properties[2]));
        const std::vector<PropertyResult> results = check.judge({factOf("p", 1), factOf("p", 2), factOf("q", 2)});
        COMPARE_TEXT(diagnosticOf(results[0]).message, "`.never p(n), q(n)` is broken by `p(2)` and `q(2)`");
        QCOMPARE(diagnosticOf(results[0]).range.start().line, 6);
        QCOMPARE(results[1].facts(), std::vector{factOf("p", 1)});
        QCOMPARE(results[2].verdict, PropertyVerdict::Held);
    }

    void aCalculationFailsOnlyWhereTheRestOfTheBodyHolds() {
        const PropertyCheck check = checkOf(
            ".never p(n), 10 / n > 3\n.never p(n), 10 / n > 3, q(n)\n"
            ".never p(n), 10 / n > 3, n != 0\n.never q(n), n * n > 100");
        const std::vector<PropertyResult> results = check.judge({factOf("p", 0), factOf("q", 4'000'000'000)});
        QCOMPARE(results[0].verdict, PropertyVerdict::Failed);
        VERIFY_CONTAINS(diagnosticOf(results[0]).message, "cannot be evaluated on `p(0)`: it divides by zero");
        QCOMPARE(results[1].verdict, PropertyVerdict::Held);
        QCOMPARE(results[2].verdict, PropertyVerdict::Held);
        VERIFY_CONTAINS(diagnosticOf(results[3]).message, "on `q(4000000000)`: it overflows");
        QCOMPARE(check.judge({factOf("p", 0), factOf("p", 2)}).front().verdict, PropertyVerdict::Broken);
    }

    void aPropertyIsNamedByTheCommentAboveIt() {
        const PropertyCheck check = checkOf(R"(
# Not this.

# No two
# lines.
.never p(1)
.never p(2)  # Nor this.
// Slashes
.never p(3)
/* A block,
 * with a star */
.never p(4)
# Too far above.

.never p(5))");
        std::vector<std::string> names;
        for (const PropertyResult& result : check.judge({})) names.push_back(nameOf(*result.property));
        QCOMPARE(names, (std::vector<std::string>{"No two lines.", ".never p(2)", "Slashes", "A block, with a star",
                                                  ".never p(5)"}));
    }
};

const Suite<PropertyCheckTest> suite("property_check_test");

}  // namespace perdix::test::property_check_test

#include "property_check_test.moc"
