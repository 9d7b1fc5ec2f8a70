// The dataflow graph: its layout, and what the mouse and the keys do to it.
#include <QFileInfo>
#include <QPainter>
#include <QSignalSpy>
#include <QTest>

#include "core/language/files.h"
#include "tests/support/programs.h"
#include "tests/support/suite.h"
#include "tests/widgets/driver.h"
#include "widgets/common/text.h"
#include "widgets/graph/diagram_painter.h"
#include "widgets/graph/graph_pane.h"
#include "widgets/graph/graph_view.h"
#include "widgets/graph/marks.h"
#include "widgets/graph/overlay.h"
#include "widgets/layout/layout_process.h"

namespace perdix::test::graph_test {

using namespace language;
using namespace optimize;
using namespace widgets;

namespace {

template <class Part>
bool anyOverlap(const std::vector<Part>& parts) {
    return std::ranges::any_of(parts, [&](const Part& one) {
        return std::ranges::any_of(
            parts, [&](const Part& other) { return &one != &other && one.bounds.intersects(other.bounds); });
    });
}

/// What makes the picture hard to read; empty if nothing does.
QString faultOf(const GraphView& view) {
    const Diagram& diagram = *view.diagram();
    if (view.camera().scale() < leastLegibleScale) return "small text";
    if (anyOverlap(diagram.frames) || anyOverlap(diagram.nodes) || anyOverlap(diagram.badges)) return "an overlap";
    for (const DiagramNode& node : diagram.nodes) {
        if (!diagram.frames[node.frame].bounds.contains(node.bounds)) return node.label + " outside its frame";
    }
    std::set<std::pair<int, QString>> badges;
    for (const DiagramBadge& badge : diagram.badges) {
        if (!badges.emplace(badge.frame, badge.label).second) return badge.label + " twice";
    }
    for (const DiagramEdge& edge : diagram.edges) {
        const auto coversFrame = [&](const DiagramFrame& frame) {
            // A key stands inside the unfolded frame that it leads into.
            const bool own =
                !frame.folded && frame.component && &frame == &diagram.frames[diagram.nodes[edge.to].frame];
            return !own && frame.bounds.intersects(edge.labelBounds);
        };
        const auto coversLabel = [&](const DiagramEdge& other) {
            return &other != &edge && other.labelBounds.adjusted(0, 0.1, 0, -0.1).intersects(edge.labelBounds);
        };
        if (std::ranges::any_of(diagram.frames, coversFrame) || std::ranges::any_of(diagram.edges, coversLabel)) {
            return edge.label + " covered";
        }
    }
    return {};
}

bool isInView(const GraphView& view, const QRectF& part) {
    return QRectF(view.rect()).contains(view.camera().transform().mapRect(part));
}

QString unfoldedIn(const Driver& driver) {
    QStringList names;
    for (const DiagramFrame& frame : driver.graph().diagram()->frames) {
        if (frame.component && !frame.folded) names << frame.name;
    }
    return names.join(' ');
}

QString labelBetween(const Driver& driver, const QString& from, const QString& to) {
    const Diagram& diagram = *driver.graph().diagram();
    const auto nameOf = [&](int index) {
        const DiagramNode& node = diagram.nodes[index];
        return diagram.frames[node.frame].component ? diagram.frames[node.frame].name : node.label;
    };
    QStringList labels;
    for (const DiagramEdge& edge : diagram.edges) {
        if (nameOf(edge.from) == from && nameOf(edge.to) == to) labels << edge.label;
    }
    return labels.join('|');
}

/// The relations of the component whose middles are on the moving side of the cut.
QString cutOffIn(const Driver& driver) {
    waitUntil("a cut", [&] { return driver.graph().overlay().cut().has_value(); });
    QStringList names;
    for (const DiagramNode& node : driver.graph().diagram()->nodes) {
        if (driver.graph().overlay().cut()->outline.contains(node.bounds.center())) names << node.label;
    }
    names.sort();
    return names.join(' ');
}

void resize(Driver& driver, QSize size) {
    driver.window().resize(size);
    driver.settle();
}

bool showsAll(const Driver& driver) {
    return isInView(driver.graph(), {QPointF(), driver.graph().diagram()->size});
}

}  // namespace

class GraphTest : public QObject {
    Q_OBJECT

private slots:
    void laysOutEveryProgramWithoutOverlap() {
        Driver driver;
        for (const std::filesystem::path& path : allPrograms()) {
            driver.window().open(toQString(path.string()));
            driver.settle();
            QVERIFY2(driver.graph().diagram(), path.c_str());
            QVERIFY2(faultOf(driver.graph()).isEmpty(), qPrintable(faultOf(driver.graph()) + " in " + path.c_str()));
        }
    }

