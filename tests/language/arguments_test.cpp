// Arguments as people type them. The options are taken from the help, so that a new one is tried too.
#include <QRegularExpression>

#include "core/language/files.h"
#include "tests/support/checks.h"
#include "tests/support/command_line.h"
#include "tests/support/scratch.h"
#include "tests/support/suite.h"

namespace perdix::test::arguments_test {
namespace {

struct OptionWithValue {
    QString command;
    QString name;
    /// As the help shows it, such as `FILE` or `N`.
    QString type;
};

QList<QRegularExpressionMatch> linesOfHelp(const QStringList& command, const QString& pattern) {
    const QString help = QString::fromStdString(perdixSays(command + QStringList("--help")).output);
    QList<QRegularExpressionMatch> matches;
    for (const auto& match : QRegularExpression(pattern, QRegularExpression::MultilineOption).globalMatch(help))
        matches << match;
    return matches;
}

std::vector<OptionWithValue> optionsWithValues() {
    std::vector<OptionWithValue> options;
    for (const QRegularExpressionMatch& command : linesOfHelp({}, "^  ([a-z]+)  ")) {
        for (const QRegularExpressionMatch& option :
             linesOfHelp({command.captured(1)}, R"(^  (?:-\w,)?(-[-\w]+) ([A-Z]+)\b)"))
            options.push_back({command.captured(1), option.captured(1), option.captured(2)});
    }
    return options;
}

}  // namespace

class ArgumentsTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void anEmptyValueIsAnErrorForEveryOption() {
        const std::vector<OptionWithValue> options = optionsWithValues();
        QVERIFY(options.size() > 80);
        for (const auto& [command, name, type] : options) {
            const Answer answer = perdixSays({command, "quorum.ded", name, ""});
            VERIFY_CONTAINS(answer.errors, "the value of " + name.toStdString() + " is empty");
            QCOMPARE(answer.status, 2);
        }
    }

    void everyOptionWithANumberReadsItAsDecimal() {
        const QStringList numeric{"INT", "UINT", "FLOAT", "N", "S", "MS", "F"};
        int tried = 0;
        for (const auto& [command, name, type] : optionsWithValues()) {
            if (!numeric.contains(type)) continue;
            ++tried;
            // Nine is no octal digit. With no file given, a number that is read well leads to the next complaint.
            const std::string nine = perdixSays({command, name, "09"}).errors;
            QVERIFY2(nine.find("is required") != std::string::npos, nine.c_str());
            for (const char* wrong : {"nan", "inf", "-inf", "1e999", "ten"}) {
                const Answer answer = perdixSays({command, name, wrong});
                VERIFY_CONTAINS(answer.errors, name.toStdString() + ": ");
                VERIFY_CONTAINS(answer.errors, std::string("`") + wrong + '`');
                QCOMPARE(answer.status, 2);
            }
        }
        QVERIFY(tried > 30);
    }

    void aLeadingZeroMeansNothing() {
        for (const char* ten : {"010", "+10", " 10", "0xA"})
            QCOMPARE(perdixSays({"simulate", "quorum.ded", "--json", "--seed", ten}).json["seed"].toInt(), 10);
        const Scratch scratch;
        const QString program = QString::fromStdString(
            scratch.write("a.ded", ".component a 010\n.output o(n)\no@c(010) :~ client(c)\n").string());
        const QString schedule = QString::fromStdString(scratch.write("a.schedule", "seed 010\n").string());
        QCOMPARE(perdixSays({"check", program, "--json", "--limit", "nodes=010"}).json["nodes"].toInt(), 10);
        COMPARE_TEXT(perdixSays({"simulate", program}).output, "o(10)\n");
        QCOMPARE(perdixSays({"simulate", program, "--json", "--schedule", schedule}).json["seed"].toInt(), 10);
        COMPARE_TEXT(printRecipe(recipeOf("partition a 010")), "partition a 10\n");
    }

    void anErrorSaysWhatIsWanted_data() {
        QTest::addColumn<QStringList>("arguments");
        QTest::addColumn<QString>("complaint");
        const auto row = [](const QStringList& arguments, const char* complaint) {
            QTest::newRow(qPrintable(arguments.join(' '))) << arguments << complaint;
        };
        row({"verify", "quorum.ded", ""}, "the argument after `quorum.ded` is empty");
        row({"verify", "quorum.ded", "--json", " "}, "the argument after `--json` is empty");
        row({"check", ""}, "the argument after `check` is empty");
        row({""}, "the argument after `perdix` is empty");
        row({"verify", "--recipe=", "quorum.ded", "quorum.ded"}, "the value of --recipe is empty");
        row({"run", "quorum.ded", "--clients", ",", "4"}, "the value of --clients is empty");
        row({"verify", "quorum.ded", "--step", "# none"}, "`# none` has none");
        row({"simulate", "quorum.ded", "--drops", "-1"}, "expected a whole number of 0 or more, but found `-1`");
        row({"simulate", "quorum.ded", "--drops", "4294967297"}, "from 0 to 2147483647, but found `4294967297`");
        row({"simulate", "quorum.ded", "--seed", "18446744073709551616"}, "from 0 to 18446744073709551615");
        row({"verify", "quorum.ded", "--seconds", "nan"}, "expected a number from 0.001 to 10000000, but found `nan`");
        row({"verify", "quorum.ded", "--seconds", "0,5"}, "write a decimal point");
        row({"run", "quorum.ded", "--clients", "1,2.5"}, "from 1 to 1048576, but found `2.5`");
    }

    void anErrorSaysWhatIsWanted() {
        QFETCH(const QStringList, arguments);
        QFETCH(const QString, complaint);
        const Answer answer = perdixSays(arguments);
        VERIFY_CONTAINS(answer.errors, complaint.toStdString());
        QCOMPARE(answer.status, 2);
    }

    void aSuffixMatchesInAnyCase() {
        QVERIFY(language::hasSuffix("a/Work.PERDIX", ".perdix"));
        QVERIFY(!language::hasSuffix("a.perdix/work", ".perdix"));
        const Scratch scratch;
        const std::filesystem::path auction = sourcePath("tests/exchange/programs/auction");
        scratch.write("auction/house.RS", bytesOf(auction / "house.rs"));
        VERIFY_CONTAINS(perdixSays({"import", QString::fromStdString(scratch.path("auction").string())}).output,
                        ".component house");
    }
};

const Suite<ArgumentsTest> suite("arguments_test");

}  // namespace perdix::test::arguments_test

#include "arguments_test.moc"
