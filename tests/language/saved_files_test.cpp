// Files as people save and paste them.
#include <QStringEncoder>

#include "core/language/files.h"
#include "core/language/load.h"
#include "core/language/printer.h"
#include "tests/support/checks.h"
#include "tests/support/command_line.h"
#include "tests/support/scratch.h"
#include "tests/support/suite.h"

namespace perdix::test::saved_files_test {

using namespace language;
using namespace std::string_literals;

namespace {

QString cleanProgram() {
    return ".component café\n.output first(text)\nfirst@c(\"thé €\") :~ client(c)\n";
}

std::string encoded(const QString& text, QStringConverter::Encoding encoding, bool withMark) {
    QStringEncoder encoder(encoding, withMark ? QStringConverter::Flag::WriteBom : QStringConverter::Flag::Default);
    return QByteArray(encoder(text)).toStdString();
}

std::string windows1252(QString text) {
    return text.replace(QChar(0x20AC), QChar(0x80)).toLatin1().toStdString();
}

std::vector<std::string> waysToSave(const QString& text) {
    const QString windows = QString(text).replace('\n', "\r\n");
    return {encoded(text, QStringConverter::Utf8, true),          encoded(windows, QStringConverter::Utf16LE, true),
            encoded(text, QStringConverter::Utf16BE, true),       encoded(text, QStringConverter::Utf16LE, false),
            encoded(text, QStringConverter::Utf32BE, true),       windows1252(windows),
            QString(text).replace('\n', '\r').toStdString(),      text.chopped(1).toStdString(),
            QString(text).replace(" :~ ", "\t:~\t").toStdString()};
}

std::string printed(const std::string& text) {
    return printProgram(*load(text), Notation::Compact);
}

}  // namespace

class SavedFilesTest : public QObject {
    Q_OBJECT

private:
    std::string complaintsAboutFile(const std::string& bytes) const {
        return render(loadProgramFile(folder_.write("file", bytes)).diagnostics);
    }

    Scratch folder_;

private Q_SLOTS:
    void everyEncodingGivesTheSameResult() {
        for (const std::string& bytes : waysToSave(cleanProgram()))
            COMPARE_TEXT(outputsOf(loadFile(folder_.write("mes données/é 1.ded", bytes))), "first(\"thé €\")");
        for (const std::string& bytes : waysToSave("partition café 2\n")) {
            const SourcePtr source = *readSource(folder_.write("é.recipe", bytes)).value;
            COMPARE_TEXT(printRecipe(*parseRecipe(source).value), "partition café 2\n");
        }
    }

    void whatIsAmbiguousIsNamed() {
        VERIFY_CONTAINS(complaintsAboutFile(windows1252(cleanProgram())),
                        "file:1:15: warning: this file is not UTF-8, and is read as Windows-1252");
        VERIFY_CONTAINS(complaintsAboutFile("# é\n# caf\xE9 "),
                        "file:2:6: error: the text is not UTF-8 here, though it is elsewhere");
        VERIFY_CONTAINS(complaintsAboutFile("# \x81"), "file:1:3: error: the text is neither UTF-8 nor Windows-1252");
        VERIFY_CONTAINS(complaintsAboutFile("\xFF\xFEp\0\0\xD8"s), "error: the text is not UTF-16LE here");
        VERIFY_CONTAINS(complaintsAboutFile("ELF\0\0"s), "not a text file");
        VERIFY_CONTAINS(complaintsAbout(".component a\np(\"conﬁrm\")"), "2:3: warning: this string has a ligature");
        VERIFY_CONTAINS(complaintsAbout(".component a\np(‘tea’)"),
                        "a prime must touch its name, and a string takes `\"`");
        VERIFY_CONTAINS(complaintsAbout(".component a\np(1) ∨ q(1)"), "not an ASCII character (U+2228)");
        VERIFY_CONTAINS(complaintsAbout(".component a\n.workload p@a($key(9, zipf 0,99)) until q()"),
                        "a decimal point, not a comma");
    }

