// SPIN, on the exported model, must come to the verdict of `verify`.
#include <fmt/format.h>

#include "core/exchange/promela/exporter.h"
#include "core/language/check/binding.h"
#include "core/language/printer.h"
#include "tests/exchange/spin.h"
#include "tests/support/checks.h"
#include "tests/support/command_line.h"
#include "tests/support/suite.h"
#include "tests/verify/random_property.h"

namespace perdix::test::promela_test {
namespace {

using exchange::promela::Bounds;
using exchange::promela::exportModel;

constexpr const char* passes = "no errors";
constexpr const char* fails = "a_rule_fails";
constexpr const char* isCutOff = "the_model_is_cut_off";
constexpr const char* breaksFirst = "property_1_is_broken";
constexpr const char* breaksSecond = "property_2_is_broken";

std::set<std::string> propertiesThatAre(PropertyStatus status, const Verification& result) {
    std::set<std::string> verdicts;
    for (std::size_t index = 0; index < result.properties.size(); ++index) {
        if (result.properties[index].status == status) verdicts.insert(fmt::format("property_{}_is_broken", index + 1));
    }
    return verdicts;
}

/// SPIN stops at its first flaw, which may be any that the checker has found. Empty if the checker has not decided.
std::set<std::string> verdictsLike(const Verification& result) {
    if (result.verdict == Verdict::Equivalent) return {passes};
    std::set<std::string> verdicts = propertiesThatAre(PropertyStatus::Broken, result);
    const auto isFailure = [](const Counterexample& one) { return one.flaw == Flaw::Failure && !one.match; };
    if ((result.counterexample && isFailure(*result.counterexample)) ||
        std::ranges::any_of(result.furtherCounterexamples, isFailure))
        verdicts.insert(fails);
    return verdicts;
}

Bounds boundsOf(const VerifyOptions& options) {
    return {
        .timerFirings = options.timerFirings, .crashes = options.faults.crashes, .restarts = options.faults.restarts};
}

std::string verdictOn(const std::string& text, const Bounds& bounds = {}) {
    return Spin(exportModel(load(text), bounds).value.value()).verdict();
}

void addCase(const char* name, const std::string& text, const char* verdict, int crashes = 0, int restarts = 0) {
    QTest::newRow(name) << QString::fromStdString(text) << verdict << crashes << restarts;
}

constexpr const char* counter = R"(
    .component a
    .timer beat 1s
    n(0) :- !begun()
    begun() :+ n(_)
    n(k + 1) :+ n(k), beat()
    n(k) :+ n(k), !beat()
)";

void addCasesOfRules() {
    const std::string numbers = R"(
        .component a
        .input in(k, v)
        .send in@a[0](1, 5)
        .send in@a[0](2, 5)
        .send in@a[0](3, -2)
        all(count<v>, count<*>, sum<v>, min<v>, max<k>, cert<v>) :- in(k, v)
        first(choose<v>, choose<k>) :- in(k, v)
        rank(k, index<>) :- in(k, _)
    )";
    addCase("aggregates reach their values", numbers + ".never all(2, 3, 8, -2, 3, {-2, 5}), first(-2, 3), rank(3, 2)",
            breaksFirst);
    addCase("aggregates reach no others", numbers + R"(
        .never all(_, 3, s, _, _, _), s != 8
        .never all(2, _, _, 5, _, _)
        .never all(_, 3, _, _, _, _), !first(-2, 3)
        .never rank(1, 1))",
            passes);
    addCase("recursion runs to its end", R"(
        .component a
        .input edge(x, y)
        .send edge@a[0](3, 2)
        .send edge@a[0](2, 1)
        .send edge@a[0](1, 0)
        path(x, y) :- edge(x, y)
        path(x, z) :- path(x, y), edge(y, z)
        whole() :- edge(3, 2), edge(2, 1), edge(1, 0)
        .never whole(), !path(3, 0))",
            passes);
    const std::string division = ".component a\n.input in(x)\n.send in@a[0](0)\n.send in@a[0](2)\n.never in(1)\n";
    addCase("a division by zero", division + "q(y) :- in(x), y = 10 / x", fails);
    addCase("a guarded division", division + "q(y) :- in(x), y = 10 / x, x != 0", passes);
    addCase("an overflow", division + "q(x * 9223372036854775807) :- in(x)", fails);
    addCase("a bundle arrives whole", R"(
        .component a
        .input in(x)
        .send in@a[0](1)
        .send in@a[0](2)
        all@to(seal<in>, n) :~ in(x), many(n), b(to)
        many(count<x>) :- in(x)
        .component b
        got(n, count<x>) :- all(x, n), allSealed(n)
        .never got(2, 1)
        .never got(2, 2))",
            breaksSecond);
    addCase("cryptography", R"(
        .component a
        .input in(x)
        .send in@a[0](7)
        m@to(c, s) :~ in(x), encrypt(x, c), sign(c, s), b(to)
        .component b
        good(x, by) :- m(c, s), verify(c, s), verify(c, s, by), decrypt(c, x)
        forged() :- m(_, s), verify("other", s)
        .never forged()
        .never good(7, a[0]))",
            breaksSecond);
    addCase("awkward names and strings", R"(
        .component now
        .input café'(s)
        .send café'@now[0]("*/ %s \" \\")
        .send café'@now[0]("/* %n \n")
        # Its name has */ in it.
        .never café'("*/ %s \" \\"), café'("/* %n \n"))",
            breaksFirst);
}

