// Past each limit the answer names it and the place, and raising it lets the same input through.
#include <fmt/format.h>
#include <sys/stat.h>

#include "core/language/limits.h"
#include "core/language/load.h"
#include "core/rewrite/apply.h"
#include "core/verify/verify.h"
#include "tests/support/checks.h"
#include "tests/support/command_line.h"
#include "tests/support/scratch.h"
#include "tests/support/suite.h"

namespace perdix::test::limits_test {
namespace {

/// `{0}` counts from 0, and `{1}` from 1.
std::string repeated(int times, std::string_view pattern) {
    std::string text;
    for (int count = 0; count < times; ++count) text += fmt::format(fmt::runtime(pattern), count, count + 1);
    return text;
}

void addCase(const char* limit, const char* command, const std::string& rules, const char* place) {
    QTest::addRow("%s, %s", limit, command)
        << limit << command << QString::fromStdString(".component a\n" + rules) << place;
}

}  // namespace

class LimitsTest : public QObject {
    Q_OBJECT

private:
    Answer answerTo(const QString& command, const std::string& text, const QStringList& options = {}) const {
        return perdixSays(command.split(' ') << QString::fromStdString(folder_.write("big.ded", text)) << options);
    }

    Scratch folder_;

private Q_SLOTS:
    void aProgramKeepsTheLimitsThatItWasLoadedWith() {
        const SourcePtr source = makeSource("count.ded", R"(
            .component a
            .input ask(k)
            .output o(k, n)
            p(k, n) :- ask(k), range(0, k, n)
            o@c(k, count<n>) :~ p(k, n), client(c)
            .send ask@a[0](500)
            .never o(_, 0)
        )");
        Limits tight;
        QVERIFY(tight.set("facts=100,nodes=3").empty());
        const ProgramPtr bounded = loadProgram(source, tight).value.value();
        const ProgramPtr usual = loadProgram(source).value.value();
        COMPARE_TEXT(changedLimits(), "");

        QCOMPARE(verify(usual, nullptr, {}).value->verdict, Verdict::Equivalent);
        VERIFY_CONTAINS(verify(bounded, nullptr, {}).value->summary, "more than 100 facts");
        QVERIFY(applyRecipe(Variant(usual), recipeOf("partition a 4")).variant);
        VERIFY_CONTAINS(render(applyRecipe(Variant(bounded), recipeOf("partition a 4")).diagnostics), "from 1 to 3");
        COMPARE_TEXT(rewritten(bounded, "partition a 2").expanded()->limits.changes(), "nodes=3,facts=100");
    }

    void anImportHasTheLimitsOfItsCommand() {
        const QString wide =
            QString::fromStdString(folder_.write("wide.ded", "p(\"a\"" + repeated(250, ", {0}") + ")@1;"));
        QVERIFY(perdixSays({"import", wide, "--from", "molly"}).status != 0);
        QCOMPARE(perdixSays({"import", wide, "--from", "molly", "--limit", "attributes=300"}).status, 0);

        const QString auction = QString::fromStdString(sourcePath("tests/exchange/programs/auction"));
        VERIFY_CONTAINS(perdixSays({"import", auction, "--limit", "nodes=1"}).errors, "the limit `nodes`");
    }

