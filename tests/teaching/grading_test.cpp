// `perdix grade`, on the assignments that come with Perdix, and on answers that try to get around their checks.
#include <sys/stat.h>

#include <QJsonArray>

#include "core/language/files.h"
#include "core/teaching/grading/assignment.h"
#include "tests/support/checks.h"
#include "tests/support/command_line.h"
#include "tests/support/scratch.h"
#include "tests/support/suite.h"

namespace perdix::test::grading_test {

namespace {

struct Row {
    std::string status;
    std::string reason;
    QJsonArray checks;
};

QString argumentOf(const std::filesystem::path& path) {
    return QString::fromStdString(path.string());
}

std::filesystem::path solutionOf(const std::string& assignment) {
    return sourcePath("resources/assignments/solutions/" + assignment + ".solution");
}

teaching::AssignmentFiles filesOf(const std::string& assignment) {
    const teaching::FileReader reader{[](const std::filesystem::path& path) { return language::readSource(path); }};
    return teaching::readAssignment(solutionOf(assignment), reader).value.value();
}

std::string changed(std::string text, const std::string& old, const std::string& now) {
    if (text.find(old) == std::string::npos) throw std::runtime_error("there is no " + old);
    return text.replace(text.find(old), old.size(), now);
}

/// By the name of the answer's file.
std::map<std::string, Row> grade(const std::filesystem::path& assignment, const std::filesystem::path& answers,
                                 const QStringList& options = {}) {
    const Answer answer =
        perdixSays(QStringList{"grade", argumentOf(assignment), argumentOf(answers), "--json"} + options);
    if (!answer.json.contains("results")) throw std::runtime_error(answer.errors);
    std::map<std::string, Row> rows;
    const QJsonArray results = answer.json["results"].toArray();
    for (const auto& result : results) {
        const QJsonObject row = result.toObject();
        rows[std::filesystem::path(row["file"].toString().toStdString()).filename()] = {
            row["status"].toString().toStdString(), row["reason"].toString().toStdString(), row["checks"].toArray()};
    }
    return rows;
}

struct WrongAnswer {
    std::string old;
    std::string now;
    /// A part of the reason.
    std::string complaint;
};

const std::map<std::string, std::vector<WrongAnswer>>& wrongAnswers() {
    static const std::map<std::string, std::vector<WrongAnswer>> all{
        {"1_majority",
         {{".persist votes", "", "A motion passes"},
          {"n >= 2", "n >= 1", "fewer than two votes"},
          {"n >= 2", "n == 3", "One crashed member"},
          {"n >= 2", "n == 2", "A motion passes"},
          {"count<m>) :- votes(m, id)", "count<m>) :- votes(m, _), votes(_, id)", "do not count for another"},
          {".persist votes", ".persist votes\nvote@c(c, id) :~ motion(id), self(c)", "fewer than two votes"},
          {"!against(id), ", "", "`member` must stay as they were given"}}},
        {"2_tickets",
         {{"served(min<who>)", "served(who)", "No number is given twice"},
          {"waiting(who) :+ waiting(who), !served(who)", "", "Everyone gets one"},
          {"next(n + 1)", "next(n + 2)", "numbers 1 to 4"}}},
        {"3_broadcast",
         {{"copy@m(item) :~ beat(), lacks(m, item)", "", "one lost message"},
          {"owed(_, item), !lacks(_, item)", "ack(_, item)", "not too soon"},
          {"has(item) :- copy(item)", "has(item) :- range(0, 9, item)", "three lost messages"},
          {".component mirror 2", ".component mirror 2\n.component ghost for mirror", "which was not given"},
          {"!ack(m, item)", "!ack(m, _)", "mixed up"}}},
        {"4_promise",
         {{".log voted", "", "after a restart"},
          {"min<who>", "who", "It backs one candidate"},
          {"backs@c(term, who) :~ chosen(term, who)", "backs@c(term, \"ann\") :~ chosen(term, _)",
           "only those who asked"},
          {"!voted(term)", "!voted(_)", "vote of its own"}}},
    };
    return all;
}

}  // namespace

class GradingTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void tellsRightFromWrong_data() {
        QTest::addColumn<QString>("name");
        for (const auto& [name, answers] : wrongAnswers()) QTest::newRow(name.c_str()) << QString::fromStdString(name);
    }
    void tellsRightFromWrong() {
        QFETCH(const QString, name);
        const teaching::AssignmentFiles files = filesOf(name.toStdString());
        const std::vector<WrongAnswer>& wrong = wrongAnswers().at(name.toStdString());
        const Scratch folder;
        folder.write("right.ded", files.solution->text);
        folder.write("untouched.ded", files.start->text);
        for (std::size_t index = 0; index < wrong.size(); ++index)
            folder.write(std::to_string(index) + ".ded",
                         changed(files.solution->text, wrong[index].old, wrong[index].now));

        const auto rows = grade(solutionOf(name.toStdString()), folder.path(""));
        COMPARE_TEXT(rows.at("right.ded").status, "pass");
        COMPARE_TEXT(rows.at("untouched.ded").status, "fail");
        for (std::size_t index = 0; index < wrong.size(); ++index) {
            const Row& row = rows.at(std::to_string(index) + ".ded");
            QVERIFY2(row.status == "fail", (wrong[index].now + ": " + row.reason).c_str());
            VERIFY_CONTAINS(row.reason, wrong[index].complaint);
        }
    }

