// A second opinion on the meaning of one tick.
#include <QProcess>
#include <sstream>

#include "core/simulate/simulation.h"
#include "tests/random/logic_programs.h"
#include "tests/support/checks.h"
#include "tests/support/programs.h"
#include "tests/support/suite.h"

namespace perdix::test::clingo_test {

using namespace simulate;

namespace {

/// Facts as clingo spells them, without spaces.
using Model = std::set<std::string>;

Model modelByClingo(const std::string& asp) {
    QProcess clingo;
    clingo.start("clingo", {"--verbose=0", "--warn=none", "--models=0"});
    if (!clingo.waitForStarted(-1)) throw std::runtime_error("clingo is missing; Debian has it in the package gringo");
    clingo.write(QByteArray::fromStdString(asp));
    clingo.closeWriteChannel();
    clingo.waitForFinished(-1);
    const QByteArrayList lines = clingo.readAllStandardOutput().trimmed().split('\n');
    if (lines.size() != 2 || lines.back() != "SATISFIABLE")
        throw std::runtime_error("not one model:\n" + clingo.readAllStandardError().toStdString() + asp);
    std::istringstream atoms(lines.front().toStdString());
    return {std::istream_iterator<std::string>(atoms), {}};
}

Model modelByEngine(const std::string& dedalus) {
    Simulation simulation(load(dedalus), {.pacing = Pacing::AnyTick});
    const NodeId node = *simulation.executable().deployment().find({"node", 0});
    while (!simulation.unsent().empty()) simulation.apply(SendEvent{node, *simulation.unsent().front().pattern.fact()});
    simulation.apply(TickEvent{node, {simulation.inFlight().begin(), simulation.inFlight().end()}, {}});
    std::vector<Fact> facts = simulation.trace().nodes[node].factsAt(0);
    for (const MessageId id : simulation.inFlight()) facts.push_back(simulation.trace().labelOf(id));
    simulation.apply(TickEvent{node, {}, {}});
    std::ranges::copy(simulation.trace().nodes[node].factsAt(1, "later"), std::back_inserter(facts));
    Model model;
    for (const Fact& fact : facts) {
        std::string text = toString(fact);
        std::erase(text, ' ');
        model.insert(std::move(text));
    }
    return model;
}

}  // namespace

class ClingoTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void oneTickGivesClingosModel() {
        std::size_t derived = 0;
        for (std::uint64_t seed = 0; seed < 300; ++seed) {
            Dice dice(seed);
            const LogicProgram program = randomLogicProgram(dice);
            const Model ours = modelByEngine(program.dedalus);
            const Model theirs = modelByClingo(program.asp);
            std::string disputed;
            for (const std::string& fact : ours) disputed += theirs.contains(fact) ? "" : " +" + fact;
            for (const std::string& fact : theirs) disputed += ours.contains(fact) ? "" : " -" + fact;
            QVERIFY2(disputed.empty(), (disputed + "\n" + program.dedalus).c_str());
            derived += static_cast<std::size_t>(std::ranges::count_if(ours, [](const std::string& fact) {
                return !fact.starts_with("edge") && !fact.starts_with("mark") && !fact.starts_with("row");
            }));
        }
        QVERIFY2(derived > 5000, std::to_string(derived).c_str());
    }
};

const Suite<ClingoTest> suite("clingo_test");

}  // namespace perdix::test::clingo_test

#include "clingo_test.moc"
