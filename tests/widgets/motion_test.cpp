// A simulated run on the graph: its messages, the rules that fire, and what the pointer can do to them.
#include <QApplication>
#include <QTest>

#include "tests/support/suite.h"
#include "tests/widgets/driver.h"
#include "widgets/common/text.h"
#include "widgets/graph/graph_view.h"
#include "widgets/graph/overlay.h"

namespace perdix::test::motion_test {

using namespace widgets;

namespace {

Playback& playbackOf(Driver& driver) {
    return driver.window().playback();
}

const Motion& motionOf(const Driver& driver) {
    return driver.graph().overlay().motion();
}

void openAndSimulate(Driver& driver, const QString& sample, bool rewritten = false) {
    driver.openCopyOf("samples/" + sample + ".ded");
    if (rewritten) driver.click("Apply " + sample.section('/', -1) + ".recipe");
    driver.click("Simulate");
}

void setFolded(const Driver& driver, bool folded) {
    const auto isFolded = [](const DiagramFrame& frame) { return frame.folded || !frame.component; };
    if (!std::ranges::all_of(driver.graph().diagram()->frames, isFolded)) driver.click("Fold all components");
    if (!folded) driver.click("Fold all components");
    waitUntil("the end of the transition", [&] { return !driver.graph().transition().isUnderWay(); });
}

/// Goes to the step that sends the first message of that relation.
MessageId goToFirst(Driver& driver, const std::string& relation) {
    const Trace& trace = *playbackOf(driver).trace();
    for (const MessageId id : trace.messages.ids()) {
        if (trace.labelOf(id).relation != relation) continue;
        playbackOf(driver).goToStep(trace.messages[id].sentStep);
        driver.settle();
        return id;
    }
    throw std::runtime_error("no message " + relation);
}

Envelope envelopeOf(const Driver& driver, MessageId message) {
    for (const Envelope& envelope : motionOf(driver).envelopes()) {
        if (std::ranges::count(envelope.messages, message) > 0) return envelope;
    }
    throw std::runtime_error("the message is not drawn");
}

QPoint pointOf(const Driver& driver, MessageId message) {
    return driver.graph().camera().transform().map(envelopeOf(driver, message).centre).toPoint();
}

const DiagramEdge& edgeOf(const Driver& driver, MessageId message) {
    const std::vector<Flight>& flights = motionOf(driver).flights();
    return driver.graph().diagram()->edges[std::ranges::find(flights, message, &Flight::message)->edge.value()];
}

/// "leader.ask > participant.ask", or for folded components "leader > participant".
QString wayOf(const Driver& driver, const DiagramEdge& edge) {
    const Diagram& diagram = *driver.graph().diagram();
    const auto nameOf = [&](int index) {
        const DiagramNode& node = diagram.nodes[index];
        return node.vertex.relation ? diagram.componentOf(node.frame) + '.' + node.label : node.label;
    };
    return nameOf(edge.from) + " > " + nameOf(edge.to);
}

QString firedIn(const Driver& driver) {
    QStringList heads;
    for (const RuleRef rule : motionOf(driver).fired())
        heads << toQString(driver.graph().diagram()->variant.folded().rule(rule).head.name);
    return heads.join(' ');
}

/// Over the whole run: "relation: way" for each message that rides an edge, and "relation: none" for the others.
QSet<QString> waysTaken(Driver& driver) {
    const Trace& trace = *playbackOf(driver).trace();
    QSet<QString> ways;
    for (std::size_t step = 0; step <= trace.events.size(); ++step) {
        playbackOf(driver).goToStep(step);
        for (const Flight& flight : motionOf(driver).flights()) {
            ways << toQString(trace.labelOf(flight.message).relation) + ": " +
                        (flight.edge ? wayOf(driver, edgeOf(driver, flight.message)) : "none");
        }
    }
    return ways;
}

QString linesOf(const QSet<QString>& ways) {
    QStringList lines = ways.values();
    lines.sort();
    return lines.join('\n');
}

}  // namespace

class MotionTest : public QObject {
    Q_OBJECT

private slots:
    void messagesSitOnTheirEdgesFoldedOrNot() {
        Driver driver;
        openAndSimulate(driver, "voting");
        setFolded(driver, false);
        QCOMPARE(linesOf(waysTaken(driver)),
                 "ask: leader.ask > participant.ask\ncommand: clients > leader.command\n"
                 "decided: leader.decided > clients\nvote: participant.vote > leader.vote");
        const MessageId ask = goToFirst(driver, "ask");
        const QPainterPath line = QPainterPathStroker(QPen(Qt::black, 2)).createStroke(edgeOf(driver, ask).path);
        QVERIFY(line.contains(envelopeOf(driver, ask).centre));
        VERIFY_SHOWS(driver.find("Legend of the marks")->accessibleDescription(), "in flight");
        driver.screenshot("motion");

        setFolded(driver, true);
        QCOMPARE(wayOf(driver, edgeOf(driver, ask)), "leader > participant");
        driver.screenshot("motion-folded");
    }