    void showsEveryRewrittenSampleWholeAndLegibleOnALaptop() {
        Driver driver;
        QCOMPARE(driver.window().size(), QSize(1366, 768));
        for (const BuiltInSample& sample : DocumentFiles::samples()) {
            const QString recipe = sample.path.chopped(3) + "recipe";
            if (!QFile::exists(recipe)) continue;
            driver.window().open(sample.path);
            driver.window().open(recipe);
            driver.settle();
            QVERIFY2(faultOf(driver.graph()).isEmpty(), qPrintable(faultOf(driver.graph()) + " in " + recipe));
            QVERIFY2(isInView(driver.graph(), {QPointF(), driver.graph().diagram()->size}), qPrintable(recipe));
            driver.screenshot("sample-" + QFileInfo(recipe).baseName());
        }
    }

    void unfoldsOneComponentWithoutFoldingAnother() {
        Driver driver;
        driver.openCopyOf("samples/paxos.ded");
        driver.click("Apply paxos.recipe");
        QCOMPARE(unfoldedIn(driver), "");
        QCOMPARE(labelBetween(driver, "coordinator ×3", "proposer"), "p1b");
        driver.clickGraph(driver.foldedBox("acceptor"));
        QTest::mouseDClick(&driver.graph(), Qt::LeftButton, {}, driver.foldedBox("acceptor"));
        driver.settle();
        QCOMPARE(unfoldedIn(driver), "acceptor");
        QCOMPARE(faultOf(driver.graph()), "");
        QVERIFY(driver.graph().rect().contains(driver.relation("acceptor", "p2b")));
        driver.screenshot("unfolded");

        // The clients come first, and then the first component.
        QTest::keyClick(&driver.graph(), Qt::Key_Right);
        QTest::keyClick(&driver.graph(), Qt::Key_Right);
        QTest::keyClick(&driver.graph(), Qt::Key_Space);
        driver.settle();
        QCOMPARE(unfoldedIn(driver), "proposer acceptor");
        QCOMPARE(faultOf(driver.graph()), "");
        driver.screenshot("unfolded-large");
        QTest::keyClick(&driver.graph(), Qt::Key_Space);
        driver.settle();
        QCOMPARE(unfoldedIn(driver), "acceptor");
    }

    void foldsOnlyAsAProgramOpens() {
        Driver driver;
        resize(driver, {900, 420});
        driver.openCopyOf("samples/voting.ded");
        QCOMPARE(unfoldedIn(driver), "");
        resize(driver, {1366, 768});
        QCOMPARE(unfoldedIn(driver), "leader participant");

        resize(driver, {900, 420});
        QVERIFY(!showsAll(driver));
        QCOMPARE(unfoldedIn(driver), "leader participant");
        driver.clickGraph(driver.badge("leader", "Decouple 5 rules"));
        QCOMPARE(unfoldedIn(driver).split(' ').size(), 3);
        driver.click("Undo");
        driver.window().open(driver.path("voting.recipe"));
        driver.settle();
        QCOMPARE(unfoldedIn(driver).split(' ').size(), 4);
    }

    void foldsNothingForALesson() {
        Driver driver;
        driver.openCopyOf("samples/paxos.ded");
        QCOMPARE(unfoldedIn(driver), "");
        driver.window().findChild<GraphPane*>()->keepUnfolded();
        driver.click("Apply paxos.recipe");
        QCOMPARE(unfoldedIn(driver).split(' ').size(), 5);
    }

    void showsPaxossProposerWholeOnADesktop() {
        Driver driver;
        resize(driver, {1920, 1080});
        driver.openCopyOf("samples/paxos.ded");
        driver.screenshot("paxos-desktop");
        QVERIFY(unfoldedIn(driver).startsWith("proposer"));
        QCOMPARE(faultOf(driver.graph()), "");
        QVERIFY(showsAll(driver));
    }

