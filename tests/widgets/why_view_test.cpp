// The Why pane and its drawn proof trees, through the real window.
#include <QEnterEvent>
#include <QImage>
#include <QLabel>
#include <QScrollArea>
#include <QTest>

#include "core/teaching/alignment.h"
#include "tests/random/protocols.h"
#include "tests/support/programs.h"
#include "tests/support/suite.h"
#include "tests/widgets/driver.h"
#include "widgets/common/text.h"
#include "widgets/dependencies/dependency_view.h"
#include "widgets/document/wording.h"
#include "widgets/graph/graph_view.h"
#include "widgets/proof/tree_view.h"
#include "widgets/why/why_pane.h"

namespace perdix::test::why_view_test {

using namespace widgets;

namespace {

WhyPane& paneOf(Driver& driver) {
    return *driver.window().findChild<WhyPane*>();
}

const Selection& selectionOf(Driver& driver) {
    return paneOf(driver).selection();
}

void open(Driver& driver, const QString& file) {
    driver.openCopyOf(file);
    if (!paneOf(driver).isVisible()) driver.pickTab("Why");
}

/// Waits until the pane is about this step and has finished, and returns all its text.
QString waitForWhy(Driver& driver, const QString& title) {
    const WhyPane& pane = paneOf(driver);
    waitUntil("the reasons for " + title, [&] { return pane.settled() && textIn(&pane).contains(title); });
    // Each level of nested layouts asks the next to make room.
    for (int level = 0; level < 5; ++level) QCoreApplication::processEvents();
    return textIn(&pane);
}

QList<TreeView*> viewsIn(Driver& driver) {
    QList<TreeView*> views = paneOf(driver).findChildren<TreeView*>();
    views.removeIf([](const TreeView* view) { return !view->isVisible(); });
    return views;
}

/// A line for each fact: `relation: node before -> node after`, with `moved` and its hop.
QString outlineOf(const teaching::AlignedTree& tree) {
    const auto siteOf = [](const auto& fact) { return fact ? toQString(fact->site.name) : QString("-"); };
    QString text =
        QString("%1: %2 -> %3").arg(toQString(tree.either().relation), siteOf(tree.before), siteOf(tree.after));
    if (tree.moved()) text += " moved";
    if (const auto& hop = tree.either().hop)
        text += toQString(", " + std::string(describe(hop->kind)) + ' ' + hop->station);
    text += '\n';
    for (const teaching::AlignedTree& premise : tree.premises) text += outlineOf(premise);
    return text;
}

QString treesIn(Driver& driver) {
    QString text;
    for (const TreeView* view : viewsIn(driver)) {
        for (const teaching::Figure::Tree& tree : view->figure().trees) text += outlineOf(tree.root);
    }
    return text;
}

/// What a proof tree is there to show: the premises of a fact are on one node, which is its own unless it travelled.
bool premisesMeet(const teaching::AlignedTree& tree) {
    std::set<std::string> sites;
    if (tree.after && !tree.after->travelled && !tree.after->hop) sites.insert(tree.after->site.name);
    for (const teaching::AlignedTree& premise : tree.premises) {
        if (premise.after) sites.insert(premise.after->site.name);
    }
    return sites.size() <= 1 && std::ranges::all_of(tree.premises, premisesMeet);
}

/// Whether some generated rules could not be followed back to the user's rule.
bool losesItsWay(const teaching::AlignedTree& tree) {
    return (tree.before && tree.after && tree.before->rule && !tree.after->rule && tree.after->continues &&
            tree.before->inFocus) ||
           std::ranges::any_of(tree.premises, losesItsWay);
}

bool overlaps(const TreeLayout& layout) {
    return std::ranges::any_of(layout.boxes, [&](const TreeBox& box) {
        return !QRectF({}, layout.size).contains(box.bounds) ||
               std::ranges::any_of(layout.boxes, [&](const TreeBox& other) {
                   return &box != &other && (box.bounds | box.hop).intersects(other.bounds | other.hop);
               });
    });
}

/// Empty if there are none.
QString flawsInFigures(const Variant& original, const Variant& before, const Candidate& candidate) {
    const Variant after = *applyStep(before, candidate.step).variant;
    const std::vector<teaching::Figure> figures = teaching::figuresOfStep(original, before, after, candidate.judgement);
    QString flaws = figures.empty() ? "no figure\n" : "";
    for (const teaching::Figure& figure : figures) {
        if (overlaps(TreeLayout(figure, 380))) flaws += "boxes overlap\n";
        for (const teaching::Figure::Tree& tree : figure.trees) {
            if (!premisesMeet(tree.root)) flaws += "premises are apart in\n" + outlineOf(tree.root);
            if (losesItsWay(tree.root)) flaws += "a hop is missing in\n" + outlineOf(tree.root);
        }
    }
    return flaws.isEmpty() ? flaws : toQString(toString(candidate.step)) + ": " + flaws;
}

void saveWholePage(Driver& driver, const QString& name) {
    const QString folder = qEnvironmentVariable("PERDIX_SCREENSHOTS");
    if (!folder.isEmpty())
        paneOf(driver).findChild<QScrollArea*>()->widget()->grab().save(folder + '/' + name + ".png");
}

QString goToStep(Driver& driver, int number) {
    driver.clickRow(driver.find<QAbstractItemView>("Steps"), QString("%1. ").arg(number));
    return waitForWhy(driver, QString("step %1").arg(number));
}

}  // namespace

class WhyViewTest : public QObject {
    Q_OBJECT

private slots:
    void explainsEveryStepOfARecipe_data() {
        QTest::addColumn<QString>("sample");
        for (const char* sample : {"kvs", "paxos", "voting", "two_phase_commit"}) QTest::newRow(sample) << sample;
    }

