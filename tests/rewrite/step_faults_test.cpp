// What a rewritten program does when messages are lost and nodes restart, and what each step says of that.
#include <fmt/format.h>

#include "core/language/printer.h"
#include "core/rewrite/apply.h"
#include "tests/support/checks.h"
#include "tests/support/suite.h"
#include "tests/verify/verdicts.h"

namespace perdix::test::step_faults_test {
namespace {

std::string storeWith(const std::string& rules) {
    return R"(.component a
.input put(k)
.input get(k)
.output ok(k)
.output out(k)
)" + rules +
           "\n.send put@a[0](1)\n.send put@a[0](2)\n.send get@a[0](1)\n";
}

constexpr const char* durable = ".log row\nrow(k) :- put(k)\n.persist row\nok@c(k) :~ put(k), client(c)\n";
constexpr const char* lookedUp = "out@c(k) :~ get(k), row(k), client(c)\n";

Variant after(const std::string& program, const std::string& steps) {
    return rewritten(load(program), steps);
}

std::string textOf(const Variant& variant) {
    return printProgram(*variant.expanded(), Notation::Compact);
}

std::string replaced(std::string text, const std::string& old, const std::string& with) {
    return text.replace(text.find(old), old.size(), with);
}

std::string deadMachineOf(const std::string& program, const std::string& step) {
    const Step parsed = recipeOf(step).front();
    return judgeStep(Variant(load(program)), parsed).value.value().front().deadMachine;
}

}  // namespace

class StepFaultsTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void aLostMessageOfAStepIsSentAgain_data() {
        QTest::addColumn<QString>("step");
        for (const char* step : {"decouple a into b using functional: ok", "decouple a into b using state-machine: out",
                                 "partition a 2 using cohash"})
            QTest::newRow(step) << step;
    }

    void aLostMessageOfAStepIsSentAgain() {
        QFETCH(const QString, step);
        const std::string original = storeWith(std::string(durable) + lookedUp) + ".send get@a[0](2) after ok(2)";
        const std::string result = textOf(after(original, step.toStdString()));
        QCOMPARE(compared(original, result, {.faults = {.drops = 2}}).verdict, Verdict::Equivalent);
        const std::string frail = replaced(result, ".reliable a", "");
        QCOMPARE(compared(original, frail).verdict, Verdict::Equivalent);
        QCOMPARE(compared(original, frail, {.faults = {.drops = 1}}).counterexample.value().flaw, Flaw::NewOutcome);
    }

    void theSimulatorSendsADroppedMessageAgain() {
        const ProgramPtr program =
            after(storeWith("ok@c(k) :~ put(k), client(c)\nrow(k) :- put(k)"), "decouple a into b using functional: ok")
                .expanded();
        const std::string schedule =
            "send put@a[0](1)\ntick a[0] takes put(1)\ndrop put(1)\ntick b[0] takes put(1)\nreceive ok(1)\n";
        const Outcome<simulate::Simulation> run =
            simulate::replaySchedule(program, makeSource("lost.schedule", schedule));
        QVERIFY2(run.value, render(run.diagnostics).c_str());
        const std::vector<std::string> faults = simulate::describeFaults(run.value->trace());
        VERIFY_CONTAINS(faults.at(0), "on a link that sends it again");
    }

    void oneDropOfTheOriginalLosesAllCopies() {
        const std::string twice = answering(R"(again() :+ go()
ping@d() :~ go(), b(d)
ping@d() :~ again(), b(d)
out@c(0) :~ go(), client(c)
.component b
had() :+ ping()
.persist had
out@c(1) :~ ping(), !had(), client(c))");
        const std::string once = replaced(twice, "ping@d() :~ again(), b(d)\n", "");
        QCOMPARE(compared(twice, once, {.faults = {.drops = 1}}).verdict, Verdict::Equivalent);
    }

    void stepsThatRecoverAlikeAllowARestart_data() {
        QTest::addColumn<QString>("program");
        QTest::addColumn<QString>("steps");
        const auto add = [](const char* name, const std::string& rules, const char* steps) {
            QTest::newRow(name) << QString::fromStdString(storeWith(rules)) << steps;
        };
        const std::string store = std::string(durable) + lookedUp;
        add("the log stays, and a send moves", store, "decouple a into b using functional: ok");
        add("the log stays, and its reader moves", store, "decouple a into b using state-machine: out");
        add("the log moves with all that follows", store, "decouple a into b using state-machine: row ok out");
        add("each partition has its own keys", store, "partition a 2 using cohash");
        add("two logs have inputs of their own",
            std::string(durable) + ".log seen\nseen(k) :- get(k)\nout@c(k) :~ seen(k), client(c)",
            "decouple a into b using mutual: seen out");
    }

    void stepsThatRecoverAlikeAllowARestart() {
        QFETCH(const QString, program);
        QFETCH(const QString, steps);
        const Variant variant = after(program.toStdString(), steps.toStdString());
        QVERIFY(variant.assumptions().back().empty());
        VERIFY_CONTAINS(textOf(variant), ".assume restartable a");
        QCOMPARE(compared(program.toStdString(), textOf(variant), {.faults = {.restarts = 1}}).verdict,
                 Verdict::Equivalent);
    }

    void othersForbidItAndWouldGoWrong_data() {
        QTest::addColumn<QString>("program");
        QTest::addColumn<QString>("steps");
        QTest::addColumn<QString>("reason");
        const auto add = [](const char* name, const std::string& rules, const char* steps, const char* reason) {
            QTest::newRow(name) << QString::fromStdString(storeWith(rules)) << steps << reason;
        };
        add("a tear",
            ".log row\n.log copy\nrow(k) :- put(k)\n.persist row\ncopy(k) :- put(k)\n.persist copy\n"
            "out@c(k) :~ get(k), row(k), !copy(k), client(c)",
            "decouple a into b using state-machine: copy out", "one input writes `row` and `copy` on two nodes");
        const std::string noted =
            ".log noted\nnoted(k) :- put(k)\nold(k) :- noted(k), !put(k)\nout@c(0) :~ old(_), client(c)";
        add("partitions each tell of their recovered facts", noted, "partition a 2 using cohash",
            "`out` could then be sent twice");
        // In the original, a node that started without rows has them only from a `put`.
        const std::string lost = std::string(durable) +
                                 ".persist lost\nfresh() :- put(_)\n.persist fresh\n"
                                 "out@c(k) :~ get(k), lost(), row(_), !fresh(), client(c)\n";
        add("the new node starts without the recovered state", lost + "up() :+ self(_)\nlost() :- !up(), !row(_)",
            "decouple a into b using state-machine: up lost out",
            "would act before the new node has the recovered `row`");
        add("the new node sees the restart first", lost + "lost() :- restarted(), !row(_)",
            "decouple a into b using state-machine: lost out", "would see `restarted()` before");
        const std::string seen = "seen(k) :- put(k)\n.persist seen\n";
        add("the new node keeps what follows from the restart",
            seen + "woke() :- restarted()\nout@c(k) :~ woke(), seen(k), client(c)",
            "decouple a into b using monotonic: out", "would see `restarted()` before");
        add("the new node works the restart out for itself", lost + "woke() :- restarted()\nlost() :- woke(), !row(_)",
            "decouple a into b using state-machine: lost out", "would see `restarted()` before");
        add("what follows from the restart is forwarded fact by fact",
            std::string(durable) + "again(k) :- restarted(), row(k)\nout@c(0) :~ again(_), client(c)",
            "decouple a into b using functional: out", "`out` could then be sent twice");
        add("recovered facts last for one tick",
            seen +
                ".log noted\nnoted(k) :- seen(k)\nok@c(k) :~ restarted(), noted(k), client(c)\n"
                "asked(k) :- get(k), k > 1\n.persist asked\nout@c(k) :~ noted(k), asked(k), client(c)\n"
                ".send get@a[0](2) after ok(2)",
            "decouple a into b using monotonic: out", "counts on `noted` to keep its facts");
        QTest::newRow("both nodes greet") << QString::fromStdString(answering(R"(booted() :+ self(_)
hello@d() :~ !booted(), z(d)
hello@d() :~ restarted(), z(d)
.component z
one() :+ hello()
.persist one
two() :+ hello(), one()
.persist two
out@c(3) :~ hello(), two(), client(c))")) << "decouple a into b using mutual: hello/2"
                                          << "`hello` could then be sent twice";
        QTest::newRow("a log moves with its bundle") << R"(.component s
.input go(k)
item(k) :- go(k)
part@d(seal<item>) :~ item(k), go(_), a(d)
.component a
.input ask()
.output ok()
.output out(k)
.log part
closed() :- partSealed()
ok@c() :~ closed(), client(c)
fresh() :- partSealed()
.persist fresh
up() :+ self(_)
empty() :- !up(), !part(_)
.persist empty
have(k) :- part(k)
.persist have
out@c(k) :~ ask(), empty(), have(k), !fresh(), client(c)
.send go@s[0](1)
.send ask@a[0]() after ok())" << "decouple a into b using asymmetric: closed"
                                                     << "the new node would recover `part`";
    }

    void othersForbidItAndWouldGoWrong() {
        QFETCH(const QString, program);
        QFETCH(const QString, steps);
        QFETCH(const QString, reason);
        const Variant variant = after(program.toStdString(), steps.toStdString());
        VERIFY_CONTAINS(variant.assumptions().back().at(0).claim, "`a` never restarts, since");
        VERIFY_CONTAINS(variant.assumptions().back().at(0).claim, reason.toStdString());
        const VerifyOptions options{.faults = {.restarts = 1}};
        VERIFY_CONTAINS(render(verify(load(program.toStdString()), variant.expanded(), options).diagnostics),
                        "a[0] cannot restart: the program has an `.assume no restart` line");
        const std::string rash = replaced(textOf(variant), ".assume no restart", ".assume restartable");
        QCOMPARE(compared(program.toStdString(), rash).verdict, Verdict::Equivalent);
        QCOMPARE(compared(program.toStdString(), rash, options).counterexample.value().flaw, Flaw::NewHistory);
    }

    void aLineAboutADomainMustNameOne() {
        const std::string program = textOf(after(storeWith(durable), "decouple a into b using functional: ok"));
        const auto errorsWith = [&](const std::string& line) {
            return render(loadProgram(makeSource("domain.ded", line + "\n" + program)).diagnostics);
        };
        VERIFY_CONTAINS(errorsWith(".reliable z"), "there is no component `z`");
        VERIFY_CONTAINS(errorsWith(".reliable b"), "it must name `a`, which `b` stands for");
        VERIFY_CONTAINS(errorsWith(".assume no restart a"), "another line assumes that `a` does not restart");
        VERIFY_CONTAINS(errorsWith(".assume no a"), "`no restart`");
    }

    void eachStepSaysWhatADeadMachineStops() {
        const std::string store = storeWith(std::string(durable) + lookedUp);
        VERIFY_CONTAINS(deadMachineOf(store, "decouple a into b using functional: ok"),
                        "If the new one dies, that stops only `ok`. If the old one dies, that stops all its messages.");
        VERIFY_CONTAINS(deadMachineOf(store, "partition a 2 using cohash"),
                        "a dead partition stops only its own keys. A dead relay stops all that clients send.");
        VERIFY_CONTAINS(deadMachineOf(storeWith(std::string(durable) + "out@c(k) :~ get(_), row(k), client(c)"),
                                      "partition a 2 using partial"),
                        "until `get` comes");
        const std::string apart = answering(
            "x@d() :~ go(), b(d)\ny@d() :~ go(), b(d)\n.component b\n"
            "out@c(1) :~ x(), client(c)\ndone@d() :~ y(), a(d)");
        VERIFY_CONTAINS(deadMachineOf(apart, "decouple b into z using mutual: out"),
                        "that stops only `out`. If the old one dies, that stops only `done`.");
    }

    void itCountsWhatEarlierStepsWaitFor() {
        const auto effectAfter = [](const std::string& program, const std::string& first, const std::string& step) {
            return judgeStep(after(program, first), recipeOf(step).front()).value.value().front().deadMachine;
        };
        const std::string book = storeWith(
            "entry(k) :- put(k)\nok@c(k) :~ put(k), client(c)\nbook(k) :- entry(k)\n"
            ".persist book\nout@c(k) :~ get(k), !book(k), client(c)");
        VERIFY_CONTAINS(effectAfter(book, "decouple a into b using asymmetric: entry ok", "partition a 3"),
                        "once `b` has sent it a batch, all other messages of `b` wait for ever");
        const std::string votes = answering(R"(vote@d(1) :~ go(), m(d)
.component m
seen(k) :- vote(k)
.persist seen
heard(k) :- vote(k)
.persist heard
out@c(k) :~ seen(k), client(c)
ack@d(k) :~ heard(k), a(d))");
        VERIFY_CONTAINS(
            effectAfter(votes, "decouple m into b using asymmetric: seen", "decouple m into z using mutual: out"),
            "the passing on of `vote`, with all that follows from them");
    }
};

const Suite<StepFaultsTest> suite("step_faults_test");

}  // namespace perdix::test::step_faults_test

#include "step_faults_test.moc"
