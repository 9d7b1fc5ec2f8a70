// What a step tells its reader: the summary, the smallest conflict, the evidence, and the suggested name and key.
#include <fmt/format.h>

#include <QJsonArray>
#include <regex>

#include "core/language/files.h"
#include "core/rewrite/apply.h"
#include "core/rewrite/candidates.h"
#include "tests/random/protocols.h"
#include "tests/random/steps.h"
#include "tests/support/checks.h"
#include "tests/support/command_line.h"
#include "tests/support/programs.h"
#include "tests/support/suite.h"

namespace perdix::test::account_test {
namespace {

/// Empty if the account is as it should be.
std::string faultIn(const Judgement& judgement) {
    const std::string& summary = judgement.summary;
    if (summary.size() > longestSummary || !summary.ends_with('.') || std::ranges::count(summary, '`') % 2 != 0)
        return "the summary is no short sentence: " + summary;
    if (judgement.blockers.size() > (judgement.holds() ? 0 : mostBlockers)) return "too many blockers: " + summary;
    const auto blamesRule = [](const Objection& objection) { return !objection.rules.empty(); };
    if (!judgement.holds() && judgement.blockers.empty() && std::ranges::all_of(judgement.objections, blamesRule))
        return "no blocker: " + summary;
    for (const Condition condition : judgement.conditions) {
        const bool isShown = std::ranges::count(judgement.evidence, condition, &Evidence::condition) > 0;
        if (judgement.meets(condition) && isShown == judgement.vacuous.contains(condition))
            return "no evidence for: " + std::string(describe(condition));
    }
    for (const Objection& objection : judgement.objections) {
        if (std::regex_search(objection.reason, std::regex("`\\w+/\\d+`"))) return "like an arity: " + objection.reason;
    }
    return {};
}

std::string blockersOf(const std::string& text, const std::string& step) {
    const ProgramPtr program = load(text);
    const Judgement judgement = judgeStep(Variant(program), recipeOf(step).front()).value.value().front();
    Names names;
    for (const Blocker& blocker : judgement.blockers) names.insert(program->relations[blocker.relation].name);
    return quotedList({names.begin(), names.end()});
}

std::string offersFor(const Variant& variant) {
    std::string steps;
    for (const Candidate& candidate : survey(variant).candidates) steps += toString(candidate.step) + '\n';
    return steps;
}

std::string sampleText(const std::string& name) {
    return (*language::readSource(sourcePath("samples/" + name)).value)->text;
}

}  // namespace

class AccountTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void everyOfferAndRefusalHasAnAccount() {
        for (const std::filesystem::path& path : allPrograms()) {
            const Survey found = survey(Variant(loadFile(path)));
            for (const auto* list : {&found.candidates, &found.refusals}) {
                for (const Candidate& candidate : *list) COMPARE_TEXT(faultIn(candidate.judgement), "");
            }
        }
    }

    void soHasEveryKindOfRandomStep() {
        for (std::uint64_t seed = 0; seed < 150; ++seed) {
            Dice dice(seed);
            const Variant variant(load(toString(randomProtocol(dice))));
            for (const Judgement& judgement :
                 judgeStep(variant, randomStep(variant, dice)).value.value_or(std::vector<Judgement>()))
                COMPARE_TEXT(faultIn(judgement), "");
        }
    }

    void longNamesStillGiveAShortSummary() {
        const std::string name(150, 'n');
        const Variant variant(
            load(fmt::format(".component a\n.input {0}(k)\n.output o(k)\no@c(k) :~ {0}(k), client(c)", name)));
        const Judgement judgement = judgeStep(variant, recipeOf("partition a 2").front()).value.value().front();
        COMPARE_TEXT(faultIn(judgement), "");
        VERIFY_CONTAINS(judgement.summary, "nnn...`");
    }

    void aSingleValueThatFeedsItselfIsTheConflict() {
        for (const std::string kind : {"cohash", "dependencies", "partial"})
            COMPARE_TEXT(blockersOf(sampleText("paxos.ded"), "partition proposer 2 using " + kind),
                         "`ballot` and `last`");
        COMPARE_TEXT(blockersOf(".component a\n.input draw(who)\n.output ticket(who, n)\ngiven(0)\n.persist given\n"
                                "top(max<n>) :- given(n)\ngiven(n + 1) :+ draw(_), top(n)\n"
                                "ticket@c(w, n) :~ draw(w), top(n), client(c)",
                                "partition a 2 using cohash"),
                     "`top`");
    }

    void aConflictOfKeysNamesTheRelationThatNeedsTwo() {
        COMPARE_TEXT(blockersOf(".component a\n.input put(x, y)\n.input left(x)\n.input right(y)\n.output got(n)\n"
                                "row(x, y) :- put(x, y)\n.persist row\ngot@c(y) :~ left(x), row(x, y), client(c)\n"
                                "got@c(x) :~ right(y), row(x, y), client(c)",
                                "partition a 2 using cohash"),
                     "`row`");
    }

    void theSlotIsOfferedAsTheKey() {
        const ProgramPtr paxos = loadSample("paxos");
        VERIFY_CONTAINS(offersFor(Variant(paxos)), "partition acceptor 3 using partial on p2a.s\n");
        Recipe steps = recipeOf(sampleText("paxos.recipe"));
        steps.resize(3);
        const std::string offers = offersFor(rewritten(paxos, printRecipe(steps)));
        VERIFY_CONTAINS(offers, "partition p2aProxy 3 using cohash on proposal.s\n");
        VERIFY_CONTAINS(offers, "partition p2bProxy 3 using cohash on p2b.s\n");
    }

    void aSuggestedNameSaysWhatTheComponentDoes() {
        const std::string offers = offersFor(Variant(loadSample("voting")));
        VERIFY_CONTAINS(offers, "into voteCollector ");
        VERIFY_CONTAINS(offers, "into askBroadcaster ");
    }

    void theCommandLineGivesTheMainReasonsAndOnRequestAll() {
        const QString paxos = QString::fromStdString(sourcePath("samples/paxos.ded").string());
        const QStringList refused{"rewrite", paxos, "--step", "partition proposer 2"};
        QVERIFY(std::ranges::count(perdixSays(refused).errors, '\n') < 16);
        QVERIFY(std::ranges::count(perdixSays(refused + QStringList{"--all-reasons"}).errors, '\n') > 100);
        const QJsonObject found = perdixSays({"analyze", paxos, "--json"}).json;
        QCOMPARE(found["refusals"][0]["blockers"].toArray(), (QJsonArray{"last", "ballot"}));
        QVERIFY(!found["candidates"][0]["summary"].toString().isEmpty());
    }

    void aRefusalShowsWhatWouldGoWrong() {
        const Answer answer =
            perdixSays({"rewrite", "stale_read.ded", "--step", "decouple register into r using mutual: flag answer"});
        VERIFY_CONTAINS(answer.errors, "note: if the step is forced, the client receives `answer(0)`");
    }
};

const Suite<AccountTest> suite("account_test");

}  // namespace perdix::test::account_test

#include "account_test.moc"
