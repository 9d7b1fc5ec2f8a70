// usage: optimize_benchmark PROGRAM.ded BUDGET,BUDGET… [CLIENTS,CLIENTS…]
// Sets predicted speed-ups beside measured ones, for the recipe found at each budget and for PROGRAM.recipe. All are
// measured in one comparison. Without numbers of clients it sweeps.
#include <fmt/format.h>

#include <sstream>

#include "core/language/files.h"
#include "core/measure/repeats.h"
#include "core/optimize/profiling.h"
#include "core/optimize/search.h"
#include "tests/support/programs.h"

using namespace perdix;
using namespace perdix::language;
using namespace perdix::measure;
using namespace perdix::optimize;

namespace {

struct Candidacy {
    std::string title;
    Variant variant;
};

std::vector<int> numbersIn(const std::string& list) {
    std::vector<int> numbers;
    std::istringstream items(list);
    for (std::string item; std::getline(items, item, ',');) numbers.push_back(std::stoi(item));
    return numbers;
}

void measureRecipes(std::filesystem::path path, const std::vector<int>& budgets, const std::vector<int>& clients) {
    const ProgramPtr original = test::loadFile(path);
    const BenchmarkSettings settings{.launch = {PERDIX_BINARY}, .clients = clients};
    const RunResult<std::optional<CostModel>> profiled = profile(original, settings.launch);
    if (!profiled.found) throw std::runtime_error(render(profiled.diagnostics));
    const CostModel& model = *profiled.found;

    std::vector<Candidacy> all{{"original", Variant(original)}};
    if (const auto recipe = readSource(path.replace_extension(".recipe")).value)
        all.push_back({"its recipe", test::rewritten(original, (*recipe)->text)});
    for (const int budget : budgets) {
        const Instant start = Clock::now();
        const Variant found = findPlans(model, Variant(original), {budget}).plans.back().variant;
        all.push_back({fmt::format("budget {}, {:.1f} s", budget, Seconds(Clock::now() - start).count()), found});
        fmt::print(stderr, "# {}\n{}", all.back().title, printRecipe(found.steps()));
    }

    // Two budgets may give one recipe, which is then measured once.
    std::map<std::string, std::size_t> places;
    std::vector<ProgramPtr> programs;
    for (const auto& [title, variant] : all) {
        if (places.try_emplace(printRecipe(variant.steps()), programs.size()).second)
            programs.push_back(variant.expanded());
    }
    const RunResult<std::vector<Measurement>> run = compareAll(programs, settings);
    if (run.status != RunStatus::Finished) throw std::runtime_error(render(run.diagnostics));
    for (const auto& [title, variant] : all) {
        const Prediction predicted = model.predict(variant);
        const Measurement& measured = run.found[places.at(printRecipe(variant.steps()))];
        const Gain gain = *gainOver(run.found.front(), measured);
        fmt::print("{:<18} {:>3} nodes, predicted {} ({}), measured {} ({}; {}; {}), off by {:+.0f}%\n", title,
                   predicted.nodes(), formatSpeedup(predicted.speedup), predicted.bottleneck().node,
                   formatSpeedup(gain.ratio), describeSpread(gain), describeBusiestNode(measured),
                   describeClients(measured.peak()->clients), 100 * (predicted.speedup / gain.ratio - 1));
    }
}

}  // namespace

int main(int argc, char** argv) {
    try {
        if (argc < 3)
            throw std::runtime_error("usage: optimize_benchmark PROGRAM.ded BUDGET,BUDGET… [CLIENTS,CLIENTS…]\n");
        measureRecipes(argv[1], numbersIn(argv[2]), numbersIn(argc > 3 ? argv[3] : ""));
    } catch (const std::exception& error) {
        std::fputs(error.what(), stderr);
        return 1;
    }
}