    void groupsRelationsThatServeOneOther() {
        Driver driver;
        resize(driver, {1920, 1080});
        driver.openCopyOf("samples/paxos.ded");
        const bool wasGrouped = driver.graph().diagram()->folding.grouped;
        for (const bool grouped : {!wasGrouped, wasGrouped}) {
            driver.pickFromMenu("View", "Group relations of large components");
            const Diagram& diagram = *driver.graph().diagram();
            QCOMPARE(diagram.groups.empty(), !grouped);
            QCOMPARE(faultOf(driver.graph()), "");
            driver.screenshot(grouped ? "grouped" : "ungrouped");
            QCOMPARE(toolTipAt(&driver.graph(), driver.relation("proposer", "position")).contains("serves only span"),
                     grouped);
            driver.clickGraph(driver.relation("proposer", "position"));
            QVERIFY(driver.tintedSource().startsWith("position("));
        }
    }

    void drawsKeysRelaysAndCoordinators() {
        const Driver driver;
        driver.openCopyOf("samples/paxos.ded");
        driver.click("Apply paxos.recipe");
        QCOMPARE(labelBetween(driver, "p2aProxy", "acceptor"), "p2a by s");
        QCOMPARE(labelBetween(driver, "proposer", "coordinator ×3"), "p1a");
        QCOMPARE(labelBetween(driver, "coordinator ×3", "acceptor"), "p1a to all");
        QCOMPARE(labelBetween(driver, "proposer", "acceptor"), "");
        VERIFY_SHOWS(toolTipAt(&driver.graph(), driver.relation("", "coordinator ×3")), "The coordinator of acceptor");

        Driver other;
        other.openCopyOf("samples/voting.ded");
        other.clickGraph(other.badge("leader", "Partition by id"));
        QCOMPARE(labelBetween(other, "relay", "leader"), "by id");
        QCOMPARE(labelBetween(other, "participant", "leader"), "by id");
        QCOMPARE(labelBetween(other, "leader", "participant"), "");
        VERIFY_SHOWS(other.find("Legend")->accessibleDescription(), "added by partitioning");
        other.screenshot("relay");
    }

    void everyKindOfRewriteHasItsOwnLook() {
        std::vector<RewriteKind> kinds{RewriteKind::Split};
        kinds.insert(kinds.end(), decouplingKinds.begin(), decouplingKinds.end());
        kinds.insert(kinds.end(), partitioningKinds.begin(), partitioningKinds.end());
        QList<QImage> looks;
        for (const RewriteKind kind : kinds) {
            QImage look(offerSize({}).toSize(), QImage::Format_Grayscale8);
            look.fill(Qt::white);
            QPainter painter(&look);
            paintOffer(painter, look.rect(), kind, {}, {Qt::black, Qt::white});
            painter.end();
            QVERIFY(!looks.contains(look));
            looks << look;
        }

        const Driver driver;
        driver.openCopyOf("samples/voting.ded");
        const std::vector<DiagramBadge>& badges = driver.graph().diagram()->badges;
        for (const DiagramBadge& badge : badges)
            VERIFY_SHOWS(driver.find("Legend")->accessibleDescription(), legendNameOf(badge.candidate->judgement.kind));
        VERIFY_SHOWS(std::ranges::find(badges, "Decouple 5 rules", &DiagramBadge::label)->text,
                     "`votes`, `tally` … `decided`");
    }

    void drawsTheCutOfADecouplingThatIsPointedAtOrPreviewed() {
        Driver driver;
        driver.openCopyOf("samples/voting.ded");
        driver.hoverGraph(driver.badge("leader", "Decouple 5 rules"));
        QCOMPARE(cutOffIn(driver), "decided tally unanimous vote votes");
        VERIFY_SHOWS(driver.find("Legend of the marks")->accessibleDescription(), "the cut");
        driver.screenshot("cut");
        driver.hoverGraph(driver.badge("leader", "Partition by id"));
        QVERIFY(!driver.graph().overlay().cut());
        driver.hoverGraph({1, 1});

        driver.click("Preview", driver.find("Decouple ask"));
        waitUntil("a preview", [&] { return driver.document().preview().has_value(); });
        driver.settle();
        QCOMPARE(cutOffIn(driver), "ask command");
        driver.screenshot("cut-preview");
    }

