// For each condition of each kind: a program that this condition alone refuses, and what forcing the step does to it.
#include <algorithm>

#include "core/language/files.h"
#include "core/rewrite/apply.h"
#include "core/verify/verify.h"
#include "tests/support/checks.h"
#include "tests/support/programs.h"
#include "tests/support/suite.h"

namespace perdix::test::conditions_test {

using namespace language;

namespace {

/// The checker sees neither disks nor endless clocks, and some conditions only say what a kind is for.
enum class Harm : std::uint8_t { Shown, NotShown };

struct Breach {
    Condition condition;
    std::string program;
    /// The last step is the refused one.
    std::string steps;
    Harm harm = Harm::Shown;
};

std::string caseText(const std::string& name) {
    return (*readSource(sourcePath("tests/cases/" + name + ".ded")).value)->text;
}

/// One component `a` with the inputs `put(n)` and `get(n)`, which the client sends in turn.
std::string node(const std::string& rules, const std::string& scenario = ".send put@a[0](1)\n.send get@a[0](1)") {
    return "seat(1); seat(2); seat(3)\n.component a\n.input put(n)\n.input get(n)\n.output ok(n)\n.output out(n)\n" +
           rules + "\n" + scenario;
}

std::string moving(RewriteKind kind, const std::string& rules) {
    return "decouple a into b using " + std::string(nameOf(kind)) + ": " + rules;
}

const char* const acknowledged = "ok@c(n) :~ put(n), client(c)\n";
const char* const stored = "row(n) :- put(n); row(n) :+ row(n)\n";
const char* const lookedUp = "out@c(n) :~ get(n), row(n), client(c)\n";

void addCommonBreaches(std::vector<Breach>& all) {
    const auto add = [&](const std::string& rules, const std::string& step) {
        all.push_back(
            {Condition::NoTickClock, node(rules + "when(n, t) :- put(n), tickNumber(t)"), step, Harm::NotShown});
        all.push_back(
            {Condition::OwnLayout, node(rules + "place(n, me) :- put(n), physicalAddress(me)"), step, Harm::NotShown});
    };
    for (const RewriteKind kind : {RewriteKind::Mutual, RewriteKind::Functional, RewriteKind::StateMachine})
        add("out@c(n) :~ get(n), client(c)\n", moving(kind, "out"));
    add("seen(n) :- get(n); seen(n) :+ seen(n); out@c(n) :~ seen(n), client(c)\n",
        moving(RewriteKind::Monotonic, "seen out"));
    add("asked(n) :- get(n); out@c(n) :~ asked(n), client(c)\n", moving(RewriteKind::Asymmetric, "asked"));
    for (const RewriteKind kind : partitioningKinds)
        add(acknowledged, "partition a 2 using " + std::string(nameOf(kind)));

    for (const RewriteKind kind :
         {RewriteKind::Mutual, RewriteKind::Functional, RewriteKind::Monotonic, RewriteKind::StateMachine})
        all.push_back({Condition::StayingReadsNothingMoved, node("asked(n) :- get(n); out@c(n) :~ asked(n), client(c)"),
                       moving(kind, "asked")});
    for (const RewriteKind kind : {RewriteKind::Functional, RewriteKind::Monotonic, RewriteKind::StateMachine})
        all.push_back({Condition::LogBeforeMessages, node(std::string(".log row\n") + stored + acknowledged),
                       moving(kind, "row"), Harm::NotShown});
}

void addForwardingBreaches(std::vector<Breach>& all) {
    using enum Condition;
    const std::string greetings =
        "up() :+ self(_); on() :+ self(_)\nok@c(0) :~ !up(), client(c); ok@c(0) :~ !on(), client(c)\n";
    const std::string bundle = caseText("decouple/split_seal");
    std::string keptBundle = bundle;
    keptBundle.replace(keptBundle.find("loaded@c() :~ copySealed(_)"), 27,
                       "told() :- copySealed(_); told() :+ told(); loaded@c() :~ told()");
    const std::string votes = "votes(n, s) :- put(n), seat(s); votes(n, s) :+ votes(n, s)\n";
    all.insert(
        all.end(),
        {
            {NoCommonRelation, caseText("decouple/stale_read"), "decouple register into r using mutual: flag answer"},
            {MovingReadsNothingStaying, caseText("decouple/same_tick_join"), "decouple host into m using mutual: met"},
            {BundlesStayWhole, bundle, "decouple store into b using mutual: loaded"},
            {BundlesStayWhole, bundle, "decouple store into b using functional: loaded"},
            {BundlesStayWhole, keptBundle, "decouple store into b using monotonic: told loaded"},
            {MessagesStillCollapse, node(greetings), moving(RewriteKind::Mutual, "on ok/2")},
            {LogBeforeMessages, node(".log born\nborn(1)\nup() :+ self(_); ok@c(0) :~ !up(), client(c)"),
             moving(RewriteKind::Mutual, "born"), Harm::NotShown},
            {BatchesStayInOrder, node(std::string(acknowledged) + "out@c(n) :~ get(n), client(c)"),
             "decouple a into z using state-machine: ok out\ndecouple z into b using mutual: out", Harm::NotShown},
            {NoAggregateOrNegation, node("voice(s) :- put(_), seat(s); out@c(count<s>) :~ voice(s), client(c)"),
             moving(RewriteKind::Functional, "out")},
            {OneAtom, caseText("decouple/same_tick_join"), "decouple host into m using functional: met"},
            {MessagesStillCollapse, caseText("decouple/projection"), "decouple hall into c using functional: heard"},
            {NoNegation, node(votes + "out@c(n) :~ votes(n, 1), !votes(n, 2), client(c)"),
             moving(RewriteKind::Monotonic, "out")},
            {OnlyThresholds, caseText("decouple/exact_count"), "decouple hall into c using monotonic: tally pair all"},
            {OnlyGrows, caseText("decouple/same_tick_join"), "decouple host into m using monotonic: met"},
            {MessagesStillCollapse,
             node(".assume forgettable row\nrow(n) :- put(n); row(n) :+ row(n), !done(n); done(n) :- row(n)\nok@c(n) "
                  ":~ done(n), client(c)\n" +
                  std::string(acknowledged)),
             moving(RewriteKind::Monotonic, "row done ok/1")},
        });
}

void addBatchingBreaches(std::vector<Breach>& all) {
    using enum Condition;
    const std::string late = "late(n) :+ put(n); slow(n) :+ put(n); out@c(n) :~ late(n), slow(n), client(c)";
    const std::string start =
        "level(0); level(n) :- put(n); level(n) :+ level(n); booted() :+ self(_)\nlonely() :+ !booted(), !level(_); "
        "lonely() :+ lonely()\nout@c(n) :~ get(n), lonely(), client(c)";
    const std::string behind =
        std::string(stored) + acknowledged +
        "asked(n) :- get(n), !row(n); missed(n) :- asked(n); missed(n) :+ missed(n)\nout@c(n) :~ asked(n), client(c)";
    const std::string countdown =
        "step(n) :+ put(n); step(n - 1) :+ step(n), n > 0; noted(n) :- step(n), n == 0\nrow(n) :- noted(n); row(n) :+ "
        "row(n); ok@c(0) :~ step(0), client(c)\nout@c(n) :~ get(n), !row(_), client(c)";
    const std::string shared = "asked(n) :- get(n); ok@c(n) :~ asked(n), client(c); ok@c(n) :~ get(n), client(c)";
    const std::string logged =
        ".log row\nasked(n) :- put(n); row(n) :+ asked(n); row(n) :+ row(n)\n" + std::string(acknowledged);
    all.insert(
        all.end(),
        {
            {StateMachine, node(late), moving(RewriteKind::StateMachine, "slow out")},
            {StartsAlike, node(start), moving(RewriteKind::StateMachine, "booted lonely out")},
            {MessagesStillCollapse, caseText("decouple/same_head"), "decouple host into b using state-machine: ok/2"},
            {MovingReadsNothingStaying, node(behind), moving(RewriteKind::Asymmetric, "asked out")},
            {StateMachine, node(countdown), moving(RewriteKind::Asymmetric, "step noted ok"), Harm::NotShown},
            {ResultsFlowBack, caseText("decouple/stale_read"), "decouple register into r using asymmetric: flag answer",
             Harm::NotShown},
            {MessagesStillCollapse, node(shared), moving(RewriteKind::Asymmetric, "asked ok/2")},
            {LogBeforeMessages, node(logged), moving(RewriteKind::Asymmetric, "asked ok"), Harm::NotShown},
        });
}

void addPartitioningBreaches(std::vector<Breach>& all) {
    using enum Condition;
    const std::string fanOut = "voice(s) :- put(_), seat(s); out@c(0) :~ voice(s), client(c)";
    const std::string logs =
        ".log row\nvoice(s) :- put(_), seat(s); row(s) :- voice(s); out@c(s) :~ voice(s), client(c)";
    const std::string dump =
        ".input dump()\n.log copy\n" + std::string(stored) + "copy(n) :- dump(), row(n); ok@c(0) :~ dump(), client(c)";
    const std::string population = caseText("partition/global_count");
    for (const std::string kind : {"cohash", "dependencies"}) {
        all.push_back({KeysAgree, population, "partition club 2 using " + kind});
        all.push_back(
            {MessagesKeepKey, node(fanOut), "decouple a into b using state-machine: out\npartition b 7 using " + kind});
        all.push_back({LogBeforeMessages, node(logs),
                       "decouple a into b using state-machine: row out\npartition b 2 using " + kind, Harm::NotShown});
    }
    all.insert(all.end(),
               {
                   {KeysAgree, population, "partition club 2 using partial"},
                   {MessagesKeepKey, caseText("partition/any_entry"), "partition log 7 using partial"},
                   {StateMachine, node(std::string(stored) + "out@c(n) :~ row(n), client(c)"),
                    "partition a 2 using partial", Harm::NotShown},
                   {SomeInputKeyed, node(".input ping()\nok@c(0) :~ ping(), client(c)", ".send ping@a[0]()"),
                    "partition a 2 using partial", Harm::NotShown},
                   {LogBeforeMessages, node(dump), "partition a 2 using partial", Harm::NotShown},
                   {BatchesStayInOrder, node(std::string(stored) + lookedUp),
                    "decouple a into b using state-machine: out\npartition a 2 using partial", Harm::NotShown},
                   {PartitionsKeepKeys, node(std::string(stored) + "out@c(0) :~ get(n), row(n), client(c)"),
                    "partition a 2\nsplit a out as ready", Harm::NotShown},
                   {PlainMessageRule, caseText("decouple/quorum"), "split chair tally as t", Harm::NotShown},
               });
}

const std::vector<Breach>& breaches() {
    static const std::vector<Breach> all = [] {
        std::vector<Breach> list;
        addCommonBreaches(list);
        addForwardingBreaches(list);
        addBatchingBreaches(list);
        addPartitioningBreaches(list);
        return list;
    }();
    return all;
}

struct Trial {
    Variant before;
    Step step;
    Judgement judgement;
};

Trial trialOf(const Breach& breach) {
    Recipe steps = recipeOf(breach.steps);
    const Step last = steps.back();
    steps.pop_back();
    const Variant before = rewritten(load(breach.program), printRecipe(steps));
    return {before, last, judgeStep(before, last).value.value().front()};
}

}  // namespace

class ConditionsTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void eachConditionAloneRefuses_data() {
        QTest::addColumn<int>("index");
        int index = 0;
        for (const Breach& breach : breaches()) {
            QTest::addRow("%d: %s: %s", index, toString(recipeOf(breach.steps).back()).c_str(),
                          std::string(describe(breach.condition)).c_str())
                << index;
            ++index;
        }
    }