    void gradesStepsByTheirSimulatedSpeedup() {
        const std::string start = filesOf("5_scaling").start->text;
        const std::string steps = "#@step partition notary 3\n#@step partition witness 3\n";
        const Scratch folder;
        folder.write("right.ded", start + steps);
        folder.write("right.recipe", "partition notary 3\npartition witness 3\n");
        folder.write("half.recipe", "partition notary 3\npartition witness 2\n");
        folder.write("large.recipe", "partition notary 4\npartition witness 4\n");
        folder.write("refused.recipe", "partition notary 3 using cohash on seen.w\n");
        folder.write("lazy.ded", changed(start, "hash(text, digest),\n    digest >= 0, ", "") + steps);
        const auto rows = grade(solutionOf("5_scaling"), folder.path(""));
        COMPARE_TEXT(rows.at("right.ded").status, "pass");
        COMPARE_TEXT(rows.at("right.recipe").status, "pass");
        VERIFY_CONTAINS(rows.at("half.recipe").reason, "must be at least 2.3");
        VERIFY_CONTAINS(rows.at("large.recipe").reason, "may have at most 12");
        VERIFY_CONTAINS(rows.at("refused.recipe").reason, "Step 1 does not hold");
        VERIFY_CONTAINS(rows.at("lazy.ded").reason, "must stay as they were given");
    }

    void aBadAnswerCostsOnlyItsOwnRow() {
        const std::string right = filesOf("1_majority").solution->text;
        const std::string chair = "ask@m(id) :~";
        const Scratch folder;
        folder.write("answers/right.ded", right);
        folder.write("answers/binary.ded", std::string("\0\xff\x1b[2J", 6));
        folder.write("answers/empty.ded", "");
        folder.write("answers/dee/essay.pdf", "");
        folder.write("answers/notepad.ded.txt", "p(");
        std::filesystem::resize_file(folder.write("answers/huge.ded", right), std::uintmax_t{1} << 32U);
        folder.write("answers/endless.ded", changed(right, chair, "up(0) :- motion(_)\nup(n + 1) :- up(n)\n" + chair));
        folder.write("answers/restless.ded", changed(right, chair, "up(0) :- motion(_)\nup(n + 1) :+ up(n)\n" + chair));
        folder.write("answers/crowded.ded", changed(right, "member 3", "member 99999999"));
        QCOMPARE(mkfifo(folder.path("answers/pipe.ded").c_str(), S_IRWXU), 0);
        auto rows = grade(solutionOf("1_majority"), folder.path("answers"), {"--seconds", "0.5"});
        COMPARE_TEXT(rows.extract("right.ded").mapped().status, "pass");
        QCOMPARE(rows.size(), 9U);
        for (const auto& [name, row] : rows) QVERIFY2(row.status != "pass" && !row.reason.empty(), name.c_str());
    }

