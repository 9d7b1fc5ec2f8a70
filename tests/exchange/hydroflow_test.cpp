// Importing Hydroflow's dialect, and the round trip through it.
#include <fmt/format.h>

#include "core/exchange/export.h"
#include "core/language/files.h"
#include "core/language/parameters.h"
#include "core/language/printer.h"
#include "core/language/terms.h"
#include "core/rewrite/candidates.h"
#include "tests/exchange/importing.h"
#include "tests/random/changing_programs.h"
#include "tests/random/logic_programs.h"
#include "tests/random/protocols.h"
#include "tests/support/checks.h"
#include "tests/support/suite.h"

namespace perdix::test::hydroflow_test {

using namespace exchange;
using namespace language;

namespace {

using Files = std::vector<std::pair<std::string, std::string>>;

Imported importTexts(const Files& files, const ImportOptions& options = {}) {
    std::vector<SourcePtr> sources;
    for (const auto& [name, text] : files) sources.push_back(makeSource(name, text));
    return Imported(importProgram(sources, options));
}

Imported importAuction() {
    return Imported(importFiles({foreignPath("auction")}, {.instances = {{"bidder", 3}}}));
}

std::string sends(const std::string& name) {
    return fmt::format(".async {} `dest_sink(out)` `null::<()>()`\n", name);
}

std::string takes(const std::string& name) {
    return fmt::format(".async {} `null::<()>()` `source_stream(in)`\n", name);
}

std::string exported(const ProgramPtr& program) {
    return *exportAs(Variant(program), TextExport::Hydroflow).value;
}

/// Throws unless nothing is left out.
ProgramPtr roundTrip(const ProgramPtr& program) {
    const Imported again = importTexts({{"exported.rs", exported(program)}});
    if (!again.complaints.empty()) throw std::runtime_error(again.complaints + exported(program));
    return load(again.text);
}

/// All but the rules, which may be lowered, and the constants that this takes.
std::string outlineOf(const ProgramPtr& program) {
    Program syntax = program->syntax;
    fixParameters(syntax);
    std::string outline;
    for (const Component& component : syntax.components) {
        outline += directiveOf(component) + '\n';
        for (const Declaration& declaration : component.declarations) outline += directiveOf(declaration) + '\n';
        for (const Rule& rule : component.rules)
            outline += fmt::format("{} {}\n", rule.head.name, static_cast<int>(rule.kind));
    }
    for (const ClientInput& input : syntax.scenario) outline += sendDirective(input) + '\n';
    for (const SafetyProperty& property : syntax.properties) outline += directiveOf(property) + '\n';
    for (const Rule& rule : syntax.observer.rules) outline += toString(rule) + '\n';
    for (const ClientInput* workload : workloadsOf(std::as_const(syntax)))
        outline += workloadDirective(*workload) + '\n';
    return outline;
}

std::string behaviourOf(const ProgramPtr& program) {
    try {
        return outputsOf(program, 1);
    } catch (const std::runtime_error& failure) {
        return failure.what();
    }
}

}  // namespace

class HydroflowTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void anImportRuns() {
        const Imported auction = importAuction();
        const ProgramPtr program = load(auction.text + ".send clientIn@house[0](0, 4)\n");
        QCOMPARE(program->nodeCount(), 4);
        COMPARE_TEXT(outputsOf(program), "clientOut(4, 42)");
    }

    void anImportOffersRewrites() {
        const Survey found = survey(Variant(load(importAuction().text)));
        std::string steps;
        for (const Candidate& candidate : found.candidates) steps += toString(candidate.step) + '\n';
        VERIFY_CONTAINS(steps, "decouple house");
        VERIFY_CONTAINS(steps, "partition bidder");
    }

