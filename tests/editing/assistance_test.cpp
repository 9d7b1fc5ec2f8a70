// What the core does for an editor: places of names, descriptions, completion, and the switch of notation.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <QTemporaryDir>

#include "core/editing/completion.h"
#include "core/editing/description.h"
#include "core/editing/keywords.h"
#include "core/editing/parameter_edit.h"
#include "core/editing/respelling.h"
#include "core/language/files.h"
#include "core/language/load.h"
#include "core/language/parse/lexer.h"
#include "core/language/printer.h"
#include "tests/support/checks.h"
#include "tests/support/programs.h"
#include "tests/support/suite.h"

namespace perdix::test::assistance_test {

using namespace editing;
using namespace language;

namespace {

const std::string shop = R"(stock("tea")
.component till
.input order(client, item)
.output receipt(item, total)
ask@d(me, item) :~ order(_, item), depot(d), self(me)
seen(item) :- order(_, item), stock(item)
.persist seen
sales(item, count<c>) :- order(c, item)
receipt@c(item, n) :~ order(c, item), sales(item, n), !seen(item)
.component depot 2
seen(item, 1) :- ask(till[0], item)
.send order@till[0](client[0], "tea")
)";

/// A source with its program and mentions.
struct Text {
    explicit Text(SourcePtr file)
        : source(std::move(file)), program(loadProgram(source).value.value()), mentions(findMentions(*program)) {}
    explicit Text(const std::string& text) : Text(makeSource("test.ded", text)) {}

    /// Of the name with which the phrase starts.
    Referent referentAt(const std::string& phrase) const {
        const Mention* mention = mentionAt(mentions, source, source->text.find(phrase));
        if (!mention) throw std::runtime_error("nothing is mentioned at " + phrase);
        return mention->referent;
    }
    std::string descriptionAt(const std::string& phrase) const {
        return describe(Analyses(program), referentAt(phrase));
    }
    /// The lines that mention that name. A `!` marks a definition.
    std::string linesOf(const std::string& phrase) const {
        std::string lines;
        for (const Mention& one : mentionsOf(mentions, referentAt(phrase)))
            lines += fmt::format("{}{} ", one.range.start().line, one.defines ? "!" : "");
        return lines;
    }
    /// The edited text, or the errors.
    std::string with(const std::string& parameter, const std::string& value) const {
        const Outcome<std::string> edited = withParameter(source, *program, parameter, value);
        return edited.value.value_or(render(edited.diagnostics));
    }
    std::string in(Notation notation) const { return respell(source, *program, notation).value.value(); }

    SourcePtr source;
    ProgramPtr program;
    Mentions mentions;
};

Text everyForm() {
    return Text(readSource(sourcePath("tests/language/every_form.ded")).value.value());
}

/// What is offered at the `|`.
QString labelsIn(std::string text, const CheckedProgram* known) {
    const std::size_t offset = text.find('|');
    text.erase(offset, 1);
    QStringList labels;
    for (const Completion& choice : complete(text, offset, known).choices)
        labels << QString::fromStdString(choice.label);
    return labels.join(' ');
}

std::string placesOf(const Mentions& mentions) {
    std::vector<std::string> places;
    for (const Mention& one : mentions)
        places.push_back(fmt::format("{}:{}", one.range.start().line, one.range.start().column));
    return fmt::format("{}", fmt::join(places, " "));
}

std::vector<std::string> commentsOf(const std::string& text) {
    std::vector<std::string> comments;
    for (const Token& token : tokenize(text)) {
        if (token.kind == TokenKind::Comment) comments.push_back(text.substr(token.begin, token.end - token.begin));
    }
    return comments;
}

}  // namespace

class AssistanceTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void findsDefinitionsAndUses_data() {
        QTest::addColumn<QString>("phrase");
        QTest::addColumn<QString>("definitions");
        QTest::addColumn<QString>("all");
        QTest::newRow("a local relation") << "seen(item) :-" << "6:1" << "6:1 7:10 9:56";
        QTest::newRow("its namesake") << "seen(item, 1)" << "11:1" << "11:1";
        QTest::newRow("a message") << "ask(till" << "5:1" << "5:1 11:18";
        QTest::newRow("an output") << "receipt@" << "4:9 9:1" << "4:9 9:1";
        QTest::newRow("a static relation") << "stock(item)" << "1:1" << "1:1 6:31";
        QTest::newRow("a component") << "till[0], item" << "2:12" << "2:12 11:22 12:13";
        QTest::newRow("a component's list") << "depot(d)" << "10:12" << "5:36 10:12";
        QTest::newRow("a variable") << "c(item, n)" << "9:29" << "9:9 9:29";
        QTest::newRow("an aggregated variable") << "c>" << "8:32" << "8:19 8:32";
        QTest::newRow("a built-in") << "self" << "" << "5:46";
    }
    void findsDefinitionsAndUses() {
        QFETCH(const QString, phrase);
        const Text text(shop);
        const Referent referent = text.referentAt(phrase.toStdString());
        QTEST(QString::fromStdString(placesOf(definitionsOf(text.mentions, referent))), "definitions");
        QTEST(QString::fromStdString(placesOf(mentionsOf(text.mentions, referent))), "all");
    }

    void everyNameOfEveryProgramIsDefinedAndDescribed() {
        for (const std::filesystem::path& path : allPrograms()) {
            const Text text(readSource(path).value.value());
            const Analyses analyses(text.program);
            for (const Mention& mention : text.mentions) {
                const std::string name(mention.range.text());
                QVERIFY2(isName(name), path.c_str());
                const bool isGlobal = std::holds_alternative<RelationId>(mention.referent) ||
                                      std::holds_alternative<ComponentId>(mention.referent);
                if (!isGlobal || !mention.defines) continue;
                VERIFY_CONTAINS(describe(analyses, mention.referent), '`' + name);
            }
            for (const ComponentId component : text.program->syntax.components.ids()) {
                for (const Rule& rule : text.program->component(component).rules)
                    QVERIFY2(mentionAt(text.mentions, rule.head.range.file, rule.head.range.begin), path.c_str());
            }
        }
    }

    void describesNames() {
        const Text text(shop);
        VERIFY_CONTAINS(text.descriptionAt("sales"), "`sales(item: string, ");
        VERIFY_CONTAINS(text.descriptionAt("sales"), "gives one fact a tick for each `item`");
        VERIFY_CONTAINS(text.descriptionAt("seen"), "kept for ever");
        VERIFY_CONTAINS(text.descriptionAt("order"), "On `till` it arrives from clients.");
        VERIFY_CONTAINS(text.descriptionAt("ask"), "On `depot` it arrives from `till`.");
        VERIFY_CONTAINS(text.descriptionAt("stock"), "Static");
        VERIFY_CONTAINS(text.descriptionAt("depot"), "1 rule and 2 instances");
        VERIFY_CONTAINS(text.descriptionAt("self"), "`self(a)`");
        COMPARE_TEXT(text.descriptionAt("me,"), "`me: address`");
    }

    void completes_data() {
        QTest::addColumn<QString>("line");
        QTest::addColumn<QString>("labels");
        QTest::newRow("a directive") << ".in|" << ".input .include";
        QTest::newRow("a head") << "s|" << "sales(item, n) seen(item) stock(item)";
        QTest::newRow("a body") << "x(size) :- s|"
                                << "size sales(item, n) seen(item) stock(item) self(a) sign(value, s)";
        QTest::newRow("a second line") << "x(1) :- stock(_), # why\n    !ord|" << "order(client, item)";
        QTest::newRow("an argument") << "x(it|) :- order(client, item)" << "item";
        QTest::newRow("an aggregate") << "x(m|" << "min<…> max<…>";
        QTest::newRow("no aggregate in a body") << "x(1) :- order(m|" << "min(a, b) max(a, b)";
        QTest::newRow("a destination") << "x@d|() :~ depot(dest)" << "dest depot[…]";
        QTest::newRow("a relation that is new") << "fresh(1)\nx(n) :- fr|" << "fresh(…)";
        QTest::newRow("a placeholder") << ".workload order@till($|" << "$id $payload $key $client";
        QTest::newRow("within a word") << "x(1) :- ord|inary(1)" << "order(client, item)";
        QTest::newRow("a comment") << "# s|" << "";
        QTest::newRow("a string") << "x(\"s|" << "";
        QTest::newRow("a number") << "x(1|" << "";
    }
    void completes() {
        QFETCH(const QString, line);
        std::string text = shop;
        text.insert(text.find(".component depot"), line.toStdString() + '\n');
        QTEST(labelsIn(text, load(shop).get()), "labels");
    }

    void completesByWhatASectionCanSee_data() {
        QTest::addColumn<QString>("before");
        QTest::addColumn<QString>("line");
        QTest::addColumn<QString>("labels");
        const auto row = [](const char* before, const char* line, const char* labels) {
            QTest::addRow("%s above %s", line, before) << before << line << labels;
        };
        row(".log", "x() :- ho|", "");
        row(".log", "x() :- cr|", "");
        row(".log", "x() :- res|", "restarted()");
        row(".log", "x() :- uni|", "union(a, b)");
        row(".log", "x($|",
            "$copies = 3 $majority = $copies / 2 + 1 $first = 0 $home = store[$first] $beat = 50ms "
            "$patience = $beat..300ms $seeds = {(1, \"a\"), (-2, \"b\")} $low = -1");
        row(".param first", ".param x = $|", "$copies = 3 $majority = $copies / 2 + 1");
        row("holders(k,", "x() :- ho|", "holders(key, count)");
        row("holders(k,", "x() :- ro|", "rows(k)");
        row(".log", ".sometimes cr|", "crashed(node)");
        row(".log", ".never f|", "finally found(id, key)");
        row(".log", ".never now n|", "note(text, value)");
        row(".send", ".workload get@store($id) |", "until");
        row(".send", ".workload get@store($id) until back() |", "else weight");
        row(".send", ".send get@store(1) after h|", "");
    }
    void completesByWhatASectionCanSee() {
        QFETCH(const QString, before);
        QFETCH(const QString, line);
        const Text known = everyForm();
        std::string text = known.source->text;
        text.insert(text.find('\n' + before.toStdString()), '\n' + line.toStdString());
        QTEST(labelsIn(text, known.program.get()), "labels");
    }

    void followsParametersAndObservedFacts() {
        const Text text = everyForm();
        COMPARE_TEXT(text.linesOf("copies = 3"), "4! 5 14 40 46 ");
        COMPARE_TEXT(text.linesOf("home("), "7! 30 41 41 ");
        COMPARE_TEXT(text.linesOf("patience\n"), "9! 21 ");
        COMPARE_TEXT(text.linesOf("rows@n"), "23 24! 25 26 28 29 37 41 42 44 ");
        COMPARE_TEXT(text.linesOf("holders(_"), "36! 37! 40 ");
        COMPARE_TEXT(text.linesOf("missing($id)"), "19! 29! 47 ");
        COMPARE_TEXT(text.linesOf("k - 2"), "50 50 50! 50 ");
        VERIFY_CONTAINS(text.descriptionAt("majority"), "`$majority = $copies / 2 + 1`, which is `2`");
        VERIFY_CONTAINS(text.descriptionAt("holders"), "no part of the protocol");
        VERIFY_CONTAINS(text.descriptionAt("crashed"), "each node that has crashed");
        VERIFY_CONTAINS(text.descriptionAt("restarted"), "first tick after a restart");
        VERIFY_CONTAINS(text.descriptionAt("union"), "in either set");
        VERIFY_CONTAINS(text.descriptionAt("finally"), "calmed down");
    }

    void tellsTheLanguagesWordsFromNames() {
        const auto wordsIn = [](const std::string& line) {
            const std::vector<Token> tokens = tokenize(line);
            std::string words;
            for (std::size_t at = 0; at + 1 < tokens.size(); ++at) {
                if (isKeyword(line, tokens, at) || callsFunction(line, tokens, at))
                    words += line.substr(tokens[at].begin, tokens[at].end - tokens[at].begin) + ' ';
            }
            return words;
        };
        COMPARE_TEXT(wordsIn(".never now now(finally)"), "now ");
        COMPARE_TEXT(wordsIn(".never now(x), finally(x)"), "");
        COMPARE_TEXT(wordsIn("min(max(x, 1)) :- size(n), union(a, b) == c, d = concat(e, f)"), "max union concat ");
        COMPARE_TEXT(wordsIn(".workload weight@a(until) until until(x) else p() weight 2"), "until else weight ");
    }

    void changingAParameterChangesOnlyItsValue() {
        const Text text(".param é = \"a\"\n.param  n =  1 + 1  # two\n.component a $n\n");
        COMPARE_TEXT(text.with("n", "5"), ".param é = \"a\"\n.param  n =  5  # two\n.component a $n\n");
        COMPARE_TEXT(text.with("é", "b # c"), ".param é = \"b # c\"\n.param  n =  1 + 1  # two\n.component a $n\n");
        VERIFY_CONTAINS(text.with("n", "0"), "error: the number of instances");
    }

    void completesAtEveryOffsetOfEveryBeginning() {
        const ProgramPtr known = load(shop);
        for (std::size_t length = 0; length <= shop.size(); ++length) {
            for (const std::string& text : {shop.substr(0, length), shop}) {
                const Completions found = complete(text, length, length % 2 == 0 ? known.get() : nullptr);
                QVERIFY(text.substr(0, length).ends_with(found.typed));
                for (const Completion& choice : found.choices) QVERIFY(choice.word.starts_with(found.typed));
            }
        }
    }

    void switchingTheNotationKeepsCommentsAndMeaning() {
        std::vector<std::filesystem::path> paths = allPrograms();
        paths.push_back(everyForm().source->path);
        for (const std::filesystem::path& path : paths) {
            const Text first(readSource(path).value.value());
            const Notation own = first.program->syntax.notation;
            const Notation other = own == Notation::Compact ? Notation::Explicit : Notation::Compact;
            const Text second(makeSource(path, first.in(other)));
            const Text third(makeSource(path, second.in(own)));
            QVERIFY2(second.program->syntax.notation == other, path.c_str());
            QVERIFY2(third.program->syntax.notation == own, path.c_str());
            QVERIFY2(commentsOf(third.source->text) == commentsOf(first.source->text), path.c_str());
            COMPARE_TEXT(printProgram(*third.program, Notation::Explicit),
                         printProgram(*first.program, Notation::Explicit));
        }
    }

    void switchingChangesOnlyTheRulesOfTheMainFile() {
        const QTemporaryDir folder;
        const std::filesystem::path base = folder.path().toStdString();
        QVERIFY(writeFile(base / "more.ded", "b(x) :- a(x)\n").empty());
        const Text text(makeSource(base / "main.ded", R"(one( 1 )
.component  n
.include "more.ded"
.input a(x)
  c(x) :-  # why
      b(x), one(x)  # last
.persist c
)"));
        COMPARE_TEXT(text.in(Notation::Explicit), R"(.notation explicit
one( 1 )
.component  n
.include "more.ded"
.input a(x)
  # why
  c(x, l, t) :- b(x, l, t), one(x)  # last
.persist c
)");
        const Text respelt(makeSource(base / "main.ded", text.in(Notation::Explicit)));
        QVERIFY(respelt.in(Notation::Compact).starts_with(".notation compact\none( 1 )"));
    }

    void refusesASwitchThatWouldPassALimit() {
        std::string rule = "b(x) :+ a(x)";
        for (int literal = 1; literal < 500; ++literal) rule += ", a(x)";
        const Text text(".component n\n.input a(x)\n" + rule);
        const Outcome<std::string> outcome = respell(text.source, *text.program, Notation::Explicit);
        QVERIFY(!outcome.value);
        VERIFY_CONTAINS(render(outcome.diagnostics), "at most 500 literals");
    }
};

const Suite<AssistanceTest> suite("assistance_test");

}  // namespace perdix::test::assistance_test

#include "assistance_test.moc"
