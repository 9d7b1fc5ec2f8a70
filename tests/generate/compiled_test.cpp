// Compiled nodes against interpreted ones, turn by turn. A few programs run here, in one compilation.
// PERDIX_TRIALS=2000 tries so many random programs, from PERDIX_SEED on. PERDIX_PROGRAMS=all adds every case and
// sample, and PERDIX_PROGRAMS=FOLDER the programs there in place of the usual ones.
#include <fmt/format.h>

#include <ranges>

#include "core/language/files.h"
#include "core/language/printer.h"
#include "tests/generate/twins.h"
#include "tests/random/changing_programs.h"
#include "tests/random/keyed_programs.h"
#include "tests/random/logic_programs.h"
#include "tests/random/peer_protocols.h"
#include "tests/random/protocols.h"
#include "tests/random/routed_programs.h"
#include "tests/support/programs.h"
#include "tests/support/suite.h"

namespace perdix::test::compiled_test {
namespace {

/// More would take the compiler too much memory.
constexpr std::size_t programsInModule = 40;

std::string randomProgram(std::size_t seed) {
    constexpr std::size_t kinds = 8;
    Dice dice(seed);
    switch (seed % kinds) {
    case 0: return randomChangingProgram(dice);
    case 1: return randomLogicProgram(dice).dedalus;
    case 2: return toString(randomProtocol(dice));
    case 3: return toString(randomRecovery(seed / kinds, dice));
    case 4: return dice.percent(50) ? randomPeerProtocol(dice).text() : toString(randomFeedback(seed / kinds, dice));
    case 5: return dice.percent(30) ? randomRoutedProgram(dice) : randomKeyedProgram(dice);
    default: return randomKeyedProgram(dice);
    }
}

std::string programWithRoutes(std::size_t seed) {
    Dice dice(seed);
    return randomRoutedProgram(dice);
}

int trialsOr(int usual) {
    return qEnvironmentVariableIsSet("PERDIX_TRIALS") ? qEnvironmentVariableIntValue("PERDIX_TRIALS") : usual;
}

std::vector<std::filesystem::path> chosenPrograms() {
    const std::string choice = qEnvironmentVariable("PERDIX_PROGRAMS").toStdString();
    const bool isFolder = !choice.empty() && choice != "all";
    std::set<std::filesystem::path> paths;
    for (const auto& entry : std::filesystem::directory_iterator(isFolder ? std::filesystem::path(choice)
                                                                          : sourcePath("tests/generate/programs"))) {
        if (entry.path().extension() == ".ded") paths.insert(entry.path());
    }
    if (choice == "all") std::ranges::copy(allPrograms(), std::inserter(paths, paths.end()));
    if (!isFolder) paths.insert(sourcePath("samples/two_phase_commit.ded"));
    return {paths.begin(), paths.end()};
}

class Agreement {
public:
    explicit Agreement(bool compiles) : compiles_(compiles) {}

    /// Returns false at the first difference, which it prints.
    bool add(std::string name, const ProgramPtr& program) {
        twins_.push_back(makeTwin(std::move(name), program));
        return !compiles_ || twins_.size() < programsInModule || finish();
    }

    bool addFile(const std::filesystem::path& path) {
        const ProgramPtr program = loadFile(path);
        const std::filesystem::path recipe = std::filesystem::path(path).replace_extension(".recipe");
        return add(path.string(), program) &&
               (!exists(recipe) ||
                add(recipe.string(), rewritten(program, language::readSource(recipe).value.value()->text).expanded()));
    }

    bool addRandom(int trials, std::string (*programOf)(std::size_t)) {
        const int first = qEnvironmentVariableIntValue("PERDIX_SEED");
        return std::ranges::all_of(std::views::iota(first, first + trials),
                                   [&](int seed) { return add(fmt::format("seed {}", seed), load(programOf(seed))); });
    }

    bool finish() {
        if (twins_.empty()) return true;
        if (compiles_) buildTwins(twins_);
        for (const CompiledTwin& twin : std::exchange(twins_, {})) {
            Dice dice(programs++);
            const int turns = 100 + (30 * twin.executable->program().nodeCount());
            const std::string difference = playTwins(twin, dice, turns, counts);
            if (difference.empty()) continue;
            fmt::print("{}\n{}: {}\n", printProgram(twin.executable->program(), Notation::Compact), twin.name,
                       difference);
            return false;
        }
        fmt::print(
            "{} programs agree in {} turns, on {} results. {} messages went along routes, {} to linear handlers, and "
            "{} to shared tables. There were {} restarts and {} failures\n",
            programs, counts.turns, counts.results, counts.routed, counts.linear, counts.keyed, counts.restarts,
            counts.failures);
        std::fflush(stdout);
        return true;
    }

    std::size_t programs = 0;
    TwinCounts counts;

private:
    bool compiles_;
    std::vector<CompiledTwin> twins_;
};

}  // namespace

class CompiledTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void compiledAndInterpretedNodesAgreeInEveryTurn() {
        Agreement agreement(true);
        for (const std::filesystem::path& path : chosenPrograms()) QVERIFY(agreement.addFile(path));
        const int trials = trialsOr(16);
        QVERIFY(agreement.addRandom(trials, randomProgram));
        QVERIFY(agreement.finish());

        if (trials == 0) return;
        const TwinCounts& counts = agreement.counts;
        QVERIFY2(counts.results > counts.turns / 2, "the nodes did too little for a fair test");
        QVERIFY2(counts.linear > counts.turns / 50 && counts.keyed > counts.turns / 50,
                 "too few messages went to handlers");
        QVERIFY2(counts.restarts > 0 && counts.failures > 0, "no node restarted, or none failed");
    }

    void routesAgreeWithTheRulesThatTheyStandFor() {
        Agreement agreement(false);
        for (const std::filesystem::path& path : chosenPrograms()) QVERIFY(agreement.addFile(path));
        QVERIFY(agreement.addRandom(trialsOr(300), programWithRoutes));
        QVERIFY(agreement.finish());
        QVERIFY2(agreement.counts.routed > agreement.counts.turns / 10, "too few messages went along routes");
    }
};

const Suite<CompiledTest> suite("compiled_test");

}  // namespace perdix::test::compiled_test

#include "compiled_test.moc"