    void cutsACornerOffAFoldedComponent() {
        const Driver driver;
        driver.openCopyOf("samples/voting.ded");
        driver.click("Fold all components");
        const Diagram& diagram = *driver.graph().diagram();
        const std::vector<Candidate>& offers = driver.document().snapshot()->rewrites.candidates;
        const Judgement& decoupling = offers.front().judgement;
        const QRectF box = std::ranges::find(diagram.frames, decoupling.component, &DiagramFrame::component)->bounds;
        const Cut cut = cutBetween(sidesOf(diagram, decoupling).value());
        QVERIFY(cut.outline.contains(box.bottomRight() - QPointF(4, 4)));
        QVERIFY(!cut.outline.contains(box.center()));
        QVERIFY(!sidesOf(diagram, offers.back().judgement));
    }

    void marksBlockersFoldedOrNot() {
        const Driver driver;
        driver.openCopyOf("samples/voting.ded");
        const SnapshotPtr snapshot = driver.document().snapshot();
        const ComponentId leader = *snapshot->current.folded().syntax.findComponent("leader");
        const ComponentRelation tally{leader, *snapshot->current.folded().findRelation(leader, "tally")};

        Selection selection(driver.document());
        for (const bool folded : {false, true}) {
            if (folded) driver.click("Fold all components");
            const Diagram& diagram = *driver.graph().diagram();
            // The sign's bar is level, so the point just above it is red.
            const auto isMarked = [&](const QString& label) {
                QImage image(diagram.size.toSize() + QSize(20, 20), QImage::Format_RGB32);
                image.fill(colors().base);
                QPainter painter(&image);
                painter.translate(10, 10);
                paintDiagram(painter, diagram, {image.rect(), &selection});
                const QPointF corner = std::ranges::find(diagram.nodes, label, &DiagramNode::label)->bounds.topLeft();
                return image.pixelColor(corner.toPoint() + QPoint(10, 10 - 4)) == colors().bad;
            };
            selection.setBlockers({tally});
            QVERIFY(isMarked(folded ? "leader" : "tally"));
            QVERIFY(!isMarked(folded ? "participant" : "votes"));
            selection.setBlockers({});
            QVERIFY(!isMarked(folded ? "leader" : "tally"));
        }
    }

    void foldsGeneratedMachineryUntilAskedForIt() {
        Driver driver;
        driver.openCopyOf("samples/voting.ded");
        driver.click("Apply voting.recipe");
        const auto generatedNodes = [&] {
            return std::ranges::count_if(driver.graph().diagram()->nodes,
                                         [](const DiagramNode& node) { return node.vertex.generated; });
        };
        QCOMPARE(generatedNodes(), 0);
        const Diagram& diagram = *driver.graph().diagram();
        QCOMPARE(std::ranges::count_if(diagram.edges, &DiagramEdge::generated), 1);
        const DiagramEdge& passedOn = *std::ranges::find_if(diagram.edges, &DiagramEdge::generated);
        QCOMPARE(passedOn.edge.kind, EdgeKind::Message);
        QCOMPARE(diagram.frames[diagram.nodes[passedOn.from].frame].name, "leader");
        QCOMPARE(diagram.frames[diagram.nodes[passedOn.to].frame].name, "broadcaster");
        driver.click("Show generated machinery");
        QCOMPARE(generatedNodes(), 1);
    }