    void messagesTravelWhileTheRunPlays() {
        Driver driver;
        openAndSimulate(driver, "voting");
        setFolded(driver, true);
        const MessageId ask = goToFirst(driver, "ask");
        const auto distanceLeft = [&] {
            return QLineF(envelopeOf(driver, ask).centre, edgeOf(driver, ask).path.currentPosition()).length();
        };
        const double atFirst = distanceLeft();
        playbackOf(driver).setSpeed(0);
        playbackOf(driver).setPlaying(true);
        playbackOf(driver).advance(0.4);
        const double later = distanceLeft();
        QVERIFY(later < atFirst);
        const QImage before = driver.graph().grab().toImage();
        playbackOf(driver).advance(0.5);
        QVERIFY(distanceLeft() < later);
        QVERIFY(driver.graph().grab().toImage() != before);

        driver.clickGraph(pointOf(driver, ask));
        QVERIFY(!playbackOf(driver).playing());
        QTest::keyClick(QApplication::activePopupWidget(), Qt::Key_Escape);
        playbackOf(driver).goToStep(playbackOf(driver).trace()->messages[ask].endStep);
        QCOMPARE(std::ranges::count(motionOf(driver).flights(), ask, &Flight::message), 0);
    }

    void theGraphShrinksToKeepARunInView() {
        Driver driver;
        driver.window().resize(1366, 660);
        driver.openCopyOf("samples/voting.ded");
        driver.click("Simulate");
        QVERIFY(driver.graph().camera().scale() < leastLegibleScale);
        QVERIFY(driver.graph().camera().visible().contains({QPointF(), driver.graph().diagram()->size}));
    }

    void lightsOnlyTheRulesThatDidSomethingNew() {
        for (const bool rewritten : {false, true}) {
            Driver driver;
            openAndSimulate(driver, "voting", rewritten);
            goToFirst(driver, "command");
            QCOMPARE(firedIn(driver), "");
            goToFirst(driver, "ask");
            QCOMPARE(firedIn(driver), "ask");
            goToFirst(driver, "vote");
            QCOMPARE(firedIn(driver), "vote");
            goToFirst(driver, "decided");
            QCOMPARE(firedIn(driver), "votes tally unanimous decided");
        }
    }

    void pointingAtAMessageNamesHoldsAndDropsIt() {
        Driver driver;
        openAndSimulate(driver, "voting");
        const MessageId command = goToFirst(driver, "command");
        const QString tip = toolTipAt(&driver.graph(), pointOf(driver, command));
        VERIFY_SHOWS(tip, toQString(toString(playbackOf(driver).trace()->labelOf(command))));
        VERIFY_SHOWS(tip, "from client[0] to leader[0]");

        const auto pick = [&](const QString& action) {
            driver.clickGraph(pointOf(driver, command));
            driver.pickFromPopup(action);
        };
        pick("Hold");
        QVERIFY(playbackOf(driver).held().contains(command));
        QVERIFY(envelopeOf(driver, command).held);
        driver.screenshot("motion-held");
        pick("Release");
        QVERIFY(playbackOf(driver).held().empty());
        pick("Drop");
        QCOMPARE(playbackOf(driver).trace()->messages[command].fate, Fate::Dropped);
        QVERIFY(motionOf(driver).flights().empty());
    }

    void generatedMessagesRideTheEdgesOfWhatTheyCarry() {
        Driver driver;
        openAndSimulate(driver, "paxos", true);
        // There is an election only if the first leader fails.
        driver.choose("Node", "proposer[0]");
        driver.click("Crash");
        driver.click("Play on");
        setFolded(driver, false);
        const QString ways = linesOf(waysTaken(driver));
        for (const char* way : {"p1a: proposer.p1a > coordinator ×3", "Batch: coordinator ×3 > acceptor.p1a",
                                "Share: acceptor.p1b > coordinator ×3", "p1bSealed: coordinator ×3 > proposer.p1b",
                                "Batch: p2bProxy.ballots > proposer.ballots", "p2a: p2aProxy.p2a > acceptor.p2a",
                                "Ack: none", "Commit: none", "Vote: none"}) {
            VERIFY_SHOWS(ways, way);
        }
        QCOMPARE(ways.count(": none"), 3);

        setFolded(driver, true);
        const MessageId acknowledgement = goToFirst(driver, "p2bProxyAck");
        VERIFY_SHOWS(toolTipAt(&driver.graph(), pointOf(driver, acknowledgement)), "The graph has no arrow for it");
        driver.screenshot("motion-paxos");
    }

    void inputsGoThroughTheRelay() {
        Driver driver;
        driver.openCopyOf("samples/voting.ded");
        driver.window().open(driver.write("steps.recipe", "partition leader 3 on command.id\n"));
        driver.click("Simulate");
        setFolded(driver, false);
        const QString ways = linesOf(waysTaken(driver));
        VERIFY_SHOWS(ways, "command: clients > relay");
        VERIFY_SHOWS(ways, ": relay > leader.command");
        QVERIFY2(!ways.contains("none"), qPrintable(ways));
    }

    void aRunOfAnotherProgramIsNotDrawn() {
        Driver driver;
        openAndSimulate(driver, "voting", true);
        goToFirst(driver, "command");
        QVERIFY(!motionOf(driver).envelopes().empty());
        playbackOf(driver).showSide(Side::Original);
        goToFirst(driver, "command");
        QVERIFY(motionOf(driver).envelopes().empty());
        VERIFY_SHOWS(driver.find("Legend of the marks")->accessibleDescription(), "the original program");

        // A run that was steered does not follow the document.
        playbackOf(driver).showSide(Side::Other);
        playbackOf(driver).deliver(goToFirst(driver, "command"));
        driver.settle();
        QVERIFY(!motionOf(driver).envelopes().empty());
        driver.click("Undo");
        QVERIFY(motionOf(driver).envelopes().empty());
        driver.click("Redo");
        QVERIFY(!motionOf(driver).envelopes().empty());
    }
};

const Suite<MotionTest> suite("motion_test");

}  // namespace perdix::test::motion_test

#include "motion_test.moc"