    void namesAndCommentsAreKept() {
        const std::string text = importAuction().text;
        for (const char* part :
             {"# Who takes part.", "// Bids are kept until the lot is sold.", "# only to who asked", "reserve(10)",
              "myID(me, i), house(h), self(me)", ".timer closing 1s", ".log sold", ".persist asked",
              "everyone(count<*>)", "bid(who, lot, price) :- bidU(who, lot, price), reserve(least), price >= least"})
            VERIFY_CONTAINS(text, part);
    }

    void whatDoesNotCarryOverHasAWarningAndAComment() {
        const Imported auction = importAuction();
        const Files expected = {
            {"house.rs:9:9", "Rust fills `fee`, which is empty until you write its facts"},
            {"house.rs:10:9", "Rust sets the period of `closing`"},
            {"house.rs:13:9", "no component sends `clientIn`, so it comes from clients"},
            {"house.rs:19:9", "left out: Rust takes the facts of `sold`"},
            {"house.rs:20:9", "left out: no rule derives `unheard`"},
            {"house.rs:28:70", "`withdrawn` is read but never defined"},
            {"house.rs:34:9", "no component receives `clientOut`, so it goes to clients"},
            {"bidder.rs:3:1", "Rust fills `myID`; it is taken to be each node's own number"},
        };
        for (const auto& [place, message] : expected) {
            VERIFY_CONTAINS(auction.complaints, fmt::format("{}: warning: {}", place, message));
            VERIFY_CONTAINS(auction.text, "# IMPORT: " + message);
        }
        VERIFY_CONTAINS(auction.complaints, "main.rs:1:1: note: this file has no program, and is skipped");
    }