    void explainsEveryStepOfARecipe() {
        QFETCH(const QString, sample);
        Driver driver;
        open(driver, "samples/" + sample + ".ded");
        driver.click("Apply " + sample + ".recipe");
        const SnapshotPtr snapshot = driver.document().snapshot();
        for (int number = static_cast<int>(snapshot->stages.size()); number > 0; --number) {
            const QString text = goToStep(driver, number);
            saveWholePage(driver, QString("why-%1-%2").arg(sample).arg(number));
            const Judgement judgement = *reasonAboutStage(snapshot, number - 1).judgement;
            VERIFY_SHOWS(text, withoutBackticks(summaryOf(judgement)));
            for (const Condition condition : judgement.conditions) {
                QCOMPARE(text.contains(withoutBackticks(asSentence(describe(condition)))),
                         !judgement.vacuous.contains(condition));
            }
            QVERIFY2(!viewsIn(driver).isEmpty(), qPrintable(text));
            QVERIFY2(!viewsIn(driver).first()->figure().schematic, qPrintable(text));
            QCOMPARE(treesIn(driver).contains(" moved"), judgement.kind != RewriteKind::Split);
            for (const TreeView* view : viewsIn(driver)) {
                for (const teaching::Figure::Tree& tree : view->figure().trees) QVERIFY(premisesMeet(tree.root));
                for (const double width : {260, 380, 900, 1800}) QVERIFY(!overlaps(TreeLayout(view->figure(), width)));
            }
            QVERIFY(!driver.window().playback().recording());
        }
        driver.screenshot("why-" + sample);
    }

    void drawsTheStepsOnOfferInEveryProgram() {
        constexpr std::size_t stepsOfOneProgram = 2;
        for (const std::filesystem::path& path : allPrograms()) {
            const Variant original(loadFile(path));
            std::vector<Candidate> candidates = survey(original).candidates;
            candidates.resize(std::min(candidates.size(), stepsOfOneProgram));
            for (const Candidate& candidate : candidates) {
                const QString flaws = flawsInFigures(original, original, candidate);
                QVERIFY2(flaws.isEmpty(), qPrintable(toQString(path.string()) + ", " + flaws));
            }
        }
    }