    void anAnswerReadsNothingOutsideItsFolder() {
        const Scratch folder;
        const std::string right = filesOf("1_majority").solution->text;
        const std::filesystem::path outside = folder.write("outside.ded", right);
        folder.write("answers/ann/part.txt", right);
        folder.write("answers/ann/inside.ded", ".include \"part.txt\"\n");
        folder.write("answers/bob/neighbour.ded", ".include \"../ann/part.txt\"\n");
        folder.write("answers/relative.ded", ".include \"../outside.ded\"\n");
        folder.write("answers/absolute.ded", ".include \"" + outside.string() + "\"\n");
        folder.write("answers/through_link.ded", ".include \"link.txt\"\n");
        for (const char* link : {"answers/link.txt", "answers/link.ded"}) create_symlink(outside, folder.path(link));
        auto rows = grade(solutionOf("1_majority"), folder.path("answers"));
        COMPARE_TEXT(rows.extract("inside.ded").mapped().status, "pass");
        QCOMPARE(rows.size(), 5U);
        for (const auto& [name, row] : rows) {
            COMPARE_TEXT(row.status, "error");
            VERIFY_CONTAINS(row.reason, "outside");
        }
    }

    void anAnswerCannotChangeTheChecks() {
        const std::string wrong = changed(filesOf("1_majority").solution->text, "n >= 2", "n >= 1");
        const Scratch folder;
        folder.write("no_scenario.ded", changed(wrong, ".send motion@chair[0](1)", ""));
        folder.write("own_observer.ded",
                     wrong + ".observer\nenough(id) :- motion(id)\n.never passed(id), !enough(id)\n");
        folder.write("own_relation.ded", changed(wrong, "ask@m", "enough(id) :- motion(id)\n.persist enough\nask@m"));
        folder.write("own_votes.ded", changed(wrong, "ask@m", "vote(m, id) :- motion(id), member(m)\nask@m"));
        folder.write("own_crash.ded",
                     changed(changed(wrong, "n >= 1", "n >= 3"), "ask@m", "crashed(c) :- chair(c)\nask@m"));
        folder.write("renamed.ded", changed(changed(wrong, ".output passed", ".output won"), "passed@c", "won@c"));
        for (const auto& [name, row] : grade(solutionOf("1_majority"), folder.path("")))
            QVERIFY2(row.status != "pass", name.c_str());
    }

    void writesATableAndCounterexamplesThatReplay() {
        const Scratch folder;
        folder.write("answers/=1+1.ded", changed(filesOf("1_majority").solution->text, "n >= 2", "n >= 1"));
        const Answer graded =
            perdixSays({"grade", argumentOf(solutionOf("1_majority")), argumentOf(folder.path("answers")), "--csv",
                        argumentOf(folder.path("grades.csv")), "--counterexamples", argumentOf(folder.path("runs"))});
        QCOMPARE(graded.status, 1);
        VERIFY_CONTAINS(bytesOf(folder.path("grades.csv")), ",fail,2,5,");
        const Answer replayed = perdixSays({"simulate", argumentOf(folder.path("runs/1-=1+1-check2.ded")), "--schedule",
                                            argumentOf(folder.path("runs/1-=1+1-check2.schedule"))});
        QCOMPARE(replayed.status, 1);
        VERIFY_CONTAINS(replayed.output + replayed.errors, "A motion passes only after two votes");
    }

    void comparesWithAPlainSolution() {
        const Scratch folder;
        const std::string solution = bytesOf(sourcePath("samples/voting.ded"));
        folder.write("answers/same.ded", solution);
        folder.write("answers/steps.recipe", "partition participant 2\n");
        folder.write("answers/other.ded", ".component a\n.input b()\n");
        const auto rows = grade(folder.write("solution.ded", solution), folder.path("answers"));
        COMPARE_TEXT(rows.at("same.ded").status, "pass");
        COMPARE_TEXT(rows.at("steps.recipe").status, "pass");
        VERIFY_CONTAINS(rows.at("other.ded").reason, "cannot be applied");
    }

    void refusesChecksThatTheSolutionFails() {
        const Scratch folder;
        folder.write("1_majority.lesson", bytesOf(sourcePath("resources/assignments/1_majority.lesson")));
        const std::filesystem::path solution = folder.write(
            "ours/a.solution", changed(bytesOf(solutionOf("1_majority")), "n >= 2, client", "n >= 3, client"));
        const Answer answer = perdixSays({"grade", argumentOf(solution), argumentOf(folder.write("a.ded", ""))});
        QCOMPARE(answer.status, 2);
        VERIFY_CONTAINS(answer.errors, "the solution itself does not pass");
    }
};

const Suite<GradingTest> suite("grading_test");

}  // namespace perdix::test::grading_test

#include "grading_test.moc"
