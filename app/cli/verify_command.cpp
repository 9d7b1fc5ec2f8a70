#include <fmt/format.h>
#include <fmt/ranges.h>
#include <unistd.h>

#include <nlohmann/json.hpp>

#include "app/cli/simulation_options.h"
#include "core/language/load.h"
#include "core/simulate/schedule.h"
#include "core/verify/verify.h"

namespace perdix::cli {
namespace {

struct VerifyCommandOptions {
    ProgramOptions program;
    std::string other;
    VerifyOptions search;
    /// The search covers any number of them; see `Verification::bounds`.
    simulate::Faults faults;
    double seconds = search.maxTime.count();
    /// Without it, the limit on states holds.
    std::optional<std::size_t> states;
    std::string saveTo;
    bool json = false;
};

std::string_view nameOf(Verdict verdict) {
    return verdict == Verdict::Equivalent ? "equivalent" : verdict == Verdict::Different ? "different" : "undecided";
}

std::string_view nameOf(Flaw flaw) {
    return flaw == Flaw::NewHistory ? "history" : flaw == Flaw::NewOutcome ? "outcome" : "never";
}

std::vector<std::string> historyOf(const Verification& result) {
    std::vector<std::string> lines;
    if (!result.counterexample) return lines;
    for (const HistoryEntry& entry : result.counterexample->history) lines.push_back(toString(entry));
    return lines;
}

void printAsJson(const Verification& result) {
    nlohmann::ordered_json json = {{"verdict", nameOf(result.verdict)}, {"states", result.states},
                                   {"history", historyOf(result)},      {"summary", result.summary},
                                   {"bounds", result.bounds},           {"random_schedules", result.randomSchedules}};
    if (const std::optional<Counterexample>& found = result.counterexample) {
        json["flaw"] = nameOf(found->flaw);
        json["program"] = found->side == Side::Original ? "original" : "other";
        json["shortest"] = found->shortest;
        json["schedule"] = simulate::printSchedule(*found->trace);
    }
    printJson(json);
}

void printAsText(const Verification& result) {
    fmt::print("{}\n", result.summary);
    if (const std::optional<Counterexample>& found = result.counterexample) {
        if (!found->history.empty())
            fmt::print("\nThe client's history:\n  {}\n", fmt::join(historyOf(result), "\n  "));
        fmt::print("\n{} of the {} program:\n", found->shortest ? "A shortest schedule" : "A schedule",
                   found->side == Side::Original ? "original" : "other");
        for (std::size_t index = 0; index < found->trace->events.size(); ++index)
            fmt::print("  {}\n", simulate::describeEvent(*found->trace, index));
    }
    fmt::print("\nExplored {}.\n  {}\n", counted(result.states, "state"), fmt::join(result.bounds, "\n  "));
}

ExitStatus run(const VerifyCommandOptions& options) {
    const Variant original = loadOriginal(options.program);
    const Variant stepped = applySteps(original, options.program);
    ProgramPtr first = original.expanded();
    ProgramPtr second = stepped.steps().empty() ? nullptr : stepped.expanded();
    if (!options.other.empty()) {
        first = stepped.expanded();
        second = valueOf(loadProgramFile(options.other));
    }
    VerifyOptions search = options.search;
    search.maxStates = options.states.value_or(first->limits.sizeOf(Limit::States));
    search.maxTime = std::chrono::duration<double>(options.seconds);
    const bool showsProgress = isatty(STDERR_FILENO) != 0;
    if (showsProgress) search.onProgress = [](std::size_t states) { fmt::print(stderr, "\r\033[K{} states", states); };
    Outcome<Verification> outcome = verify(first, second, search);
    if (showsProgress) fmt::print(stderr, "\r\033[K");
    const Verification result = valueOf(std::move(outcome));
    report(result.warnings);
    options.json ? printAsJson(result) : printAsText(result);
    if (result.counterexample && !options.saveTo.empty())
        writeResult(options.saveTo, simulate::printSchedule(*result.counterexample->trace));
    return result.verdict == Verdict::Equivalent  ? ExitStatus::Yes
           : result.verdict == Verdict::Different ? ExitStatus::No
                                                  : ExitStatus::Undecided;
}

}  // namespace

Command addVerifyCommand(CLI::App& app) {
    const auto options = std::make_shared<VerifyCommandOptions>();
    VerifyOptions& search = options->search;
    CLI::App* parser = addProgramCommand(
        app, "verify", "Check on every schedule that steps or another program keep the behaviour, and any `.never`",
        "samples/voting.ded --recipe samples/voting.recipe", options->program);
    parser->add_option("OTHER", options->other, "The program to compare with; without it, FILE after its steps");
    addForceFlag(*parser, options->program);
    addNetworkOptions(*parser, search.simulation, options->faults);
    parser->add_option("--timer-firings", search.timerFirings, "How often each timer may fire")
        ->transform(wholeNumber(0, 100))
        ->capture_default_str();
    parser->add_option("--states", options->states, "Give up after this many states")
        ->transform(wholeNumber(1, std::numeric_limits<std::size_t>::max()))
        ->default_str(std::to_string(search.maxStates));
    parser->add_option("--seconds", options->seconds, "Give up after this long")
        ->transform(decimalNumber(0.001, 1e7))
        ->capture_default_str();
    parser->add_flag_callback(
        "--no-reduction", [&search] { search.reduce = false; }, "Explore even the schedules that others stand for");
    parser->add_option("--save-schedule", options->saveTo, "Write a counterexample's schedule to this file")
        ->type_name("OUT")
        ->check(outputFile());
    addJsonFlag(*parser, options->json);
    return {parser, [options] { return run(*options); }};
}

}  // namespace perdix::cli
