// `import` and `export` as a script sees them, and what the formats make of a user's text.
#include <QFile>
#include <QRegularExpression>
#include <QTemporaryDir>
#include <QXmlStreamReader>

#include "tests/exchange/importing.h"
#include "tests/support/checks.h"
#include "tests/support/command_line.h"
#include "tests/support/suite.h"

namespace perdix::test::export_test {
namespace {

constexpr std::string_view awkwardProgram =
    "# \\end{dedalus} 100% <b>&amp;\n"
    ".component café'\n"
    ".output said_it(text)\n"
    "said_it@c(\"\\\"]; x -> y [label=\\\"\\\\N &lt; \\\\end{document} $#%^~_ -- </text> 語\\n\") :~ client(c)\n";

QString inCheckout(const std::string& path) {
    return QString::fromStdString(sourcePath(path).string());
}

/// All the text of an XML document. Throws unless it is well formed.
QString textOfXml(const std::string& xml) {
    QXmlStreamReader reader(QByteArray::fromStdString(xml));
    QString text;
    while (!reader.atEnd()) {
        if (reader.readNext() == QXmlStreamReader::Characters) text += reader.text().toString() + '\n';
        for (const QXmlStreamAttribute& attribute : reader.attributes()) text += attribute.value().toString() + '\n';
    }
    if (reader.hasError()) throw std::runtime_error(reader.errorString().toStdString());
    return text;
}

}  // namespace

class ExportTest : public QObject {
    Q_OBJECT

private:
    QString awkwardFile() const {
        QFile file(folder_.filePath("a <b> & é $(x).ded"));
        if (file.open(QFile::WriteOnly)) file.write(QByteArray::fromStdString(std::string(awkwardProgram)));
        return file.fileName();
    }

    static Answer exportVoting(const QString& format) {
        return perdixSays({"export", inCheckout("samples/voting.ded"), "--recipe", inCheckout("samples/voting.recipe"),
                           "--as", format});
    }

    QTemporaryDir folder_;

private Q_SLOTS:
    void everyFormatIsWritten_data() {
        QTest::addColumn<QString>("format");
        QTest::addColumn<QString>("part");
        const std::map<const char*, const char*> parts = {{"compact", " :~"},
                                                          {"explicit", "delay("},
                                                          {"recipe", "\npartition "},
                                                          {"hydroflow", "datalog!(r#\""},
                                                          {"dot", "digraph"},
                                                          {"latex", "\\begin{document}"},
                                                          {"promela", "active proctype"},
                                                          {"svg", "partitions</text>"},
                                                          {"pdf", "%%EOF"},
                                                          {"png", "IEND"},
                                                          {"shiviz", "(?<clock>"}};
        for (const auto& [format, part] : parts) QTest::newRow(format) << format << part;
    }

    void everyFormatIsWritten() {
        QFETCH(const QString, format);
        QFETCH(const QString, part);
        const Answer answer = exportVoting(format);
        QVERIFY2(answer.status == 0, answer.errors.c_str());
        VERIFY_CONTAINS(answer.output, part.toStdString());
    }

    void graphvizReadsTheUsersTextAsText() {
        const QString path = folder_.filePath("graph.dot");
        QCOMPARE(perdixSays({"export", awkwardFile(), "--as", "dot", "-o", path}).status, 0);
        QProcess dot;
        dot.start("dot", {"-Tsvg", path});
        QVERIFY(dot.waitForFinished() && dot.exitCode() == 0);
        const std::string svg = dot.readAllStandardOutput().toStdString();
        QCOMPARE(QString::fromStdString(svg).count("class=\"node\""), 2);
        VERIFY_CONTAINS(textOfXml(svg).toStdString(), "café'");
        VERIFY_CONTAINS(textOfXml(svg).toStdString(), "x -> y [label=");
    }

    void anSvgIsWellFormed() {
        VERIFY_CONTAINS(textOfXml(perdixSays({"export", awkwardFile(), "--as", "svg"}).output).toStdString(),
                        "café'\n");
    }

