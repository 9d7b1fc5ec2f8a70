// Which channels get handlers, and how a project is written. `compiled_test` runs the code.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "core/generate/names.h"
#include "core/generate/project.h"
#include "tests/support/checks.h"
#include "tests/support/programs.h"
#include "tests/support/scratch.h"
#include "tests/support/suite.h"

namespace perdix::test::generate_test {

using namespace generate;

namespace {

constexpr const char* frame = R"(.component node
.input vote(client, id, who)
.input ask(client, id)
.output done(id)
.workload vote@node[0]($client, $id, 1) until done($id)
.workload ask@node[0]($client, $id) until done($id)
)";

constexpr const char* collecting = R"(votes(c, id, who) :- vote(c, id, who)
tally(c, id, count<who>) :- votes(c, id, who)
full(c, id) :- tally(c, id, 2)
)";

/// Such as "linear: ask; keyed: vote".
std::string handlersOf(const std::string& rules, const Names& watched = {}) {
    const Executable executable(load(frame + rules), {.showsEveryFact = !watched.empty()});
    const CppProgram program = generateCpp(executable, watched);
    const auto namesOf = [&](const std::vector<ChannelId>& channels) {
        Names names;
        for (const ChannelId channel : channels) names.insert(executable.channels()[channel].name);
        return fmt::format("{}", fmt::join(names, " "));
    };
    return fmt::format("linear: {}; keyed: {}", namesOf(program.linearChannels.front()),
                       namesOf(program.keyedChannels.front()));
}

std::string errorOfExport(const std::string& sample, const std::filesystem::path& folder) {
    return render(exportProject(loadSample(sample), folder));
}

}  // namespace

class GenerateTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void aMessageIsHandledOnTheSpotOnlyIfNothingElseFollowsFromIt_data() {
        QTest::addColumn<QString>("rules");
        QTest::addColumn<QString>("channels");
        const QString store = "seen(id) :- vote(_, id, _)\n.persist seen\n";
        QTest::newRow("an answer") << "done@c(id + 1) :~ ask(c, id)" << "ask";
        QTest::newRow("a read of what other input changes")
            << store + "top(max<id>) :- seen(id)\ndone@c(id) :~ ask(c, _), top(id)" << "ask";
        QTest::newRow("a write that only the engine reads")
            << store + "done@c(count<id>) :~ ask(c, _), seen(id)" << "vote";
        QTest::newRow("a write that it reads itself") << store + "done@c(id) :~ vote(c, id, _), seen(id - 1)" << "";
        QTest::newRow("two inputs of one tick") << "done@c(id) :~ ask(c, id), !vote(c, id, _)" << "";
        QTest::newRow("a count of one tick") << "done@c(count<id>) :~ ask(c, id)" << "";
        QTest::newRow("a failure that an empty range excuses")
            << "done@c(n) :~ ask(c, id), n = 9 / id, range(0, id, n)" << "";
        QTest::newRow("a very long body")
            << "done@c(id) :~ ask(c, id)" + QString(", node(_), id != 1").repeated(40) << "";
        QTest::newRow("the number of the tick") << "done@c(t) :~ ask(c, _), tickNumber(t)" << "";
        QTest::newRow("a failure that the rest of the body may excuse")
            << "done@c(n) :~ ask(c, id), n = 9 / id, node(_), client(other), other < c" << "";
    }
    void aMessageIsHandledOnTheSpotOnlyIfNothingElseFollowsFromIt() {
        QFETCH(const QString, rules);
        QFETCH(const QString, channels);
        COMPARE_TEXT(handlersOf(rules.toStdString()), "linear: " + channels.toStdString() + "; keyed: ");
    }

    void relationsShareATableOnlyIfTheyShareAKeyAndAreIdle_data() {
        QTest::addColumn<QString>("rules");
        QTest::addColumn<QString>("channels");
        const QString clearing = "votes(c, id, who) :+ votes(c, id, who), !full(c, id)\n";
        const QString answer = "done@c(id) :~ full(c, id)\n";
        QTest::newRow("a quorum") << clearing + answer << "vote";
        QTest::newRow("with a second input")
            << clearing + answer + "done@c(id) :~ ask(c, id), votes(c, id, _)" << "ask vote";
        QTest::newRow("an answer that stays true") << ".persist votes\n" + answer << "";
        QTest::newRow("a look at another id")
            << clearing + answer + "done@c(id) :~ ask(c, id), votes(c, id + 1, _)" << "";
        QTest::newRow("a join of what clients can make large")
            << clearing + answer +
                   "done@c(id) :~ ask(c, id), amount(c, id, x), amount(c, id, y), x < y\n.input amount(client, id, "
                   "x)\n.workload amount@node[0]($client, $id, $key(9)) until done($id)"
            << "";
        QTest::newRow("a count across ids") << clearing + "done@c(count<id>) :~ full(c, id)" << "";
        QTest::newRow("votes that a restart brings back") << clearing + answer + ".log votes" << "";
        QTest::newRow("an input that a restart plays again") << clearing + answer + ".log vote" << "";
        const QString highest = "\n.persist ids\nhighest(max<id>) :- ids(id)";
        QTest::newRow("an addition to what the engine keeps")
            << clearing + answer + "ids(id) :- vote(_, id, _)" + highest << "vote";
        QTest::newRow("an addition in the tick after")
            << clearing + answer + "ids(id) :- votes(c, id, _), !vote(c, id, _)" + highest << "";
        QTest::newRow("a look at what it has added")
            << clearing + "done@c(id) :~ full(c, id), highest(id)\nids(id) :- vote(_, id, _)" + highest << "";
        QTest::newRow("a timer") << clearing + answer + ".timer beat 1s\ndone@c(id) :~ beat(), votes(c, id, _)" << "";
    }
    void relationsShareATableOnlyIfTheyShareAKeyAndAreIdle() {
        QFETCH(const QString, rules);
        QFETCH(const QString, channels);
        COMPARE_TEXT(handlersOf(collecting + rules.toStdString()), "linear: ; keyed: " + channels.toStdString());
    }

    void aQuorumForEachSlotOfALogSharesATable() {
        const auto handlersWith = [](const std::string& slot) {
            return handlersOf(R"(queued(c, id, index<>) :- ask(c, id)
                used(0)
                used(s) :+ slotted(s, _, _)
                .persist used
                last(max<s>) :- used(s)
                slotted()" + slot +
                              R"(, c, id) :- queued(c, id, i), last(end)
                accepted@n(s, c, id, n) :~ slotted(s, c, id), node(n)
                held(s, c, id, n) :- accepted(s, c, id, n)
                held(s, c, id, n) :+ held(s, c, id, n), !chosen(s)
                heads(s, count<n>) :- held(s, _, _, n)
                chosen(s) :- heads(s, 1)
                done@c(id) :~ chosen(s), held(s, c, id, _))");
        };
        COMPARE_TEXT(handlersWith("end + 1 + i"), "linear: ; keyed: accepted");
        // Here the first command of every tick would be in one entry.
        COMPARE_TEXT(handlersWith("i"), "linear: ; keyed: ");
        COMPARE_TEXT(handlersWith("i + 1"), "linear: ; keyed: ");
    }

    void whatAPropertyReadsStaysInTheEngine() {
        const std::string rules =
            collecting + std::string(
                             "votes(c, id, who) :+ votes(c, id, who), !full(c, id)\ndone@c(id) :~ full(c, id)\n"
                             "asked(c, id) :- ask(c, id)\n");
        COMPARE_TEXT(handlersOf(rules), "linear: ask; keyed: vote");
        COMPARE_TEXT(handlersOf(rules, {"tally"}), "linear: ask; keyed: ");
        COMPARE_TEXT(handlersOf(rules, {"asked"}), "linear: ; keyed: vote");
    }

    void namesAndStringsStayText() {
        Names all;
        Identifiers scope(all);
        std::vector<std::string> taken;
        for (const char* name : {"vote", "vote", "new", "new_", "t'", "_Exit", "a__b", "größe", "票"})
            taken.push_back(scope.take(name));
        COMPARE_TEXT(fmt::format("{}", fmt::join(taken, " ")), "vote vote2 new_ new_2 tPrime Exit a_b größe u7968");
        COMPARE_TEXT(literalOf(std::string("\"\\?\n\0"
                                           "1é",
                                           8)),
                     R"("\"\\\?\012\0001\303\251")");
        COMPARE_TEXT(commentFor("a\nb\xE2\x80\xAE\\ "), "a<U+000A>b<U+202E>\\  .");
    }

    void anExportReplacesOnlyWhatItWrote() {
        const Scratch scratch;
        const std::filesystem::path folder = scratch.path("new/project");
        COMPARE_TEXT(errorOfExport("voting", folder), "");
        const std::filesystem::path runtime = folder / "runtime/core/engine/node.cpp";
        const auto longAgo = last_write_time(runtime) - std::chrono::hours(1);
        last_write_time(runtime, longAgo);
        scratch.write("new/project/notes.txt", "mine");

        COMPARE_TEXT(errorOfExport("two_phase_commit", folder), "");
        QVERIFY(exists(folder / "protocol/components/coordinator.h") &&
                !exists(folder / "protocol/components/leader.h"));
        QVERIFY(last_write_time(runtime) == longAgo);
        COMPARE_TEXT(bytesOf(folder / "notes.txt"), "mine");

        scratch.write("new/project/protocol/components/participant.h", "// tuned by hand");
        VERIFY_CONTAINS(errorOfExport("voting", folder), "`protocol/components/participant.h` that was changed");
        COMPARE_TEXT(bytesOf(folder / "protocol/components/participant.h"), "// tuned by hand");
        QVERIFY(!exists(folder / "protocol/components/leader.h"));
    }

    void anExportLeavesOtherFoldersAlone() {
        const Scratch scratch;
        const std::filesystem::path file = scratch.write("mine/README.md", "mine");
        VERIFY_CONTAINS(errorOfExport("voting", file.parent_path()), "has other files in it");
        VERIFY_CONTAINS(errorOfExport("voting", file), "is a file");
        VERIFY_CONTAINS(errorOfExport("voting", file / "below"), "cannot write");
        COMPARE_TEXT(bytesOf(file), "mine");
    }
};

const Suite<GenerateTest> suite("generate_test");

}  // namespace perdix::test::generate_test

#include "generate_test.moc"