    void aLimitIsNamedAndCanBeRaised_data() {
        for (const char* column : {"limit", "command", "text", "place"}) QTest::addColumn<QString>(column);
        folder_.write("empty.ded", "");
        folder_.write("outer.ded", ".include \"empty.ded\"");
        folder_.write("large.ded", std::string(600'000, '\n'));
        addCase("file-size=1", "check", std::string(1'100'000, ' '), "big.ded: it is larger than 1 MiB");
        addCase("file-size=1", "rewrite", repeated(2, ".include \"large.ded\"\n"), "big.ded:3:10: error");
        addCase("includes=2", "check", repeated(3, ".include \"empty.ded\"\n"), "big.ded:4:10: error");
        addCase("include-depth=1", "check", ".include \"outer.ded\"", "outer.ded:1:10: error");
        addCase("nesting=3", "check", "p(((((1)))))", "big.ded:2:7: error");
        addCase("nesting=3", "rewrite", "p0(1)\n" + repeated(5, "p{1}((x,)) :- p{0}(x)\n"), "big.ded:6:4: error");
        addCase("attributes=2", "check", "p(1, 2, 3)", "big.ded:2:2: error");
        addCase("literals=2", "check", "p() :- 1 < 2, 2 < 3, 3 < 4", "big.ded:2:22: error");
        addCase("type-size=20", "check", "p0(1)\n" + repeated(5, "p{1}((x, x)) :- p{0}(x)\n"), "big.ded:6:4: error");
        addCase("rules=3", "check", repeated(3, "p({0})\n"), "big.ded:4:1: error");
        addCase("nodes=3", "check", ".component b 3", "big.ded:2:1: error");
        addCase("nodes=3", "rewrite", ".component b 4", "big.ded:2:14: error");
        const std::string counting =
            "p(0)\np(n + 1) :- p(n), n < 200\n.output o(n)\no@c(max<n>) :~ p(n), client(c)\n.never o(0)";
        addCase("facts=100", "simulate", counting, "big.ded:3:1: error: the rule for `p` gives more than 100 facts");
        addCase("facts=100", "run --scenario", counting, "big.ded:3:1: error");
        addCase("facts=100", "verify", counting, "big.ded:3, where the rule for `p` gives more than 100 facts");
        addCase("traced-values=100", "simulate", counting, "big.ded:2:1: error");
        addCase("traced-values=100", "export --as shiviz", ".output o(n)\no@c(n) :~ range(0, 200, n), client(c)",
                "big.ded:2:1: error: with `o`");
        const std::string echo = ".input ask(n)\n.output o(n)\no@c(n) :~ ask(n), client(c)";
        addCase("memory=1", "rewrite --step=partition\ta\t2", echo, "error: applying the steps takes more than 1 MiB");
        addCase("memory=1", "analyze", echo, "error: looking for steps takes more than 1 MiB");
        const std::string pairs = "p(count<*>) :- range(0, 2000, x), range(0, 2000, y), x < y";
        addCase("steps=1", "simulate", pairs, "big.ded:2:1: error: the rule for `p` looks at more than 1 million rows");
        addCase("memory=1", "simulate", pairs, "big.ded:2:1: error: the rule for `p` takes more than 1 MiB");
    }

    void aLimitIsNamedAndCanBeRaised() {
        QFETCH(const QString, limit);
        QFETCH(const QString, command);
        QFETCH(const QString, text);
        QFETCH(const QString, place);
        const Answer past = answerTo(command, text.toStdString(), {"--limit", limit});
        QVERIFY(past.status != 0);
        VERIFY_CONTAINS(past.errors + past.output, place.toStdString());
        VERIFY_CONTAINS(past.errors + past.output, "the limit `" + limit.section('=', 0, 0).toStdString() + '`');
        const Answer within = answerTo(command, text.toStdString());
        QVERIFY2(within.status == 0, within.errors.c_str());
    }

    void tablesThatWouldNotFitAreNeverMade() {
        Limits limits;
        limits.set(Limit::Memory, 1);
        const Analyses analyses(
            loadProgram(makeSource("many.ded", repeated(100, ".component c{0}\np(1)\n")), limits).value.value());
        QVERIFY_THROWS_EXCEPTION(Failure, analyses.usage(ComponentId(0)));
    }

    void ticksAndStatesAreLimitsToo() {
        const std::string text =
            ".component a\n.input go(n)\np(n) :- go(n)\n.persist p\n.never p(0)\n" + repeated(4, ".send go@a({1})\n");
        VERIFY_CONTAINS(answerTo("simulate", text, {"--limit", "ticks=2"}).errors, "--ticks allows more");
        VERIFY_CONTAINS(answerTo("verify", text, {"--limit", "states=2"}).output, "its limit of 2 states");
        QCOMPARE(answerTo("verify", text, {"--limit", "states=2", "--states", "1000"}).status, 0);
    }

    void runawayTextEndsAtTheUsualLimits() {
        const auto errorsOf = [this](const std::string& rules) {
            return answerTo("check", ".component a\n" + rules).errors;
        };
        VERIFY_CONTAINS(errorsOf("p(" + std::string(100'000, '(')), "the limit `nesting`");
        VERIFY_CONTAINS(errorsOf("p(" + std::string(100, '(') + '1' + repeated(100, repeated(90, "+1") + ')') + ')'),
                        "the limit `nesting`");
        VERIFY_CONTAINS(errorsOf("p0(1)\n" + repeated(80, "p{1}((x, x)) :- p{0}(x)\n")), "the limit `type-size`");
        VERIFY_CONTAINS(errorsOf(repeated(5000, "?\n")), "big.ded:1002:1: error: reading stops here");
        VERIFY_CONTAINS(errorsOf(repeated(5000, "p() :- q{0}()\n")), "and 4000 more (the limit `errors`");
        for (int level = 0; level < 30; ++level)
            folder_.write(fmt::format("{}.ded", level),
                          repeated(level < 29 ? 2 : 0, fmt::format(".include \"{}.ded\"\n", level + 1)));
        VERIFY_CONTAINS(errorsOf(".include \"0.ded\""), "the limit `includes`");
        VERIFY_CONTAINS(errorsOf(".include \"big.ded\""), "big.ded includes itself");
        QCOMPARE(mkfifo(folder_.path("pipe").c_str(), S_IRWXU), 0);
        VERIFY_CONTAINS(errorsOf(".include \"pipe\""), "it is not a plain file");
    }

    void aBadSettingIsAnError() {
        for (const char* setting : {"fact=1", "facts", "facts=0", "facts=1e9", "nesting=100000"})
            QCOMPARE(answerTo("check", ".component a", {"--limit", setting}).status, 2);
        qputenv(limitsVariable, "rules=1,nodes=5");
        VERIFY_CONTAINS(answerTo("check", ".component a\np(1)\np(2)").errors, "the limit `rules`");
        QCOMPARE(answerTo("check", ".component a\np(1)\np(2)", {"--limit", "rules=3"}).status, 0);
        qunsetenv(limitsVariable);
    }

    void theManualHasEveryLimit() {
        const std::string manual = bytesOf(sourcePath("docs/reference/limits.md"));
        for (const LimitInfo& info : allLimits()) {
            const std::string usual = QLocale(QLocale::English).toString(info.usual).toStdString();
            VERIFY_CONTAINS(manual, fmt::format("| `{}` | {} | {} |", info.name, usual, info.meaning));
        }
    }
};

const Suite<LimitsTest> suite("limits_test");

}  // namespace perdix::test::limits_test

#include "limits_test.moc"
