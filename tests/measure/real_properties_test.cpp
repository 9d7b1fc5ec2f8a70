// Every kind of property, judged on a scenario that real processes play.
#include <fmt/format.h>

#include "core/measure/scenario_run.h"
#include "tests/support/checks.h"
#include "tests/support/programs.h"
#include "tests/support/suite.h"

namespace perdix::test::real_properties_test {

using namespace measure;

namespace {

/// The first client gives the lock back before the second asks, so every run has one order.
const std::string lock = R"(
.component desk 2
.input take(client)
.input give(client)
.output taken(client, desk)
.output given(client)
holds(c) :+ take(c)
holds(c) :+ holds(c), !give(c)
taken@c(c, me) :~ take(c), self(me)
given@c(c) :~ give(c)
.send take@desk[0](client[0])
.send give@desk[0](c) after taken(c, desk[0])
.send take@desk[1](client[1]) after given(_)
.observer
holders(count<c>) :- holds@_(c)
)";

RunResult<ScenarioOutcome> play(const ProgramPtr& program, Seconds limit = Seconds(120)) {
    return runScenario(program, {{std::filesystem::path(qgetenv("PERDIX_BIN_DIR").toStdString()) / "perdix"}, limit});
}

std::string wordFor(const simulate::RunVerdict& verdict) {
    if (verdict.isFlaw()) return "broken";
    return verdict.verdict == simulate::PropertyVerdict::Held ? "held" : "undecided";
}

}  // namespace

class RealPropertiesTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void eachKindGetsItsVerdict() {
        const std::vector<std::pair<std::string, std::string>> expected = {
            {".never holders(2)", "broken"},
            {".never now holders(2)", "held"},
            {".never now holds@desk[0](_)", "broken"},
            {".never now holds@desk[0](client[1])", "held"},
            {".never now !holds(_), given(_)", "broken"},
            {".never now take(c), !taken(c, _)", "broken"},
            {".never now taken(c, _), !holds(c), !give(c)", "held"},
            {".never now given(c), !give(c)", "held"},
            {".never now take@desk[1](_), !given(_)", "held"},
            {".never finally take(c), !taken@c(c, _)", "held"},
            {".never finally holds@desk[0](_)", "held"},
            {".never finally holds@desk[1](client[1])", "broken"},
            {".never taken@client[0](client[1], _)", "held"},
            {".sometimes taken@client[1](_, desk[1])", "held"},
            {".sometimes given(client[1])", "undecided"},
        };
        std::string text = lock;
        for (const auto& [property, verdict] : expected) text += property + '\n';
        const ProgramPtr program = load(text);
        const RunResult<ScenarioOutcome> result = play(program);
        COMPARE_TEXT(render(result.diagnostics), "");
        for (std::size_t index = 0; const auto& [property, verdict] : expected)
            COMPARE_TEXT(fmt::format("{}: {}", property, wordFor(result.found.properties.at(index++))),
                         fmt::format("{}: {}", property, verdict));
    }

    void anInputThatWaitsInVainIsNamed() {
        const ProgramPtr program = load(lock + ".send give@desk[1](c) after taken(c, desk[1]), given(c)");
        QVERIFY(play(program).found.unsent == std::set<std::string>{"give(_)"});
    }

    void aRunThatNeverGoesQuietHasNoFinalState() {
        const ProgramPtr program =
            load(".component a\n.timer beat 1ms\nn(0)\nn(k) :+ n(k)\nn(k + 1) :+ n(k), beat()\n.never finally n(-1)");
        const simulate::RunVerdict verdict = play(program, Seconds(0.05)).found.properties.at(0);
        COMPARE_TEXT(wordFor(verdict), "undecided");
        VERIFY_CONTAINS(verdict.limit.value().message, "did not go quiet");
    }

    void aNodeThatNeverSettlesHasNoPresentFacts() {
        const ProgramPtr program = load(".component a\non() :+ !on()\n.never now on(), !on()");
        const simulate::RunVerdict verdict = play(program, Seconds(0.05)).found.properties.at(0);
        COMPARE_TEXT(wordFor(verdict), "undecided");
        VERIFY_CONTAINS(verdict.limit.value().message, "did not settle");
    }
};

const Suite<RealPropertiesTest> suite("real_properties_test");

}  // namespace perdix::test::real_properties_test

#include "real_properties_test.moc"
