// What must hold of every sample. They are found by listing, so a new one needs no line here.
#include <fmt/format.h>

#include <QRegularExpression>
#include <algorithm>

#include "core/language/files.h"
#include "core/measure/benchmark.h"
#include "core/rewrite/apply.h"
#include "core/verify/verify.h"
#include "tests/random/dice.h"
#include "tests/support/checks.h"
#include "tests/support/programs.h"
#include "tests/support/suite.h"

namespace perdix::test::samples_test {

using namespace language;

namespace {

using Path = std::filesystem::path;

std::vector<Path> filesIn(const std::string& folder, const std::string& extension) {
    std::vector<Path> paths;
    for (const auto& entry : std::filesystem::recursive_directory_iterator(sourcePath(folder))) {
        if (entry.path().extension() == extension) paths.push_back(entry.path());
    }
    std::ranges::sort(paths);
    return paths;
}

std::string textOf(const Path& path) {
    return readSource(path).value.value()->text;
}

/// `a_b.recipe` is for `a_b.ded`, or else for `a.ded`.
Path sampleOf(const Path& recipe) {
    std::string stem = recipe.stem();
    const auto sample = [&] { return recipe.parent_path() / (stem + ".ded"); };
    while (!std::filesystem::exists(sample()) && stem.find('_') != std::string::npos) stem.resize(stem.rfind('_'));
    return sample();
}

/// The sample with other `.send` lines, and with the numbers of instances that the scenario gives.
std::string withScenario(const std::string& sample, const std::string& scenario) {
    QString text = QString::fromStdString(sample);
    text.remove(QRegularExpression(R"(^\.send .*$)", QRegularExpression::MultilineOption));
    for (const QString& line : QString::fromStdString(scenario).split('\n')) {
        if (line.startsWith(".component ")) {
            const QString pattern = "^\\" + line.section(' ', 0, 1) + " \\d+$";
            text.replace(QRegularExpression(pattern, QRegularExpression::MultilineOption), line);
        } else {
            text += line + '\n';
        }
    }
    return text.toStdString();
}

/// The sample as it is, unless its scenario is too large to exhaust: then `scenarios/NAME.*.scenario` stand in for it.
std::map<std::string, std::string> programsToVerify(const Path& sample) {
    std::map<std::string, std::string> texts;
    for (const Path& scenario : filesIn("tests/samples/scenarios", ".scenario")) {
        if (scenario.stem().stem() != sample.stem()) continue;
        texts[scenario.filename()] = withScenario(textOf(sample), textOf(scenario));
    }
    if (texts.empty()) texts["its own scenario"] = textOf(sample);
    return texts;
}

QString quoted(const Path& path) {
    return QString::fromStdString(textOf(path));
}

void addColumns() {
    QTest::addColumn<QString>("program");
    QTest::addColumn<QString>("recipe");
}

void addSamples() {
    for (const Path& sample : filesIn("samples", ".ded"))
        QTest::newRow(sample.filename().c_str()) << quoted(sample) << "";
}

void addRecipes() {
    for (const Path& recipe : filesIn("samples", ".recipe")) {
        QTest::newRow(recipe.filename().c_str()) << quoted(sampleOf(recipe)) << quoted(recipe);
    }
}

ProgramPtr originalOfRow() {
    QFETCH(const QString, program);
    return load(program.toStdString());
}

Variant variantOfRow() {
    QFETCH(const QString, recipe);
    return rewritten(originalOfRow(), recipe.toStdString());
}

Names sentRelationsOf(const CheckedProgram& program) {
    Names names;
    for (const Component& component : program.syntax.components) {
        for (const Rule& rule : component.rules) {
            if (rule.kind == RuleKind::Message) names.insert(rule.head.name);
        }
    }
    return names;
}

}  // namespace

class SamplesTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void checksWithoutWarnings_data() {
        addColumns();
        addSamples();
    }

    void checksWithoutWarnings() {
        QFETCH(const QString, program);
        COMPARE_TEXT(complaintsAbout(program.toStdString()), "");
    }

    void recipeSpreadsTheWork_data() {
        addColumns();
        addRecipes();
    }

    void recipeSpreadsTheWork() { QVERIFY(variantOfRow().expanded()->nodeCount() > originalOfRow()->nodeCount()); }

    void answersItsWorkload_data() {
        addColumns();
        addSamples();
        addRecipes();
    }

    void answersItsWorkload() {
        const ProgramPtr program = variantOfRow().expanded();
        if (!program->syntax.workload) QSKIP("This sample is only for checking.");
        const Path perdix = Path(qgetenv("PERDIX_BIN_DIR").toStdString()) / "perdix";
        const auto result =
            benchmark(program, {.launch = {perdix}, .clients = {8}, .duration = Seconds(0.2), .warmup = Seconds(0)});
        // Answers that come after so short a window count here too.
        QVERIFY2(result.found.points.size() == 1, render(result.diagnostics).c_str());
        QCOMPARE(result.found.points.front().unanswered, 0U);
    }

    void answersThoughItsOwnChannelsLoseMessages_data() { recipeSpreadsTheWork_data(); }

