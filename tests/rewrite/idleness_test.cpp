// What induction proves idle, what looks alike and is not, and a comparison with the engine's real ticks.
#include <fmt/format.h>

#include "core/analysis/induction/idle_proofs.h"
#include "core/rewrite/apply.h"
#include "core/simulate/simulation.h"
#include "tests/random/protocols.h"
#include "tests/support/checks.h"
#include "tests/support/programs.h"
#include "tests/support/suite.h"
#include "tests/verify/random_subject.h"

namespace perdix::test::idleness_test {
namespace {

constexpr ComponentId hub(0);

analysis::Idleness shapeOf(const Analyses& analyses) {
    return {analyses, hub, analyses.program().rulesOf(hub), analysis::ownInputs(analyses, hub)};
}

bool isStateMachine(const ProgramPtr& program) {
    const Analyses analyses(program);
    const analysis::Idleness shape = shapeOf(analyses);
    return analysis::IdleProofs(shape).nonQuiescentRules(analysis::Asking::All).empty();
}

/// Gives the first node random inputs of small integers, each followed by two ticks without input. Says how one of
/// those belies the analysis, if one does.
std::string contradictionIn(const ProgramPtr& program, Dice& dice) {
    const Analyses analyses(program);
    const analysis::Idleness shape = shapeOf(analyses);
    const analysis::IdleProofs idleness(shape);
    const bool isIdle = isStateMachine(program);
    simulate::Simulation simulation(program, {.pacing = Pacing::AnyTick});
    const NodeId node = simulation.nodes().begin()->first;
    for (int round = 0; round < 30; ++round) {
        TickEvent tick{node};
        for (int left = dice.between(0, 3); left > 0; --left) {
            const Relation& input = program->relations[dice.pick(program->clientInputs(hub))];
            Fact fact{input.name};
            while (fact.values.size() < input.arity()) fact.values.push_back({std::int64_t{dice.between(0, 3)}});
            simulation.apply(SendEvent{node, fact});
            tick.messages.push_back(*simulation.inFlight().rbegin());
        }
        simulation.apply(tick);
        const std::size_t sent = simulation.trace().messages.size();
        simulation.apply(TickEvent{node});
        simulation.apply(TickEvent{node});
        const NodeTrace& trace = simulation.trace().nodes[node];
        const Tick last = trace.ticks.size() - 1;
        for (const Fact& fact : trace.factsAt(last - 1)) {
            if (idleness.needsInput(*program->findRelation(hub, fact.relation))) return toString(fact) + " holds";
        }
        if (isIdle && simulation.trace().messages.size() > sent) return "a message is sent";
        if (isIdle && trace.factsAt(last - 1) != trace.factsAt(last)) return "the state changes";
    }
    return "";
}

ProgramPtr hubWith(const std::string& rules) {
    return load("seat(1); seat(2)\n.component hub\n.input put(k, v)\n.output out(k)\n" + rules);
}

std::string collecting(const std::string& keeps, const std::string& full) {
    return fmt::format("held(k, v) :- put(k, v)\nheld(k, v) :+ held(k, v), {}\n{}\nout@c(k) :~ full(k), client(c)",
                       keeps, full);
}

std::string merging(const std::string& again, const std::string& merge) {
    return fmt::format("offers(k, v) :- put(k, v)\noffers(k, {}) :- cell(k, v)\ncell(k, {}) :+ offers(k, v)", again,
                       merge);
}

std::string following(const std::string& cursor, const std::string& first) {
    return fmt::format(R"(marks(0); marks(k) :- put(k, _); .persist marks
commit(max<k>) :- marks(k)
applied(0); applied({}) :+ commit(k)
done(max<k>) :- applied(k)
out@c(i) :~ commit(k), done(a), range({}, k + 1, i), client(c))",
                       cursor, first);
}

}  // namespace

class IdlenessTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void inductionTellsTwinsApart_data() {
        QTest::addColumn<QString>("idle");
        QTest::addColumn<QString>("restless");
        const auto add = [](const char* name, const std::string& idle, const std::string& restless) {
            QTest::newRow(name) << QString::fromStdString(idle) << QString::fromStdString(restless);
        };
        const std::string counted = "heads(k, count<v>) :- held(k, v)\nfull(k) :- heads(k, 2)";
        const std::string fine = "heads(k, v % 2, count<v>) :- held(k, v)\nready(k, g) :- heads(k, g, 2)\n";
        const std::string hashed = "heads(h, count<v>) :- held(k, v), hash(k, h)\nfull(h) :- heads(h, 2)";
        add("a full group is cleared", collecting("!full(k)", counted), collecting("!full(v)", counted));
        add("the key is coarser than the group", collecting("!full(k)", fine + "full(k) :- ready(k, _)"),
            collecting("!put(k, _)", fine + "full(k) :- ready(k, _)"));
        add("a part of a group that is cleared leaves a smaller count", collecting("!full(k)", counted),
            collecting("!top(k, v)",
                       "heads(k, count<v>) :- held(k, v)\nfull(k) :- heads(k, n), n >= 2\n"
                       "top(k, max<v>) :- held(k, v), full(k)"));
        add("the key is a hash", collecting("hash(k, h), !full(h)", hashed),
            collecting("hash(v, h), !full(h)", hashed));
        add("a count may fall below its threshold",
            collecting("!full(k), !put(v, k)", "heads(k, count<v>) :- held(k, v)\nfull(k) :- heads(k, n), n >= 2"),
            collecting("!full(k), !put(v, k)", counted));
        add("a maximum", merging("v", "max<v>"), merging("v + 1", "max<v>"));
        add("a minimum", merging("v", "min<v>"), merging("v", "count<v>"));
        add("a choice", merging("v", "choose<v>"), merging("v / 2", "choose<v>"));
        add("a maximum of pairs", "offers((k, v)) :- put(k, v)\noffers(p) :- cell(p)\ncell(max<p>) :+ offers(p)",
            "offers((k, v)) :- put(k, v)\noffers((v, k)) :- cell((k, v))\ncell(max<p>) :+ offers(p)");
        add("a cursor catches up", following("k", "a + 1"), following("k - 1", "a + 1"));
        add("a cursor skips what is done", following("k", "a + 1"), following("k", "a"));
        const std::string kept = "kept(k) :- put(k, _)\n.persist kept\nout@c(k) :~ kept(k), !told(k), client(c)\n";
        add("news is told once", kept + "told(k) :+ kept(k)", kept + "told(k) :+ kept(k), !told(k)");
        const std::string queue =
            "queue(k) :- put(k, _)\nqueue(k) :+ queue(k), !next(k)\nout@c(k) :~ next(k), client(c)\n";
        add("a queue is emptied at once", queue + "next(k) :- queue(k), seat(k)", queue + "next(min<k>) :- queue(k)");
        add("positions shift", queue + "place(k, index<>) :- queue(k)\nnext(k) :- place(k, _)",
            queue + "place(k, index<>) :- queue(k)\nnext(k) :- place(k, 0)");
    }

    void inductionTellsTwinsApart() {
        QFETCH(const QString, idle);
        QFETCH(const QString, restless);
        const ProgramPtr program = hubWith(idle.toStdString());
        const Analyses analyses(program);
        QVERIFY(!shapeOf(analyses).nonQuiescentRules().empty());
        QVERIFY(isStateMachine(program));
        QVERIFY(!isStateMachine(hubWith(restless.toStdString())));
        Dice dice(0);
        COMPARE_TEXT(contradictionIn(program, dice), "");
    }

    /// The cursor moves, and the end of the log is state that the staying half works out.
    void stateFromAnAggregateHasOneFact() {
        const auto holdsWith = [](const std::string& last) {
            const ProgramPtr program = hubWith("row(k) :- put(k, _)\n.persist row\n" + last + R"(
from(0) :- put(_, 0)
from(i) :- sent(i)
first(min<i>) :- from(i)
sent(end) :+ first(_), last(end)
out@c(i) :~ first(before), last(end), range(before + 1, end + 1, i), client(c))");
            const Step step = recipeOf("decouple hub into b using state-machine: from first sent out").front();
            return applyStep(Variant(program), step).variant.has_value();
        };
        QVERIFY(holdsWith("last(max<k>) :- row(k)"));
        QVERIFY(!holdsWith("last(k) :- row(k)"));
    }

    void realTicksBearTheProofsOut() {
        int proved = 0;
        int refused = 0;
        for (std::uint64_t seed = 0; seed < scaled(100); ++seed) {
            Dice dice(seed);
            const std::string text = toString(randomFeedback(seed, dice));
            const ProgramPtr program = load(text);
            const std::string contradiction = contradictionIn(program, dice);
            QVERIFY2(contradiction.empty(), fmt::format("Without input, {}:\n{}", contradiction, text).c_str());
            ++(isStateMachine(program) ? proved : refused);
        }
        QVERIFY(proved > 20);
        QVERIFY(refused > 20);
    }
};

const Suite<IdlenessTest> suite("idleness_test");

}  // namespace perdix::test::idleness_test

#include "idleness_test.moc"