    void drawsOneStepAfterAnotherInRandomPrograms() {
        for (std::uint64_t seed = 0; seed < 20; ++seed) {
            Dice dice(seed);
            const Variant original(load(toString(randomProtocol(dice))));
            Variant variant = original;
            for (int steps = 0; steps < 3; ++steps) {
                const std::vector<Candidate> candidates = survey(variant).candidates;
                if (candidates.empty()) break;
                const Candidate candidate = dice.pick(candidates);
                const QString flaws = flawsInFigures(original, variant, candidate);
                QVERIFY2(flaws.isEmpty(), qPrintable(QString("seed %1, ").arg(seed) + flaws));
                variant = *applyStep(variant, candidate.step).variant;
            }
        }
    }

    void foldsMachineryAndFollowsTwoKeys() {
        Driver driver;
        open(driver, "samples/kvs.ded");
        driver.click("Apply kvs.recipe");
        waitForWhy(driver, "step 7");
        const teaching::Figure figure = viewsIn(driver).first()->figure();
        QCOMPARE(figure.trees.size(), 2);
        QVERIFY(figure.trees[0].key != figure.trees[1].key);
        const QString node = toQString(figure.trees[0].root.premises.at(0).before->site.name);
        for (const char* partition : {"[0]", "[1]"})
            VERIFY_SHOWS(treesIn(driver), QString("genuine: %1 -> %1%2 moved").arg(node, partition));
        for (const TreeBox& box : viewsIn(driver).first()->trees().boxes)
            QVERIFY(std::ranges::all_of(box.texts, [](const TreeText& text) { return text.text.size() < 25; }));

        goToStep(driver, 3);
        VERIFY_SHOWS(treesIn(driver), "signed: leader[0] -> broadcaster[0] moved, forwarded by leader[0]");
        VERIFY_SHOWS(treesIn(driver), "write: leader[0] -> leader[0]\n");
        QCOMPARE(teaching::differencesIn(viewsIn(driver).first()->figure().trees.front().root), 0);
        TreeView* view = viewsIn(driver).first();
        const TreeBox root = view->trees().boxes.front();
        VERIFY_SHOWS(toolTipAt(view, view->pointOf(root.bounds.center())), toQString(root.fact.fullText));
        QTest::mouseClick(view, Qt::LeftButton, {}, view->pointOf(root.bounds.center()));
        VERIFY_SHOWS(driver.tintedSource(), "store@s(");
    }

    void staysOnTheStepThatWasPointedAt() {
        Driver driver;
        open(driver, "samples/voting.ded");
        waitForWhy(driver, "Point at a badge");
        const std::vector<DiagramBadge>& badges = driver.graph().diagram()->badges;
        const DiagramBadge badge = *std::ranges::find_if(
            badges, [](const DiagramBadge& one) { return one.candidate && one.candidate->judgement.holds(); });
        driver.hoverGraph(driver.graph().camera().transform().map(badge.bounds.center()).toPoint());
        const QString title = withoutBackticks(titleOf(badge.candidate->step));
        VERIFY_SHOWS(waitForWhy(driver, title), "not yet applied");
        driver.hoverGraph({1, 1});
        QVERIFY(!selectionOf(driver).hint());
        waitForWhy(driver, title);
        QVERIFY(!viewsIn(driver).isEmpty());
        QVERIFY(driver.document().steps().empty());
        driver.screenshot("why-pointed");

        driver.choose("Component", "participant");
        driver.click("Preview", driver.find("Partition by id"));
        waitForWhy(driver, "Partition participant into 3 by id");
        driver.click("Apply the previewed step");
        waitForWhy(driver, "step 1");
        driver.click("Show", &paneOf(driver));
        VERIFY_SHOWS(driver.tintedSource(), "vote@from");
    }