void addCasesOfSchedules() {
    addCase("timers fire twice", counter + std::string(".never n(3)\n.never n(2)"), breaksSecond);
    addCase("an input waits for its output", R"(
        .component a 2
        .input put(x)
        .output did(x)
        did@c(x) :~ put(x), client(c)
        .send put@a[0](1)
        .send put@a[x](x + 1) after did(x)
        .never put(2), !did(1)
        .never put(3)
        .never put@a[1](2))",
            "property_3_is_broken");
    const std::string relay = R"(
        .component b
        pong@to() :~ ping(), c(to)
        .component c
        seen(1) :+ pong()
        seen(k + 1) :+ pong(), seen(k), k < 5
        .persist seen
        .never seen(5)
        .component a
        .input go()
        .send go@a[0]()
        ping@to() :~ go(), b(to)
    )";
    addCase("a message arrives once", relay, passes);
    addCase("a message that stays true is answered again and again", relay + ".persist go", breaksFirst);
    const std::string holder = R"(
        .component a
        .input take()
        .output took()
        .send take@a[0]()
        holds() :+ take()
        .persist holds
        took@c() :~ take(), client(c)
        .never now took(), !holds()
    )";
    addCase("present facts stay", holder, passes);
    addCase("a crash ends present facts", holder, breaksFirst, 1);
    addCase("a restart loses what is not logged", holder, breaksFirst, 0, 1);
    addCase("a restart keeps what is logged", holder + ".log holds", passes, 0, 1);
    addCase("a restart replays a log", R"(
        .component a
        .input in(x)
        .log in
        .send in@a[0](1)
        again(x) :- in(x), restarted()
        .never again(1))",
            breaksFirst, 0, 1);
    addCase("an input is present while in flight",
            ".component a\n.input in()\n.send in@a[0]()\nhad() :+ in()\n.persist had\n.never now in(), !had()",
            breaksFirst);
    addCase("an observer counts crashes",
            ".component a 3\n.observer\ndown(count<n>) :- crashed(n)\n.never down(3)\n.never down(2)", breaksSecond, 2);
}

/// With a copy of one body that divides by zero for one value of a variable. That value may or may not come up.
ProgramPtr withRiskyRule(const ProgramPtr& program, Dice& dice) {
    const Component& component = program->syntax.components[ComponentId(dice.below(program->syntax.components.size()))];
    std::vector<std::string> rules;
    for (const Rule& rule : component.rules) {
        std::string body;
        for (const Literal& literal : rule.body) body += ", " + toString(literal);
        for (const std::string& name : boundVariables(literalsOf(rule.body))) {
            if (rule.variableTypes.at(name).kind != TypeKind::Integer) continue;
            rules.push_back(
                fmt::format("risky(quotient) :- quotient = 10 / ({} - {}){}\n", name, dice.between(0, 3), body));
        }
    }
    if (rules.empty()) return program;
    std::string text = printProgram(*program, Notation::Compact);
    const std::size_t directive = text.find('\n' + directiveOf(component) + '\n');
    return load(text.insert(text.find('\n', directive + 1) + 1, dice.pick(rules)));
}