    void savingKeepsTheFormat() {
        const std::vector<std::string> before = waysToSave(cleanProgram());
        const std::vector<std::string> after = waysToSave("# à\n" + cleanProgram());
        for (std::size_t way = 0; way < before.size(); ++way) {
            const std::filesystem::path path = folder_.write("kept.ded", before[way]);
            QVERIFY(saveText(path, "# à\n" + (*readSource(path).value)->text).empty());
            QVERIFY(bytesOf(path) == after[way]);
        }
    }

    void textThatTheFormatCannotHoldIsSavedAsUtf8() {
        // The second would be read back as UTF-8's é.
        for (const std::string text : {"# λ é\n", "# Ã©\n"}) {
            const std::filesystem::path path = folder_.write("kept.ded", "# \xE9\r\n");
            QVERIFY(saveText(path, text).empty());
            COMPARE_TEXT((*readSource(path).value)->text, text);
            QVERIFY(bytesOf(path).ends_with("\r\n"));
        }
    }

    void aPasteReadsAsIfTyped_data() {
        QTest::addColumn<QString>("pasted");
        QTest::addColumn<QString>("typed");
        const auto row = [](const char* pasted, const char* typed) { QTest::newRow(typed) << pasted << typed; };
        row("p(x) ← q(x), ¬r(x), x ≠ −1", "p(x) :- q(x), !r(x), x != -1");
        row("p(x) :− q(x) ∧ x ≤ 2 ∧ x ≥ 1 – 1 ∧ x =\u0338 3 ∧ x \u0338= 4",
            "p(x) :- q(x), x <= 2, x >= 1 - 1, x != 3, x != 4");
        row("p(x,l,t′) :− q(x,l,t), t’=t+1", "p(x,l,t') :- q(x,l,t), t'=t+1");
        row("p@d(𝑥″ × 2) :∼ q(x''), a(d)", "p@d(x'' * 2) :~ q(x''), a(d)");
        row("p(count⟨x⟩)\u00A0:-\u2009\u200Bq(x)", "p(count<x>) :- q(x)");
        row("ﬁrst(oﬀ) :- q(off), oﬀ > 0; p(x) :- first(x)", "first(off) :- q(off), off > 0; p(x) :- first(x)");
        row("p(“conﬁrm\u00A0it”, \"say “so” – 1′\", „ja“)", "p(\"confirm it\", \"say “so” – 1′\", \"ja\")");
        row("cafe\u0301(1); p(x) :- café(x); 票(1)", "café(1); p(x) :- café(x); 票(1)");
    }

    void aPasteReadsAsIfTyped() {
        QFETCH(const QString, pasted);
        QFETCH(const QString, typed);
        const std::string start = ".component a\n.relation q(x)\n.relation r(x)\n";
        COMPARE_TEXT(printed(start + pasted.toStdString()), printed(start + typed.toStdString()));
        COMPARE_TEXT(complaintsAbout(start + pasted.toStdString()), "");
    }

    void soDoesAPastedRecipe() {
        COMPARE_TEXT(printRecipe(recipeOf("decouple\u00A0oﬃce into ﬁler’ using state–machine: ﬂag")),
                     "decouple office into filer' using state-machine: flag\n");
    }

    void aLocaleWithDecimalCommasChangesNothing() {
        const QString locales = QString::fromStdString(folder_.path("").string());
        QCOMPARE(QProcess::execute("localedef", {"-i", "de_DE", "-f", "ISO-8859-1", locales + "de_DE"}), 0);
        const QString file = QString::fromStdString(folder_.write(
            "é ö.ded",
            cleanProgram().toStdString() + ".input go(k)\n.workload go@café($key(9, zipf 0.5)) until first(_)"));
        const auto results = [&] {
            return perdixSays({"export", file, "--as", "svg"}).output +
                   perdixSays({"export", file, "--as", "compact"}).output;
        };
        const std::string usual = results();
        VERIFY_CONTAINS(usual, "</svg>");
        qputenv("LOCPATH", locales.toUtf8());
        qputenv("LC_ALL", "de_DE");
        COMPARE_TEXT(results(), usual);
    }
};

const Suite<SavedFilesTest> suite("saved_files_test");

}  // namespace perdix::test::saved_files_test

#include "saved_files_test.moc"