    void aListingHasNoCommandOfTheUsers() {
        const std::string latex = perdixSays({"export", awkwardFile(), "--as", "latex"}).output;
        VERIFY_CONTAINS(
            latex, R"(\dedaluscomment{\#\ \textbackslash{}end\{dedalus\}\ 100\%\ \textless{}b\textgreater{}\&amp;})");
        VERIFY_CONTAINS(latex, R"(\$\#\%\textasciicircum{}\textasciitilde{}\_\ -{}-\ )");
        VERIFY_CONTAINS(latex, R"(\dedaluschar{8A9E})");
        QCOMPARE(QString::fromStdString(latex).count("\\end{"), 2);
    }

    void aShiVizLogHasSoundClocks() {
        const QString log = QString::fromStdString(exportVoting("shiviz").output);
        const QRegularExpression pattern(log.section('\n', 0, 0));
        QMap<QString, QJsonObject> latest;
        int events = 0;
        for (const QRegularExpressionMatch& match : pattern.globalMatch(log.section('\n', 2))) {
            const QString host = match.captured("host");
            const QJsonObject clock = QJsonDocument::fromJson(match.captured("clock").toUtf8()).object();
            QCOMPARE(clock[host].toInt(), latest[host][host].toInt() + 1);
            for (const QString& other : clock.keys()) {
                QVERIFY(clock[other].toInt() >= latest[host][other].toInt());
                QVERIFY(other == host || clock[other].toInt() <= latest[other][other].toInt());
            }
            for (const auto& sender :
                 QRegularExpression(R"(receives .*? from ([^;]+))").globalMatch(match.captured("event")))
                QVERIFY(clock[sender.captured(1)].toInt() > 0);
            latest[host] = clock;
            ++events;
        }
        QCOMPARE(log.count('\n'), 2 + (2 * events));
        QCOMPARE(log.count("sends "), log.count("receives "));
        QVERIFY(latest["client[0]"].size() > 5);
    }

    void importWritesAProgramThatChecks() {
        const QString out = folder_.filePath("imported.ded");
        const QString rumour = QString::fromStdString(foreignPath("gossip/rumour.ded").string());
        const Answer imported = perdixSays(
            {"import", rumour, "--from", "molly", "--nodes", "ann,bo,cy,di", "--output", "stale", "-o", out});
        QCOMPARE(imported.status, 0);
        VERIFY_CONTAINS(imported.errors, "warning: ");
        QCOMPARE(perdixSays({"check", out, "--json"}).json["nodes"].toInt(), 4);
        VERIFY_CONTAINS(perdixSays({"simulate", out}).output, R"(stale("ann", "tea"))");
        VERIFY_CONTAINS(perdixSays({"check", rumour}).errors, "rumour.ded --from molly`");

        const QString auction = QString::fromStdString(foreignPath("auction").string());
        QCOMPARE(
            perdixSays({"import", auction, "--instances", "bidder=5", "--connect", "call=callU", "-o", out}).status, 0);
        QCOMPARE(perdixSays({"check", out, "--json"}).json["nodes"].toInt(), 6);
        QCOMPARE(perdixSays({"import", auction, "--connect", "call"}).status, 2);
    }

    void importFindsTheDialectOfAPipe() {
        QProcess process;
        process.start(qEnvironmentVariable("PERDIX_BIN_DIR") + "/perdix", {"import", "/dev/stdin"});
        process.write("up(\"a\")@1;\nup(N)@next :- up(N);\n");
        process.closeWriteChannel();
        QVERIFY(process.waitForFinished(-1));
        QCOMPARE(process.exitCode(), 0);
        VERIFY_CONTAINS(process.readAllStandardOutput().toStdString(), ".component");
    }
};

const Suite<ExportTest> suite("export_test");

}  // namespace perdix::test::export_test

#include "export_test.moc"