    void answersThoughItsOwnChannelsLoseMessages() {
        const ProgramPtr program = variantOfRow().expanded();
        const Names written = sentRelationsOf(*originalOfRow());
        std::vector<ChannelLoss> losses;
        for (const std::string& channel : sentRelationsOf(*program)) {
            if (!written.contains(channel)) losses.push_back({channel, 0.05});
        }
        if (!program->syntax.workload || losses.empty()) QSKIP("It has no workload, or its steps add no channel.");
        const Path perdix = Path(qgetenv("PERDIX_BIN_DIR").toStdString()) / "perdix";
        const auto result = benchmark(
            program,
            {.launch = {perdix}, .clients = {64}, .duration = Seconds(0.3), .warmup = Seconds(0), .losses = losses});
        QVERIFY2(result.found.points.size() == 1, render(result.diagnostics).c_str());
        QCOMPARE(result.found.points.front().unanswered, 0U);
    }

    void recipeHoldsInAnyOrder_data() { recipeSpreadsTheWork_data(); }

    /// A step must only come after those that make what it names, or that split a rule which it moves.
    void recipeHoldsInAnyOrder() {
        const Variant written = variantOfRow();
        const auto mustPrecede = [](const Step& earlier, const Step& later) {
            const auto* cut = std::get_if<DecoupleStep>(&earlier);
            if (cut) return cut->into.text == componentOf(later).text;
            const auto* split = std::get_if<SplitStep>(&earlier);
            const auto* moving = std::get_if<DecoupleStep>(&later);
            const auto isSplit = [&](const RuleName& rule) { return rule.relation.text == split->rule.relation.text; };
            return split && moving && std::ranges::any_of(moving->rules, isSplit);
        };
        Dice dice(0);
        for (int round = 0; round < 6; ++round) {
            Recipe order;
            for (Recipe rest = written.steps(); !rest.empty();) {
                const auto next = rest.begin() + static_cast<std::ptrdiff_t>(dice.below(rest.size()));
                if (std::any_of(rest.begin(), next, [&](const Step& one) { return mustPrecede(one, *next); })) continue;
                order.push_back(*next);
                rest.erase(next);
            }
            const StepResult result = applyRecipe(Variant(originalOfRow()), order);
            QVERIFY2(result.variant, (printRecipe(order) + render(result.diagnostics)).c_str());
            QCOMPARE(result.variant->expanded()->nodeCount(), written.expanded()->nodeCount());
        }
    }

    void recipeKeepsTheBehaviour_data() {
        addColumns();
        for (const Path& recipe : filesIn("samples", ".recipe")) {
            // Paxos has tests of its own, which take it a component at a time.
            if (recipe.stem().string().find("paxos") != std::string::npos) continue;
            for (const auto& [scenario, text] : programsToVerify(sampleOf(recipe))) {
                QTest::newRow(fmt::format("{} on {}", recipe.filename().string(), scenario).c_str())
                    << QString::fromStdString(text) << quoted(recipe);
            }
        }
    }

    void recipeKeepsTheBehaviour() {
        const ProgramPtr original = originalOfRow();
        QVERIFY2(!outputsOf(original).empty(), "A scenario without outputs would show nothing.");
        const Outcome<Verification> outcome =
            verify(original, variantOfRow().expanded(), {.maxTime = std::chrono::hours(1)});
        QVERIFY2(outcome.value, render(outcome.diagnostics).c_str());
        QVERIFY2(outcome.value->verdict == Verdict::Equivalent, outcome.value->summary.c_str());
    }

    void everyScenarioFileHasItsSample() {
        const std::vector<Path> samples = filesIn("samples", ".ded");
        for (const Path& scenario : filesIn("tests/samples/scenarios", ".scenario")) {
            QVERIFY2(std::ranges::count(samples, scenario.stem().stem(), &Path::stem) == 1, scenario.c_str());
        }
    }

    void theStoreCountsCollisionsAndReportsRaces() {
        const ProgramPtr store = loadFile(sourcePath("samples/kvs.ded"));
        std::string outputs;
        for (std::uint64_t seed = 0; seed < 100; ++seed) outputs += outputsOf(store, seed);
        for (const char* output : {"certified(1, 0, {", "certified(2, 1, {", "inconsistent(2)"}) {
            QVERIFY2(outputs.find(output) != std::string::npos, output);
        }
    }

    void pbftIgnoresAMessageWithAnotherSendersTag() {
        const std::string sample = textOf(sourcePath("samples/pbft.ded"));
        const std::string honest = textOf(sourcePath("tests/samples/scenarios/pbft.backup.scenario"));
        VERIFY_CONTAINS(outputsOf(load(withScenario(sample, honest))), "done(1, \"tea\"");
        for (const char* relation : {"prepare@replica[1]", "commit@replica[1]", "reply@proxy[0]"}) {
            const QString forged = QString::fromStdString(honest).replace(QString(relation) + "(replica[0]",
                                                                          QString(relation) + "(replica[3]");
            COMPARE_TEXT(outputsOf(load(withScenario(sample, forged.toStdString()))), "");
        }
    }
};

const Suite<SamplesTest> suite("samples_test");

}  // namespace perdix::test::samples_test

#include "samples_test.moc"