    void aggregatesAndRangesMeanWhatOursDo() {
        const Imported imported = importTexts({{"n.dl", ".static k `vec![(3,)]`\n" + sends("out") + R"(
            below(b) :- k(a), less_than(b, a)
            all(count(x, y), sum(x), min(y), collect_vec(x, y)) :- below(x), below(y), (x > y)
            first(choose(b)) :- below(b)
            numbered(b, index()) :- below(b), (b != 0)
            out@0(n, s, m, v, f, i) :~ all(n, s, m, v), first(f), numbered(2, i))"}});
        COMPARE_TEXT(outputsOf(load(imported.text)), "out(3, 5, 0, {(1, 0), (2, 0), (2, 1)}, 0, 1)");
        VERIFY_CONTAINS(imported.complaints, "n.dl:6:19: warning: in Hydroflow `choose` goes by arrival");
        VERIFY_CONTAINS(imported.complaints, "`index` goes by arrival");
    }

    void tablesOfRustLiteralsAndOfTheTickAreRead() {
        const Imported imported = importTexts({{"a.dl", R"(
            .input on `source_iter([(true,),]) -> persist()`
            .input word `repeat_iter([("hi".to_string(), false)])`
            .input now `repeat_iter([()]) -> map(|_| (context.current_tick() as u32,))`
            all(x, s, y, t) :- on(x), word(s, y), now(t))"}});
        for (const char* part : {"on(1)", "word(\"hi\", 0)", "now(tick) :- tickNumber(tick)"})
            VERIFY_CONTAINS(imported.text, part);
    }

    void aStarUnpacksASet() {
        const Imported imported = importTexts({{"a.dl", sends("out") + R"(
            .input pair `repeat_iter([(1, 2), (3, 4)])`
            both(collect_vec(a, b)) :- pair(a, b)
            nested(collect_vec(x)) :- both(x)
            out@0(a * b, items) :~ nested(**(a, b)), pair(a, items))"}});
        COMPARE_TEXT(outputsOf(load(imported.text)), "out(2, 2) out(12, 4)");
    }

    void aWorkloadOnAnImportMayNameItsClient() {
        const ProgramPtr program =
            load(importAuction().text + ".workload clientIn@house[0]($client, $id) until clientOut($id, _)\n");
        COMPARE_TEXT(toString(program->syntax.workload->message.arguments.front()), "0");
    }

    void anExportUsesNoKeywordAsANameAndNoRangeThatWouldComeTooLate() {
        const ProgramPtr program = load(R"(.component a
            .input go(n)
            .output sum(n)
            sum@c(count) :~ go(max), range(0, max, count), client(c)
            odd(i) :- go(n), range(0, n, i), !go(i)
            .send go@a[0](2))");
        const Outcome<std::string> result = exportAs(Variant(program), TextExport::Hydroflow);
        for (const char* part :
             {"-> Hydroflow {", "sum_@c(count2) :~ go(max2), less_than(count2, max2)", "range(0, n, i)"})
            VERIFY_CONTAINS(*result.value, part);
        QCOMPARE(result.diagnostics.size(), 1U);
        VERIFY_CONTAINS(result.diagnostics.front().message, "whose values the body uses");
        COMPARE_TEXT(outputsOf(roundTrip(program)), "sum(0) sum(1)");
    }

    void destinationsMayBeComputed() {
        const Imported imported =
            importTexts({{"a.dl", takes("go") + sends("workOut") + "workOut@((1*2)+(k%2))(k) :~ go(k)"},
                         {"b.dl", ".input id `repeat_iter(ids)`\n" + takes("workIn") + sends("did") +
                                      "did@0(i, k) :~ workIn(k), id(i)"}},
                        {.instances = {{"b", 4}}});
        COMPARE_TEXT(outputsOf(load(imported.text + ".send go@a[0](6)\n.send go@a[0](7)")), "did(2, 6) did(3, 7)");
    }

    void oneNameMayMeanOtherRowsInEachComponent() {
        const auto component = [](const char* rows) {
            return fmt::format(".static size `{}`\n{}did@0(n) :~ size(n)", rows, sends("did"));
        };
        COMPARE_TEXT(outputsOf(load(importTexts({{"a.dl", component("[(1,)]")}, {"b.dl", component("[(2,)]")}}).text)),
                     "did(1) did(2)");
        const Files clashing = {{"a.dl", component("[(1,)]")}, {"b.dl", takes("go") + "size(x, x) :- go(x)"}};
        COMPARE_TEXT(outputsOf(load(importTexts(clashing).text)), "did(1)");
    }

    void aProxyPassesAChannelOnUnderItsName() {
        const Files files = {{"first.dl", takes("go") + sends("job") + "job@0(k) :~ go(k)"},
                             {"last.dl", takes("jobU") + sends("did") + "did@0(k) :~ jobU(k)"},
                             {"proxy.dl", takes("jobU") + sends("job") + "job@0(k + 1) :~ jobU(k)"}};
        const Imported guessed = importTexts(files);
        COMPARE_TEXT(outputsOf(load(guessed.text + ".send go@first[0](1)")), "did(2)");
        VERIFY_CONTAINS(guessed.complaints,
                        "`job` is taken to go to `proxy.jobU`; for `last.jobU`, connect `first.job=last.jobU`");
        const Imported told = importTexts(files, {.connections = {*parseConnection("first.job=last.jobU").value}});
        COMPARE_TEXT(outputsOf(load(told.text + ".send go@first[0](1)")), "did(1)");
    }

    void aRelationThatHasAChannelsNameIsKeptApart() {
        const Imported imported =
            importTexts({{"a.dl", takes("go") + sends("vote") + "vote(k, k) :- go(k)\nvote@0(k) :~ vote(k, _)"},
                         {"b.dl", takes("ballot") + takes("vote") + sends("did") +
                                      "did@0(k) :~ vote(k)\ndid@0(k + 1) :~ ballot(k)"}});
        COMPARE_TEXT(outputsOf(load(imported.text + ".send go@a[0](1)")), "did(1)");
        VERIFY_CONTAINS(imported.complaints, "`vote` is called `voteLocal` here");
    }

    void endsOfDifferentAritiesAreBridged_data() {
        QTest::addColumn<QString>("reader");
        QTest::addColumn<QString>("how");
        QTest::newRow("by name") << "did@0(slot, value) :~ note(value, x, slot)"
                                 << "puts 0 for `x`, which Rust adds, and matches the others by name";
        QTest::newRow("by order") << "did@0(s, v) :~ note(s, digest, v)" << "matches the others by their order";
        QTest::newRow("narrower") << "did@0(slot, 8) :~ note(slot)" << "drops `value`";
    }

    void endsOfDifferentAritiesAreBridged() {
        QFETCH(const QString, reader);
        QFETCH(const QString, how);
        const Imported imported =
            importTexts({{"a.dl", takes("go") + sends("note") + "note@0(slot, value) :~ go(slot, value)"},
                         {"b.dl", takes("note") + sends("did") + reader.toStdString()}});
        COMPARE_TEXT(outputsOf(load(imported.text + ".send go@a[0](7, 8)")), "did(7, 8)");
        VERIFY_CONTAINS(imported.complaints, how.toStdString());
        VERIFY_CONTAINS(imported.text, "# placeholder");
    }

    void ourOwnWordsMayBeNames() {
        const Imported imported =
            importTexts({{"client.dl", ".static instance `vec![(5,)]`\n" + sends("self") +
                                           "delay(x) :- instance(x)\nclient(x) :- delay(x)\nself@0(x) :~ client(x)"}});
        COMPARE_TEXT(outputsOf(load(imported.text)), "self(5)");
    }

    void aRuleThatTheCheckerRejectsIsLeftOut() {
        const Imported imported = importTexts({{"a.dl", takes("go") + "p(y) :- go(x)\nq(x) :- p(x)"}});
        VERIFY_CONTAINS(imported.complaints, "a.dl:2:1: warning: left out: `y` is unbound");
        VERIFY_CONTAINS(imported.text, "#   p(y) :- go(x)");
        COMPARE_TEXT(complaintsAbout(imported.text), "");
    }

    void badInputIsAnError() {
        const Files good = {{"a.dl", takes("go") + sends("vote") + "vote@0(k) :~ go(k)"}};
        VERIFY_CONTAINS(importTexts({{"a.rs", "datalog!(r#\"\np(x) :- q(x\n\"#)"}}).complaints,
                        "a.rs:2:12: error: expected `,` or `)`");
        VERIFY_CONTAINS(importTexts({{"main.rs", "fn main() {}"}}).complaints, "error: there is no `datalog!` block");
        VERIFY_CONTAINS(importTexts(good, {.connections = {*parseConnection("vot=go").value}}).complaints,
                        "error: no component sends `vot`, did you mean `vote`?");
        VERIFY_CONTAINS(importTexts(good, {.instances = {{"b", 2}}}).complaints, "error: there is no component `b`");
        VERIFY_CONTAINS(importTexts(good, {.nodes = {"a"}}).complaints, "error: nodes and outputs are for Molly's");
        for (const char* text : {"", "a", "a=", "=b", "a.=b", "a=b=c"}) QVERIFY(!parseConnection(text).value);
        for (const char* text : {"", "a", "a=", "a=0", "a=2x", "=2"}) QVERIFY(!parseInstanceCount(text).value);
    }

    void anExportKeepsToTheDialect() {
        const Outcome<std::string> outcome = exportAs(Variant(load(R"(.component a
            .input go(x)
            p(x', "tea", y) :- go(x'), go(x' + 1), !q(x', 2), y = -x', self(me)
            q(1, 2)
            r(n) :- go(x), range(0, x, n)
            half(x / 2) :- go(x), hash(x, _))")),
                                                      TextExport::Hydroflow);
        for (const char* part :
             {"p(x_, c, 0 - x_) :- go(x_), go(v), !q(x_, c2), self_(me), constant(c2), constant2(c), (v == x_ + 1)",
              "q(1, 2) :- always()", "r(n) :- go(x), less_than(n, x)", R"(`repeat_iter([("tea",)])`)",
              "The channel ends are yours to wire", "// TODO: this rule for `half` needs Rust"})
            VERIFY_CONTAINS(QString::fromStdString(*outcome.value).simplified().toStdString(), part);
        QCOMPARE(outcome.diagnostics.size(), 1);
        VERIFY_CONTAINS(render(outcome.diagnostics),
                        "test.ded:6:13: warning: this rule for `half` needs Rust, since Hydroflow's dialect lacks "
                        "`hash`, division");
    }

    void whatTheDialectLacksIsWarnedOfAndComesBack() {
        const ProgramPtr program = loadFile(sourcePath("tests/language/every_form.ded"));
        const std::string warnings = render(exportAs(Variant(program), TextExport::Hydroflow).diagnostics);
        for (const char* part : {"lacks parameters", "keeps to its shortest", "the function `max`", "lacks restarts"})
            VERIFY_CONTAINS(warnings, part);
        VERIFY_CONTAINS(exported(program), "// Exported with .param copies = 3");
        const ProgramPtr again = roundTrip(program);
        COMPARE_TEXT(outlineOf(again), outlineOf(program));
        QVERIFY(again->restartSignalOf(ComponentId(0)));
        VERIFY_CONTAINS(printProgram(*again, Notation::Compact), "stored@c(id, max(k, 0))");
    }

    void anEditOfAnExportIsImported() {
        QString text = QString::fromStdString(exported(load(".component a\n.output o(n)\no@c(1 + 1) :~ client(c)")));
        COMPARE_TEXT(outputsOf(load(importTexts({{"a.rs", text.replace("1 + 1", "1 + 2").toStdString()}}).text)),
                     "o(3)");
    }

    void stringsAndCommentsCannotEndAnExport() {
        const ProgramPtr program = load(
            ".component é\n"
            ".output ö(s)\n"
            "// perdix: .component b\n"
            "/* \"#)\n"
            "\"## */\n"
            "ö@c(\"\\\"#`)\\n\") :~ client(c)\n");
        COMPARE_TEXT(outlineOf(roundTrip(program)), outlineOf(program));
        COMPARE_TEXT(outputsOf(roundTrip(program)), outputsOf(program));
    }

    void samplesAndCasesSurviveTheRoundTrip() {
        for (std::filesystem::path path : allPrograms()) {
            std::vector<ProgramPtr> programs;
            programs.push_back(loadFile(path));
            if (const auto recipe = readSource(path.replace_extension(".recipe")).value)
                programs.push_back(rewritten(programs.front(), (*recipe)->text).expanded());
            for (const ProgramPtr& program : programs) {
                const ProgramPtr again = roundTrip(program);
                COMPARE_TEXT(outlineOf(again), outlineOf(program));
                COMPARE_TEXT(path.string() + behaviourOf(again), path.string() + behaviourOf(program));
            }
        }
    }

    void randomProgramsSurviveEveryRoundTrip() {
        for (std::uint64_t seed = 0; seed < 150; ++seed) {
            Dice dice(seed);
            for (const std::string& text :
                 {toString(randomProtocol(dice)), randomLogicProgram(dice).dedalus, randomChangingProgram(dice)}) {
                const ProgramPtr program = load(text);
                const ProgramPtr again = roundTrip(program);
                COMPARE_TEXT(outlineOf(again), outlineOf(program));
                COMPARE_TEXT(text + behaviourOf(again), text + behaviourOf(program));
                for (const Notation notation : {Notation::Compact, Notation::Explicit}) {
                    const std::string printed = printProgram(*program, notation);
                    COMPARE_TEXT(printProgram(*load(printed), notation), printed);
                    COMPARE_TEXT(text + behaviourOf(load(printed)), text + behaviourOf(program));
                }
            }
        }
    }
};

const Suite<HydroflowTest> suite("hydroflow_test");

}  // namespace perdix::test::hydroflow_test

#include "hydroflow_test.moc"