bool hasTimer(const CheckedProgram& program) {
    return std::ranges::any_of(program.syntax.components, [](const Component& component) {
        return std::ranges::count(component.declarations, DeclarationKind::Timer, &Declaration::kind) > 0;
    });
}

/// A third are rewritten, perhaps wrongly, or have a part left out. False if the program has no property.
bool prepare(RandomSubject& subject, std::uint64_t seed) {
    subject.options.simulation = {};
    subject.options.maxStates = 50'000;
    if (!addProperty(subject, seed % 2 == 0 ? PropertyKind::Never : PropertyKind::NeverNow)) return false;
    if (seed % 3 == 0) subject.program = subject.relative();
    if (subject.dice.percent(60)) subject.program = withRiskyRule(subject.program, subject.dice);
    if (engine::objectionToRestarts(*simulate::compileForSimulation(subject.program, 0)))
        subject.options.faults.restarts = 0;
    if (subject.program->syntax.properties.empty()) return false;
    // The checker looks for rules that fail only while a property is open, so it gets one that always holds.
    subject.program = load(printProgram(*subject.program, Notation::Compact) + ".never 0 == 1\n");
    return true;
}

}  // namespace

class PromelaTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void bothFindWhatIsPlanted_data() {
        QTest::addColumn<QString>("text");
        QTest::addColumn<QString>("verdict");
        QTest::addColumn<int>("crashes");
        QTest::addColumn<int>("restarts");
        addCasesOfRules();
        addCasesOfSchedules();
    }

    void bothFindWhatIsPlanted() {
        QFETCH(const QString, text);
        QFETCH(const QString, verdict);
        QFETCH(const int, crashes);
        QFETCH(const int, restarts);
        const VerifyOptions options{.faults = {0, crashes, restarts}};
        COMPARE_TEXT(verdictOn(text.toStdString(), boundsOf(options)), verdict.toStdString());
        QVERIFY(verdictsLike(verify(load(text.toStdString()), nullptr, options).value.value()) ==
                std::set{verdict.toStdString()});
    }

    void aRewrittenSamplePasses() {
        const Variant variant = rewritten(loadSample("voting"), "partition participant 2");
        COMPARE_TEXT(Spin(exportModel(variant.expanded(), {}).value.value()).verdict(), passes);
    }

    void aTimerCanHaveItsOwnBound() {
        const std::string text = counter + std::string(".never n(3)");
        COMPARE_TEXT(verdictOn(text, {.timerFirings = 0, .firingsByTimer = {{"beat", 3}}}), breaksFirst);
    }

    void aCutThatIsReachedIsNoPass() {
        const std::string endless = R"(
            .component a
            beat@to() :~ b(to)
            .component b
            n(0) :- !begun()
            begun() :+ n(_)
            n(k + 1) :+ n(k), beat()
            n(k) :+ n(k), !beat()
            .never n(100))";
        const Outcome<std::string> model = exportModel(load(endless), {});
        VERIFY_CONTAINS(render(model.diagnostics), "the model is cut off");
        VERIFY_CONTAINS(render(model.diagnostics), "n(k + 1) :+");
        COMPARE_TEXT(Spin(model.value.value()).verdict(), isCutOff);
        COMPARE_TEXT(verdictOn(endless, {.headroom = 100}), breaksFirst);
    }

    void whatIsNotCheckedIsSaid() {
        const Outcome<std::string> model = exportModel(loadSample("voting"), {});
        const std::string preface = model.value->substr(0, model.value->find("*/"));
        QCOMPARE(model.diagnostics.size(), 2U);
        for (const std::string& text : {preface, render(model.diagnostics)}) {
            VERIFY_CONTAINS(text, "SPIN does not check `.never finally");
            VERIFY_CONTAINS(text, "SPIN does not check `.sometimes");
        }
        VERIFY_CONTAINS(render(exportModel(load(".component a"), {}).diagnostics), "checks only that no rule fails");
    }

    void whatNoModelCanSayIsRefused() {
        const auto refusalOf = [](const std::string& rules) {
            const Outcome<std::string> model = exportModel(load(".component a\n.timer t 1s\n" + rules), {});
            return model.value ? "" : render(model.diagnostics);
        };
        VERIFY_CONTAINS(refusalOf("at(n) :- t(), tickNumber(n)"), "cannot read the tick's number");
        VERIFY_CONTAINS(refusalOf("all(sum<n>) :- t(), n = 4000000000"), "32 bits");
        VERIFY_CONTAINS(refusalOf("big() :- t(), range(0, 1000000, k), !low(k)\nlow(0) :- t()"), "too large");
    }

    void theCommandTakesTheBoundsAndTheTrailTellsTheRun() {
        const Scratch folder;
        const QString file = folder.write("counter.ded", counter + std::string(".never n(3), crashed(_)")).c_str();
        const Spin spin(
            perdixSays({"export", file, "--as", "promela", "--timer-firings", "3", "--crashes", "1"}).output);
        COMPARE_TEXT(spin.verdict(), breaksFirst);
        VERIFY_CONTAINS(spin.trail(), "fire a[0] beat()");
        VERIFY_CONTAINS(spin.trail(), "a[0] crashes");
        const Answer refused = perdixSays({"export", file, "--as", "promela", "--any-tick"});
        QCOMPARE(refused.status, 2);
        VERIFY_CONTAINS(refused.errors, "leave out --any-tick");
    }

    void bothAgreeOnRandomPrograms() {
        std::map<std::string, std::uint64_t> tally;
        std::uint64_t compared = 0;
        std::uint64_t seed = 0;
        for (; compared < scaled(20); ++seed) {
            RandomSubject subject(seed);
            if (!prepare(subject, seed)) {
                ++tally["left out: no property"];
                continue;
            }
            const Verification result = verify(subject.program, nullptr, subject.options).value.value();
            const std::set<std::string> expected = verdictsLike(result);
            const Bounds bounds = boundsOf(subject.options);
            const std::optional<std::string> model = exportModel(subject.program, bounds).value;
            std::string verdict = expected.empty() ? "undecided" : model ? Spin(*model).verdict() : "refused";
            if (propertiesThatAre(PropertyStatus::Undecided, result).contains(verdict)) verdict = "undecided";
            if (verdict == "undecided" || verdict == "refused" || verdict == "too large" || verdict == isCutOff) {
                fmt::print("program {} is left out: {}\n", seed, verdict);
                ++tally["left out: " + verdict];
                continue;
            }
            if (!expected.contains(verdict)) {
                fmt::print("program {}, --timer-firings {} --crashes {} --restarts {}:\n{}\n{}\nSPIN: {}\n", seed,
                           bounds.timerFirings, bounds.crashes, bounds.restarts,
                           printProgram(*subject.program, Notation::Compact), result.summary, verdict);
                ++tally["disagreements"];
            }
            ++compared;
            tally["with a timer"] += hasTimer(*subject.program) ? 1 : 0;
            tally["with a crash or a restart"] += bounds.crashes + bounds.restarts > 0 ? 1 : 0;
            ++tally[verdict.starts_with("property") ? "a property is broken" : verdict];
        }
        for (const auto& [outcome, count] : tally) fmt::print("{}: {}\n", outcome, count);
        QCOMPARE(tally["disagreements"], 0U);
        for (const char* kind : {passes, fails, "a property is broken", "with a timer", "with a crash or a restart"})
            QVERIFY2(tally[kind] > 0, kind);
        QVERIFY(compared > seed * 3 / 4);
    }
};

const Suite<PromelaTest> suite("promela_test");

}  // namespace perdix::test::promela_test

#include "promela_test.moc"
