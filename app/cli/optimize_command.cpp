#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "app/cli/memory_guard.h"
#include "app/cli/real_run.h"
#include "app/server/interruption.h"
#include "core/optimize/profiling.h"
#include "core/optimize/search.h"

namespace perdix::cli {
namespace {

using Json = nlohmann::ordered_json;

struct OptimizeOptions {
    ProgramOptions program;
    optimize::MachineBudget budget;
    LaunchSettings launch;
    std::string output;
    bool json = false;
};

/// Each step under its reason, and what it assumes.
std::string recipeOf(const optimize::Plan& plan) {
    const Recipe& steps = plan.variant.steps();
    const std::size_t given = steps.size() - plan.reasons.size();
    std::string text = fmt::format("# Predicted: {} the original's peak throughput, on {}.\n",
                                   formatSpeedup(plan.prediction.speedup), counted(plan.prediction.nodes(), "node"));
    for (std::size_t index = 0; index < steps.size(); ++index) {
        text += '\n';
        if (index >= given) text += fmt::format("# {}\n", plan.reasons[index - given]);
        for (const Assumption& assumption : plan.variant.assumptions()[index])
            text += fmt::format("# Assumes that {}.\n", assumption.claim);
        for (const Caution& caution : plan.variant.cautions()[index]) text += fmt::format("# {}\n", caution.text);
        text += printRecipe({steps[index]});
    }
    return text;
}

Json jsonOf(const optimize::Plan& plan) {
    Json json{{"steps", Json::array()},
              {"nodes", plan.prediction.nodes()},
              {"predicted_speedup", plan.prediction.speedup},
              {"predicted_throughput", plan.prediction.throughput},
              {"simulated", plan.isChecked},
              {"added_hops", plan.prediction.addedHops},
              {"bottleneck", plan.prediction.bottleneck().node},
              {"reasons", plan.reasons}};
    for (const Step& step : plan.variant.steps()) json["steps"].push_back(toString(step));
    for (const optimize::PredictedLoad& load : plan.prediction.loads)
        json["seconds_per_command"][load.node] = load.time.count();
    return json;
}

Json jsonOf(const optimize::Optimization& found, const optimize::CostModel& model) {
    Json json = jsonOf(found.plans.back());
    const optimize::Prices& prices = model.observations().prices;
    json["verdict"] = found.verdict;
    json["caveats"] = optimize::caveats(found.plans.back(), found, model);
    json["cpu_share"] = 1;
    const auto passingOn = [&](double bytes) { return (prices.decoding(bytes, 1) + prices.encoding(bytes)).count(); };
    json["unit_seconds"] = {{"message", passingOn(0)},
                            {"byte", passingOn(1) - passingOn(0)},
                            {"write", prices.write().count()},
                            {"log_flush", prices.flush().count()}};
    for (const optimize::Plan& plan : found.plans) json["plans"].push_back(jsonOf(plan));
    return json;
}

void printPlans(const optimize::Optimization& found, const optimize::CostModel& model) {
    constexpr std::string_view row = "{:>5}  {:>9}  {:>10}  {:>10}  {}\n";
    fmt::print(row, "nodes", "speed-up", "commands/s", "added hops", "bottleneck");
    for (const optimize::Plan& plan : found.plans) {
        const optimize::Prediction& predicted = plan.prediction;
        fmt::print(row, predicted.nodes(), formatSpeedup(predicted.speedup), formatThroughput(predicted.throughput),
                   predicted.addedHops, predicted.bottleneck().node);
    }
    fmt::print("{} `perdix compare` measures a recipe.\n\n{}\n", optimize::basisOfPredictions, found.verdict);
    for (const std::string& caution : optimize::caveats(found.plans.back(), found, model))
        fmt::print("Caution: {}\n", caution);
}

RunResult<std::optional<optimize::CostModel>> profileOf(const Variant& original, const LaunchSettings& launch) {
    const server::Interruption interruption;
    fmt::print(stderr, "Profiling the program on {}\n", counted(original.expanded()->nodeCount(), "simulated node"));
    return optimize::profile(original.expanded(), launch, interruption.token());
}

/// No process runs, so Ctrl-C may end the process wherever the search is.
optimize::Optimization searchPlans(const optimize::CostModel& model, const Variant& start,
                                   const optimize::MachineBudget& budget) {
    const MemoryGuard guard(start.folded().limits, "searching for a recipe");
    fmt::print(stderr, "Searching for recipes, and simulating the best\n");
    return optimize::findPlans(model, start, budget);
}

ExitStatus findRecipe(OptimizeOptions& options) {
    const Variant original = loadOriginal(options.program);
    const Variant start = applySteps(original, options.program);
    if (Diagnostics errors = optimize::checkBudget(options.budget, start); !errors.empty())
        throw CommandFailure{ExitStatus::BadInput, std::move(errors)};

    const RunResult<std::optional<optimize::CostModel>> profiled = profileOf(original, options.launch);
    const ExitStatus status = conclude(profiled.status, profiled.diagnostics);
    if (!profiled.found) return status;
    const optimize::Optimization found = searchPlans(*profiled.found, start, options.budget);

    const optimize::Plan& best = found.plans.back();
    if (options.json) {
        printJson(jsonOf(found, *profiled.found));
    } else {
        printPlans(found, *profiled.found);
    }
    if (!options.output.empty()) {
        writeResult(options.output, recipeOf(best));
    } else if (!options.json && !best.variant.steps().empty()) {
        fmt::print("\n{}", recipeOf(best));
    }
    return ExitStatus::Yes;
}

}  // namespace

Command addOptimizeCommand(CLI::App& app) {
    const auto options = std::make_shared<OptimizeOptions>();
    CLI::App* parser =
        addProgramCommand(app, "optimize", "Profile the program, and find the best recipe for some machines",
                          "samples/voting.ded --machines 16 -o found.recipe", options->program);
    parser->add_option("--machines", options->budget.nodes, "The most nodes to use")
        ->type_name("N")
        ->transform(wholeNumber(1))
        ->required();
    parser
        ->add_option_function<int>(
            "--max-added-hops", [options](int hops) { options->budget.addedHops = hops; },
            "How many more messages may lie on the way from a command to its reply (default: any)")
        ->type_name("N")
        ->transform(wholeNumber(0));
    parser->add_option("-o,--output", options->output, "Write the recipe there")
        ->type_name("RECIPE")
        ->check(outputFile());
    addLaunchOptions(*parser, options->launch);
    addJsonFlag(*parser, options->json);
    return {parser, [options] { return findRecipe(*options); }};
}

}  // namespace perdix::cli
