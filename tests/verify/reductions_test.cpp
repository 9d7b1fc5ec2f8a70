// For each reduction: a program in which it saves states, and programs that look alike but have a flaw that it would
// hide if it went too far.
#include <fmt/format.h>

#include "tests/support/checks.h"
#include "tests/support/suite.h"
#include "tests/verify/verdicts.h"

namespace perdix::test::reductions_test {
namespace {

VerifyOptions onlyWith(ReductionKind kind) {
    VerifyOptions options{.maxTime = std::chrono::hours(1), .without = {allReductions.begin(), allReductions.end()}};
    options.without.erase(kind);
    return options;
}

/// Empty if it was not used.
std::string wordsFor(ReductionKind kind, const Verification& result) {
    const auto used = std::ranges::find(result.reductions, kind, &UsedReduction::kind);
    return used == result.reductions.end() ? "" : used->explanation;
}

/// Each of three members may send the chair one `vote`.
std::string voting(const std::string& chair, const std::string& member = "") {
    return fmt::format(R"(second(m) :- member(m), instance(m, 1)
.component chair
votes(m) :- vote(m)
.persist votes
tally(count<m>) :- votes(m)
{}
.component member 3
.input go()
vote@c(me) :~ go(), chair(c), self(me)
{}
.send go@member()
)",
                       chair, member);
}

/// Node `b` gets `note(n, k)` for each n below 3 and each k below 2.
std::string noting(const std::string& rules) {
    return answering("note@d(n, k) :~ go(), b(d), range(0, 3, n), range(0, 2, k)\n.component b\n" + rules);
}

constexpr const char* risingTerm = "terms(n) :- note(n, _)\n.persist terms\nterm(max<n>) :- terms(n)\n";

}  // namespace

class ReductionsTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void eachSavesWork_data() {
        QTest::addColumn<int>("kind");
        QTest::addColumn<QString>("program");
        const auto add = [](const char* name, ReductionKind kind, const std::string& program) {
            QTest::newRow(name) << static_cast<int>(kind) << QString::fromStdString(program);
        };
        const std::string quorum = voting("won() :- tally(3)\n.never won(), tally(4)");
        const std::string highest = noting(std::string(risingTerm) + ".never term(7)");
        add("symmetry", ReductionKind::Symmetry, quorum);
        add("postponing", ReductionKind::Postponing, voting("won() :- tally(4)\n.never won()"));
        add("no effect", ReductionKind::NoEffect, highest);
        add("alike messages", ReductionKind::AlikeMessages, highest);
        add("subsumption", ReductionKind::Subsumption, highest);
        add("one by one", ReductionKind::OneByOne, noting("seen(n) :+ note(n, _), !seen(n)\n.never seen(7)"));
        add("partial order", ReductionKind::PartialOrder, voting("", "done() :+ go()\n.never done(), tally(4)"));
    }

    void eachSavesWork() {
        QFETCH(const int, kind);
        QFETCH(const QString, program);
        VerifyOptions options = onlyWith(static_cast<ReductionKind>(kind));
        const Verification with = checked(program.toStdString(), options);
        options.without.insert(static_cast<ReductionKind>(kind));
        const Verification without = checked(program.toStdString(), options);
        QCOMPARE(with.verdict, Verdict::Equivalent);
        QCOMPARE(with.reductions.size(), 1U);
        QCOMPARE(static_cast<int>(with.reductions.front().kind), kind);
        QVERIFY(without.reductions.empty());
        // Taking parcels one by one saves moves, and leads to the same states.
        QVERIFY(static_cast<ReductionKind>(kind) == ReductionKind::OneByOne ? with.states == without.states
                                                                            : with.states < without.states);
    }

    void noneHidesAFlaw_data() {
        QTest::addColumn<QString>("program");
        const auto add = [](const char* name, const std::string& program) {
            QTest::newRow(name) << QString::fromStdString(program);
        };
        for (const char* test :
             {"m = member[1]", "instance(m, 1)", "second(m)", "member(x), member(y), x < m, m < y"}) {
            add(test, voting(fmt::format("lone() :- tally(1), votes(m), {}\n.never lone()", test)));
        }
        add("a property names a member", voting(".never votes(member[1]), !votes(member[0]), !votes(member[2])"));
        add("a tie is broken", voting("first(choose<m>) :- vote(m)\n.never first(a), first(b), a != b"));
        add("two messages meet", noting("both() :- note(0, 0), note(2, 1)\n.never both()"));
        add("they meet in a count", noting("many(count<n>) :- note(n, _)\n.never many(3)"));
        add("they meet in a position", noting("place(n, index<>) :- note(n, 0)\n.never place(2, 2)"));
        add("they meet in a bundle", noting("all@d(seal<note>) :~ note(_, _), a(d)\n.never all(0, 0), all(2, 1)"));
        add("a maximum skips a value",
            noting(std::string(risingTerm) + "was(n) :+ term(n)\n.persist was\njumps() :- term(2), terms(1), !was(1)\n"
                                             ".never jumps()"));
        add("an old term is still read", noting(std::string(risingTerm) + "late() :- note(0, _), term(2), was(2)\n"
                                                                          "was(n) :+ term(n)\n.never late()"));
        add("the term may fall", noting("terms(n) :+ note(n, 0)\nterms(n) :+ terms(n), !note(n, 1)\n"
                                        "term(max<n>) :- terms(n)\nwas(n) :+ term(n)\n.persist was\n"
                                        "falls() :- was(2), term(1), note(1, 1)\n.never falls()"));
        add("matches are counted", noting("many(count<*>) :- note(0, _)\n.never many(2)"));
        add("two facts block one rule",
            noting("x() :+ note(0, 0)\ny() :+ note(0, 0)\n.persist x\n.persist y\nz() :+ note(0, 0)\n.persist z\n"
                   "free(n) :- note(n, _), !x(), !y()\n.never free(0), free(1), free(2), z()"));
        add("a rule fails on what nobody reads", noting("unread(6 / (n - 2)) :- note(n, _)\n.never out(1)"));
        add("a rule fails whose conclusion holds already",
            noting("p() :- self(_)\n.persist p\np() :- note(x, 1), note(y, 0), x != y, z = x / y\n.never out(1)"));
        add("it fails only before another message",
            noting(
                "p() :- self(_)\n.persist p\nstopped() :+ note(2, 1)\n.persist stopped\n"
                "ack@d() :~ note(2, 1), a(d)\np() :- note(x, 0), !stopped(), !note(2, 1), z = 6 / x\n.never out(1)"));
        for (const int member : {0, 1, 2}) {
            add(fmt::format("a static ciphertext names member {}", member).c_str(),
                fmt::format("token(c) :- encrypt(member[{}], c)\n", member) +
                    voting("lone() :- tally(1), votes(m), token(c), decrypt(c, m)\n.never lone()"));
        }
        add("a later message must come first",
            answering("one@d() :~ go(), b(d)\nrelay@d() :~ go(), c(d)\n.component c\ntwo@d() :~ relay(), b(d)\n"
                      ".component b\nhad() :+ two()\n.persist had\nlate() :- one(), had()\n.never late()"));
        add("an endless count must not put the others off",
            answering("count@me(0) :~ go(), self(me)\ncount@me(n + 1) :~ count(n), self(me), live()\n"
                      "live() :- self(_)\none@d() :~ go(), b(d)\n.component b\ngot() :+ one()\n.never got()"));
        add("a cycle must not put the others off",
            answering("ping@me() :~ go(), self(me)\nping@me() :~ ping(), self(me)\none@d() :~ go(), b(d)\n"
                      ".component b\ngot() :+ one()\n.never got()"));
    }

    void noneHidesAFlaw() {
        QFETCH(const QString, program);
        const ProgramPtr flawed = load(program.toStdString());
        std::vector<VerifyOptions> ways{{.reduce = false}, {}};
        for (const ReductionKind kind : allReductions) ways.push_back(onlyWith(kind));
        for (const VerifyOptions& options : ways) {
            const Verification result = verify(flawed, nullptr, options).value.value();
            QCOMPARE(result.verdict, Verdict::Different);
            QVERIFY(!replayOf(flawed, *result.counterexample).trace().events.empty());
        }
    }

    void onlyWhatARuleTellsApartIsPinned() {
        const auto alike = [](const std::string& rules) {
            const Verification result = checked(voting(rules + "\n.never tally(4)"), onlyWith(ReductionKind::Symmetry));
            return result.verdict == Verdict::Equivalent ? wordsFor(ReductionKind::Symmetry, result) : result.summary;
        };
        VERIFY_CONTAINS(alike("odd() :- votes(member[0])"), "alike: `member[1]` and `member[2]`.");
        VERIFY_CONTAINS(alike("odd() :- votes(m), second(m)"), "alike: `member[0]` and `member[2]`.");
        COMPARE_TEXT(alike("odd(i) :- votes(m), instance(m, i)"), "");
        COMPARE_TEXT(alike("least(min<m>) :- votes(m)"), "");
        for (const char* rules :
             {"entry(0, member[0])", "mine(i) :- self(me), instance(me, i)", "one(choose<m>) :- vote(m)"})
            VERIFY_CONTAINS(alike(rules), "the 3 instances of `member`");
    }

    void aForecastEndsWhereShapesAreCountless() {
        const std::string shuffling = R"(.relation none(a, b, c, d, e, f, g, h)
p(a, b, c, d, e, f, g, h) :- none(a, b, c, d, e, f, g, h)
p(b, c, d, e, f, g, h, a) :- p(a, b, c, d, e, f, g, h)
p(b, a, c, d, e, f, g, h) :- p(a, b, c, d, e, f, g, h)
bad() :- note(n, _), p(n, 3, 4, 5, 6, 7, 8, 9)
.never bad())";
        QCOMPARE(checked(noting(shuffling)).verdict, Verdict::Equivalent);
    }

    void aRuleFiresThoughItsConclusionHoldsAlready() {
        const Verification result =
            checked(noting("p() :- self(_)\n.persist p\np() :- note(0, 0), note(1, 1)\n.never p(), note(7, _)"));
        QCOMPARE(result.verdict, Verdict::Equivalent);
        QCOMPARE(std::ranges::count(result.unexercised, UnexercisedKind::Rule, &Unexercised::kind), 0);
    }

    void twoInputsThatEachStopTheNodeMayComeTogether() {
        const Verification result = checked(R"(.component n
.input a(x)
.input b(x)
lateA(x) :+ a(x)
lateB(x) :+ b(x)
one(1 / x) :- lateA(x)
other(1 / x) :- lateB(x)
.never a(_), b(_)
.send a@n[0](0)
.send b@n[0](0))");
        QCOMPARE(result.properties.front().status, PropertyStatus::Broken);
    }

    /// In every real run, both judges pick the same one.
    void aSmallProgramIsSearchedWithoutAddedRuns() {
        const std::string picking = R"(.component judge 2
.input go()
pick@d(choose<j>) :~ go(), judge(j), clerk(d)
hello@j() :~ go(), judge(j)
heard() :- hello()
.component clerk
seen(j) :+ pick(j)
retry@me(0) :~ pick(a), seen(b), a != b, self(me)
.send go@judge()
.never retry(-1)
)";
        QCOMPARE(checked(picking + "retry@me(n + 1) :~ retry(n), self(me)").verdict, Verdict::Equivalent);
        QVERIFY(!checked(picking).unexercised.empty());
        VERIFY_CONTAINS(wordsFor(ReductionKind::Symmetry, checked(picking, onlyWith(ReductionKind::Symmetry))),
                        "more may be untested than this report lists");
    }

    /// If ties went any way, one node could pick the least and the other the greatest.
    void aFlawThatNeedsAnotherOrderIsNoFlaw() {
        const Verification result = checked(R"(.component judge 2
.input go()
first(choose<m>) :- go(), member(m)
.component member 2
.input wake()
hello@m(me) :~ wake(), member(m), self(me)
known(m) :+ hello(m)
.send go@judge()
.send wake@member()
.never first(a), first(b), a != b, known(a))",
                                            onlyWith(ReductionKind::Symmetry));
        QCOMPARE(result.verdict, Verdict::Equivalent);
    }

    void anAmpleSetMayTakeTwoCopiesAtOnce() {
        const std::string twice = answering(R"(ping@d() :~ go(), b(d)
.component b
had() :+ ping()
.persist had
out@c(2) :~ ping(), had(), client(c))") +
                                  ".send go@a[0]()\n";
        for (const ReductionKind kind : allReductions)
            QCOMPARE(compared(twice, answering("") + ".send go@a[0]()\n", onlyWith(kind)).verdict, Verdict::Equivalent);
    }

    void aRestartBringsBackWhatHadNoEffect() {
        const std::string once = noting(R"(.output granted(n)
voted() :+ note(_, 0)
.persist voted
grant(choose<n>) :- note(n, 0), !voted()
.never grant(a), grant(b), a != b)");
        QCOMPARE(checked(once).verdict, Verdict::Equivalent);
        QCOMPARE(checked(once, {.faults = {.restarts = 1}}).verdict, Verdict::Different);
    }

    void realProtocolsAreDecided_data() {
        QTest::addColumn<QString>("file");
        QTest::addColumn<int>("firings");
        QTest::newRow("ten managers") << "tests/verify/protocols/commit_benchmark.ded" << 1;
        QTest::newRow("ABD") << "tests/verify/protocols/abd.ded" << 2;
        QTest::newRow("Raft's election") << "tests/verify/protocols/raft_election.ded" << 2;
        QTest::newRow("PBFT") << "samples/pbft.ded" << 2;
    }

    void realProtocolsAreDecided() {
        QFETCH(const QString, file);
        QFETCH(const int, firings);
        const VerifyOptions options{.timerFirings = firings, .maxStates = 500'000, .maxTime = std::chrono::hours(1)};
        const Verification result = verify(loadFile(sourcePath(file.toStdString())), nullptr, options).value.value();
        QVERIFY2(result.verdict == Verdict::Equivalent, result.summary.c_str());
    }
};

const Suite<ReductionsTest> suite("reductions_test");

}  // namespace perdix::test::reductions_test

#include "reductions_test.moc"