    void foldingMachineryKeepsEveryWayBetweenComponents() {
        const auto waysOf = [](const Variant& variant, Machinery machinery) {
            const FoldedFlow flow = foldDataflow(variant, {}, machinery);
            std::set<Wire> ways;
            for (const FoldedEdge& one : flow.edges) {
                for (const Wire& wire : one.wires) {
                    ways.insert(
                        {flow.vertices[one.edge.from].component, flow.vertices[one.edge.to].component, wire.channel});
                }
            }
            return ways;
        };
        int folded = 0;
        for (const std::filesystem::path& path : allPrograms()) {
            if (path.parent_path().filename() != "decouple") continue;
            const SnapshotPtr snapshot = *takeSnapshot(*readSource(path).value, {}).value;
            for (const Candidate& candidate : snapshot->rewrites.candidates) {
                const Variant variant = *applyStep(snapshot->current, candidate.step, Force::No).variant;
                QVERIFY2(waysOf(variant, Machinery::Folded) == waysOf(variant, Machinery::Shown), path.c_str());
                folded +=
                    std::ranges::any_of(foldDataflow(variant, {}, Machinery::Folded).edges, &FoldedEdge::generated);
            }
        }
        QVERIFY(folded > 0);
    }

    void hoveringOverABadgeTintsTheRulesThatWouldMove() {
        Driver driver;
        driver.openCopyOf("samples/voting.ded");
        driver.hoverGraph(driver.badge("leader", "Decouple 5 rules"));
        VERIFY_SHOWS(driver.tintedSource(), "tally(");
        QVERIFY(!driver.tintedSource().contains("ask@"));
        driver.screenshot("hover");
        driver.hoverGraph({1, 1});
        QCOMPARE(driver.tintedSource(), "");
    }

    void sharesItsSelectionWithTheSourceAndTheRewrites() {
        Driver driver;
        driver.openCopyOf("samples/voting.ded");
        driver.clickGraph(driver.relation("leader", "tally"));
        QVERIFY(driver.tintedSource().startsWith("tally("));
        driver.clickGraph(driver.relation("leader", "unanimous"), Qt::ControlModifier);
        driver.waitForText("Your selection, 2 rules");
        driver.screenshot("selection");
    }

    void pansZoomsAndFits() {
        const Driver driver;
        driver.openCopyOf("samples/voting.ded");
        const QPoint fitted = driver.relation("leader", "tally");
        const double scale = driver.graph().camera().scale();
        QTest::mousePress(&driver.graph(), Qt::LeftButton, {}, {5, 5});
        QTest::mouseMove(&driver.graph(), {45, 35});
        QTest::mouseRelease(&driver.graph(), Qt::LeftButton, {}, {45, 35});
        QCOMPARE(driver.relation("leader", "tally"), fitted + QPoint(40, 30));
        driver.click("Zoom in");
        QVERIFY(driver.graph().camera().scale() > scale);
        driver.click("Fit the graph");
        QCOMPARE(driver.relation("leader", "tally"), fitted);
    }

    void foldsComponentsToBoxesWithNamedMessages() {
        const Driver driver;
        driver.openCopyOf("samples/voting.ded");
        driver.click("Fold all components");
        QCOMPARE(driver.graph().diagram()->nodes.size(), 3);
        QCOMPARE(labelBetween(driver, "clients", "leader"), "command");
        QCOMPARE(labelBetween(driver, "leader", "participant"), "ask");
        QCOMPARE(labelBetween(driver, "participant", "leader"), "vote");
        QCOMPARE(labelBetween(driver, "leader", "clients"), "decided");
        driver.clickGraph(driver.foldedBox("participant"));
        driver.find("Partition by id");
    }

    void reportsAHelperThatDoesNotAnswer() {
        const QTemporaryDir empty;
        for (const QString& program :
             {empty.filePath("perdix-layout"), qEnvironmentVariable("PERDIX_BIN_DIR") + "/perdix"}) {
            LayoutProcess layout(program);
            const QSignalSpy failures(&layout, &LayoutProcess::failed);
            layout.start({});
            waitUntil("a failure", [&] { return !layout.running(); });
            QCOMPARE(failures.count(), 1);
        }
    }

    void refusesMalformedRequests() {
        const LayoutRequest request{{100, 100}, {QSizeF(0, 0)}, {{0, {10, 10}}}, {{0, 0, false}}};
        QVERIFY(decodeRequest(encode(request)));
        QVERIFY(!decodeRequest(encode(request).chopped(1)));
        QVERIFY(!decodeRequest(encode(LayoutRequest{{100, 100}, {}, request.boxes, {}})));
        QVERIFY(!decodeLayout(encode(Layout{}), request));
    }
};

const Suite<GraphTest> suite("graph_test");

}  // namespace perdix::test::graph_test

#include "graph_test.moc"