    void eachConditionAloneRefuses() {
        QFETCH(const int, index);
        const Breach& breach = breaches()[index];
        const auto [before, step, judgement] = trialOf(breach);
        const std::string reasons = render(explain(judgement, before.folded()));
        QVERIFY(!judgement.holds());
        for (const Objection& objection : judgement.objections)
            QVERIFY2(objection.condition == breach.condition, reasons.c_str());
        QVERIFY(!judgement.rulesDeciding(breach.condition, before.folded()).empty());
        QVERIFY(applyStep(before, step).refused);
        if (std::holds_alternative<SplitStep>(step)) return;

        const StepResult forced = applyStep(before, step, Force::Yes);
        QVERIFY2(forced.variant, render(forced.diagnostics).c_str());
        if (breach.harm == Harm::NotShown) return;
        const Verification verdict = verify(load(breach.program), forced.variant->expanded(), {}).value.value();
        QVERIFY2(verdict.verdict == Verdict::Different, verdict.summary.c_str());
    }

    void everyConditionThatAKindChecksHasSuchAProgram() {
        std::set<std::pair<RewriteKind, Condition>> untried;
        for (const Breach& breach : breaches()) {
            const Judgement judgement = trialOf(breach).judgement;
            for (const Condition condition : judgement.conditions) untried.emplace(judgement.kind, condition);
        }
        for (const Breach& breach : breaches()) untried.erase({trialOf(breach).judgement.kind, breach.condition});
        std::string missing;
        for (const auto& [kind, condition] : untried)
            missing += std::string(nameOf(kind)) + ": " + std::string(describe(condition)) + "\n";
        COMPARE_TEXT(missing, "");
    }
};

const Suite<ConditionsTest> suite("conditions_test");

}  // namespace perdix::test::conditions_test

#include "conditions_test.moc"