    void sketchesWhatNoRunShows() {
        Driver driver;
        open(driver, "samples/voting.ded");
        driver.open(driver.write("shop.ded", R"(.component shop
.input buy(item)
.output sold(item)
order(item) :- buy(item)
.persist order
sold@c(item) :~ order(item), client(c)
)"));
        driver.open(driver.write("shop.recipe", "decouple shop into till using functional: sold\n"));
        VERIFY_SHOWS(waitForWhy(driver, "step 1"), "schematic, because the program has no .send lines");
        QCOMPARE(treesIn(driver), "sold: client -> client\norder: shop -> till moved, forwarded by shop\n");
        saveWholePage(driver, "why-schematic");
    }

    void saysWhyPaxosProposerStaysWhole() {
        Driver driver;
        open(driver, "samples/paxos.ded");
        driver.choose("Component", "proposer");
        driver.click("Why not?", driver.find("Partition"));
        const QString text = waitForWhy(driver, "Partition proposer");
        const Judgement judgement = *selectionOf(driver).explained();
        const std::vector<Blocker>& places = judgement.blockers;
        QVERIFY(!places.empty() && places.size() <= mostBlockers);
        VERIFY_SHOWS(text, withoutBackticks(summaryOf(judgement)));
        for (const Blocker& place : places) {
            VERIFY_SHOWS(text, withoutBackticks(asSentence(place.reason)));
            QVERIFY(std::ranges::count(selectionOf(driver).blockers(), place.relation, &ComponentRelation::relation) >
                    0);
        }
        saveWholePage(driver, "why-refused-page");
        driver.screenshot("why-refused");
        driver.click("More: every reason, and what holds");
        for (const Objection& objection : judgement.objections)
            VERIFY_SHOWS(textIn(&paneOf(driver)), withoutBackticks(asSentence(objection.reason)));

        driver.pickTab("Dependencies");
        driver.waitForText("What stands in the way of partitioning proposer");
        const DependencyMap& map = driver.find<DependencyView>("Attributes and their dependencies")->map();
        QVERIFY(std::ranges::any_of(map.boxes, &RelationBox::blocks));
        QVERIFY(map.boxes.size() <= map.arrows.size() + places.size());
        driver.screenshot("why-refused-dependencies");
        driver.choose("Component", "acceptor");
        waitUntil("no blockers", [&] { return selectionOf(driver).blockers().empty(); });
    }

    void showsACounterexampleToARefusedStep() {
        Driver driver;
        open(driver, "samples/voting.ded");
        driver.open(driver.write(
            "register.ded", readFile(widgets::toQString(sourcePath("tests/released/lessons/register.ded").string()))));
        driver.open(driver.write("bad.recipe", "decouple register into reader using mutual: flag answer\n"));
        VERIFY_SHOWS(waitForWhy(driver, "step 1, skipped"), "What goes wrong if it is forced");
        QVERIFY(viewsIn(driver).isEmpty());
        saveWholePage(driver, "why-counterexample");
        driver.click("Force it, and open the trace");
        const Playback& playback = driver.window().playback();
        waitUntil("the run", [&] { return playback.recording().has_value(); });
        VERIFY_SHOWS(playback.recording()->remark, "Counterexample. ");
        QVERIFY(rewrite::isUnsafe(playback.recording()->snapshot->current) && !playback.outdated());
        waitForWhy(driver, "step 1, forced and unsafe");
        QVERIFY(!selectionOf(driver).blockers().empty());
        driver.screenshot("why-forced");
    }

    void appliesWhatWouldWorkAtOneClick() {
        Driver driver;
        open(driver, "samples/voting.ded");
        driver.open(driver.write("counting.ded", R"(.component a
.input put(id, v)
.output ok(id)
.output many(n)
many@c(count<id>) :~ put(id, _), client(c)
ok@c(id) :~ put(id, _), client(c)
.send put@a[0](1, 5)
)"));
        driver.open(driver.write("bad.recipe", "decouple a into b using functional: ok\n"));
        VERIFY_SHOWS(waitForWhy(driver, "step 1, skipped"), "What would work");
        driver.screenshot("why-remedies");
        const Document& document = driver.window().document();
        driver.click("Add the claim, and apply");
        VERIFY_SHOWS(waitForWhy(driver, "Assumes that no two facts of put"), "If the new one dies, that stops only ok");
        VERIFY_SHOWS(document.text(), ".component a\n.assume unique put.id\n");
        saveWholePage(driver, "why-claimed");

        driver.click("Undo");
        waitForWhy(driver, "step 1, skipped");
        QVERIFY(!document.text().contains(".assume"));
        driver.click("Split, and apply");
        waitForWhy(driver, "step 2");
        COMPARE_TEXT(printRecipe(document.snapshot()->current.steps()),
                     "split a ok as okReady\ndecouple a into b using functional: ok\n");
    }

    void writesASealAtOneClick() {
        Driver driver;
        open(driver, "tests/cases/natural/counted_promise.ded");
        driver.open(driver.write("bad.recipe", "partition acceptor 2 using partial on accept.slot\n"));
        waitForWhy(driver, "step 1, skipped");
        driver.screenshot("why-seal");
        driver.click("Write the seal, and apply");
        waitUntil("the step", [&] { return driver.document().current() && driver.nodeCount() == 5; });
        VERIFY_SHOWS(driver.document().text(), ".persist log\nlogBundle@p(seal<log>, b, me) :~ ");
    }

    void staysOnANewStepUntilThePointerMoves() {
        Driver driver;
        open(driver, "samples/paxos.ded");
        driver.click("Apply", driver.find("Decouple p1a"));
        waitForWhy(driver, "step 1");
        QEnterEvent arrival({}, {}, {});
        QCoreApplication::sendEvent(driver.find("Decouple p2a"), &arrival);
        QVERIFY(paneOf(driver).settled());
        VERIFY_SHOWS(textIn(&paneOf(driver)), "step 1");
    }

    void marksTheRulesOfAnEarlierStepWhereTheyAreNow() {
        Driver driver;
        open(driver, "samples/paxos.ded");
        driver.click("Apply paxos.recipe");
        waitForWhy(driver, "step 6");
        auto* steps = driver.find<QAbstractItemView>("Steps");
        const QPoint split = steps->visualRect(steps->model()->index(1, 0)).center();
        QTest::mouseMove(driver.window().windowHandle(), steps->viewport()->mapTo(&driver.window(), split));
        waitForWhy(driver, "step 1");
        QCOMPARE(driver.document().steps().size(), 6);
        driver.click("Show", &paneOf(driver));
        VERIFY_SHOWS(driver.tintedSource(), "p2a@a(");
        const CheckedProgram& now = driver.document().snapshot()->current.folded();
        QCOMPARE(selectionOf(driver).emphasisOf({ruleFor(now, "p2aProxy", "p2a")}), Emphasis::Cited);
        QCOMPARE(selectionOf(driver).emphasisOf({ruleFor(now, "proposer", "proposal")}), Emphasis::Cited);
        driver.screenshot("why-earlier");
    }

    void exportsTreesAndDependenciesAsPictures() {
        Driver driver;
        open(driver, "samples/voting.ded");
        driver.click("Apply voting.recipe");
        waitForWhy(driver, "step 5");
        const auto exportAs = [&](const QString& name) {
            driver.click("Export the step's proof trees");
            driver.chooseFile(driver.path(name));
        };
        for (const char* name : {"trees.png", "trees.svg", "trees.pdf"}) {
            exportAs(name);
            waitUntil(name, [&] { return QFile::exists(driver.path(name)); });
        }
        QVERIFY(QImage(driver.path("trees.png")).width() > 1000);
        VERIFY_SHOWS(readFile(driver.path("trees.svg")), "participant[0]");
        QVERIFY(readFile(driver.path("trees.pdf")).startsWith("%PDF"));
        exportAs("trees.txt");
        driver.click("OK");
        QVERIFY(!QFile::exists(driver.path("trees.txt")));

        driver.pickTab("Dependencies");
        driver.click("Export the dependency diagram");
        driver.chooseFile(driver.path("keys.svg"));
        waitUntil("keys.svg", [&] { return QFile::exists(driver.path("keys.svg")); });
        VERIFY_SHOWS(readFile(driver.path("keys.svg")), "key: id");
    }

    void shortensLongValuesOnly() {
        QCOMPARE(teaching::withShortValues(R"(f("note 1", {1, 2}, "0123456789abcdef0123456789"))"),
                 R"(f("note 1", {1, 2}, "0123…789"))");
        QCOMPARE(teaching::withShortValues(R"(f({("a}, \"", 1), ("long enough", 2)}, 3))"), "f({2 values}, 3)");
        QCOMPARE(teaching::withShortValues(R"("aééééééééééééé")"), R"("aé…éé")");
    }
};

const Suite<WhyViewTest> suite("why_view_test");

}  // namespace perdix::test::why_view_test

#include "why_view_test.moc"
