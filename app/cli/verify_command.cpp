#include <fmt/format.h>
#include <fmt/ranges.h>
#include <unistd.h>

#include <nlohmann/json.hpp>

#include "app/cli/lockstep_commands.h"
#include "app/cli/run_verdicts.h"
#include "app/cli/simulation_options.h"
#include "core/language/files.h"
#include "core/simulate/schedule.h"
#include "core/verify/verify.h"

namespace perdix::cli {
namespace {

struct VerifyCommandOptions {
    ProgramOptions program;
    std::string other;
    VerifyOptions search;
    double seconds = search.maxTime.count();
    /// Without it, the limit on states holds.
    std::optional<std::size_t> states;
    std::string from;
    std::string saveTo;
    bool json = false;
};

std::string_view nameOf(Verdict verdict) {
    return verdict == Verdict::Equivalent ? "equivalent" : verdict == Verdict::Different ? "different" : "undecided";
}

std::string_view nameOf(Flaw flaw) {
    switch (flaw) {
    case Flaw::NewHistory: return "history";
    case Flaw::NewOutcome: return "outcome";
    case Flaw::BrokenProperty: return "never";
    case Flaw::Failure: return "failure";
    case Flaw::LateLog: return "log";
    case Flaw::Livelock: return "livelock";
    case Flaw::Unreached: return "sometimes";
    case Flaw::Starvation: break;
    }
    return "starvation";
}

std::string_view nameOf(Side side) {
    return side == Side::Original ? "original" : "other";
}

std::string_view nameOf(PropertyStatus status) {
    return status == PropertyStatus::Held ? "held" : status == PropertyStatus::Broken ? "broken" : "undecided";
}

std::string_view nameOf(UnexercisedKind kind) {
    switch (kind) {
    case UnexercisedKind::Input: return "input";
    case UnexercisedKind::Output: return "output";
    case UnexercisedKind::Rule: return "rule";
    case UnexercisedKind::Timeout: return "timeout";
    case UnexercisedKind::Property: return "property";
    case UnexercisedKind::Log: break;
    }
    return "log";
}

std::string_view nameOf(ReductionKind kind) {
    switch (kind) {
    case ReductionKind::Symmetry: return "symmetry";
    case ReductionKind::OneByOne: return "one_by_one";
    case ReductionKind::NoEffect: return "no_effect";
    case ReductionKind::AlikeMessages: return "alike_messages";
    case ReductionKind::Subsumption: return "subsumption";
    case ReductionKind::PartialOrder: return "partial_order";
    case ReductionKind::Postponing: break;
    }
    return "postponing";
}

std::vector<std::string> historyOf(const Verification& result) {
    std::vector<std::string> lines;
    if (!result.counterexample) return lines;
    for (const HistoryEntry& entry : result.counterexample->history) lines.push_back(toString(entry));
    return lines;
}

nlohmann::ordered_json jsonOf(const CheckedProperty& property) {
    nlohmann::ordered_json json = {
        {"name", property.name}, {"verdict", nameOf(property.status)}, {"kind", cli::nameOf(property.kind)}};
    if (property.inOriginal) json["original"] = nameOf(*property.inOriginal);
    if (property.inOther) json["other"] = nameOf(*property.inOther);
    if (!property.reason.empty()) json["reason"] = property.reason;
    return withPlace(std::move(json), property.range);
}

nlohmann::ordered_json jsonOf(const Unexercised& gap) {
    return withPlace({{"kind", nameOf(gap.kind)}, {"program", nameOf(gap.side)}, {"text", gap.explanation}}, gap.range);
}

nlohmann::ordered_json jsonOf(const UsedReduction& reduction) {
    return {{"kind", nameOf(reduction.kind)}, {"text", reduction.explanation}};
}

std::vector<std::string> missingIn(const Counterexample& found) {
    std::vector<std::string> missing;
    if (!found.match) return missing;
    for (const language::FactPattern& pattern : found.match->absent) missing.push_back(toString(pattern));
    return missing;
}

nlohmann::ordered_json jsonOf(const Counterexample& found) {
    return withPlace({{"flaw", nameOf(found.flaw)},
                      {"program", nameOf(found.side)},
                      {"text", found.explanation},
                      {"faults", found.faults},
                      {"missing", missingIn(found)},
                      {"schedule", simulate::printSchedule(*found.trace)}},
                     found.range);
}

template <class Item>
nlohmann::ordered_json jsonOf(const std::vector<Item>& items) {
    nlohmann::ordered_json list = nlohmann::ordered_json::array();
    for (const Item& item : items) list.push_back(jsonOf(item));
    return list;
}

void printAsJson(const Verification& result) {
    nlohmann::ordered_json json = {{"verdict", nameOf(result.verdict)},
                                   {"states", result.states},
                                   {"history", historyOf(result)},
                                   {"summary", result.summary},
                                   {"unexercised", jsonOf(result.unexercised)},
                                   {"properties", jsonOf(result.properties)},
                                   {"bounds", result.bounds},
                                   {"random_schedules", result.randomSchedules},
                                   {"reductions", jsonOf(result.reductions)}};
    if (const std::optional<Counterexample>& found = result.counterexample) {
        json["flaw"] = nameOf(found->flaw);
        json["program"] = nameOf(found->side);
        if (found->flaw == Flaw::Failure) json["only_in_other"] = found->onlyInOther;
        json["faults"] = found->faults;
        json["missing"] = missingIn(*found);
        json["shortest"] = found->shortest;
        json["schedule"] = simulate::printSchedule(*found->trace);
        json["further_flaws"] = jsonOf(result.furtherCounterexamples);
    }
    printJson(json);
}

/// "file:line: ", or nothing.
std::string placeOf(const SourceRange& range) {
    return range.known() ? fmt::format("{}:{}: ", range.file->path.string(), range.start().line) : "";
}

void printUnexercised(const std::vector<Unexercised>& gaps) {
    if (!gaps.empty()) fmt::print("\nNot put to the test:\n");
    for (const Unexercised& gap : gaps) fmt::print("  {}{}\n", placeOf(gap.range), gap.explanation);
}

void printProperties(const std::vector<CheckedProperty>& properties) {
    if (!properties.empty()) fmt::print("\nProperties:\n");
    for (const CheckedProperty& property : properties) {
        fmt::print("  {:<9}  {}{}\n", nameOf(property.status), placeOf(property.range), property.name);
        const std::string_view where = property.status != PropertyStatus::Broken || !property.inOther ? ""
                                       : property.inOriginal != PropertyStatus::Broken ? "in the other program, "
                                       : property.inOther != PropertyStatus::Broken    ? "in the original, "
                                                                                       : "in both programs, ";
        if (!property.reason.empty()) fmt::print("  {:<9}  {}{}\n", "", where, property.reason);
    }
}

void printCounterexample(const Verification& result) {
    const Counterexample& found = *result.counterexample;
    if (found.flaw != Flaw::Unreached) {
        if (!found.history.empty()) fmt::print("\nThe client's history:\n  {}\n", fmt::join(historyOf(result), "\n  "));
        fmt::print("\n{} of the {} program:\n", found.shortest ? "A shortest schedule" : "A schedule",
                   nameOf(found.side));
        for (std::size_t index = 0; index < found.trace->events.size(); ++index) {
            fmt::print("  {}{}\n", simulate::describeEvent(*found.trace, index),
                       simulate::isFault(found.trace->events[index]) ? "    # a fault" : "");
        }
    }
    if (const std::string trees = found.match ? whyMissing(*found.match, found.trace) : ""; !trees.empty())
        fmt::print("\n{}:\n{}", found.flaw == Flaw::Unreached ? "What one run lacks" : "What is missing, and why",
                   trees);
    for (const Counterexample& further : result.furtherCounterexamples) {
        if (further.flaw != Flaw::BrokenProperty && further.flaw != Flaw::Unreached)
            fmt::print("\nAlso, in a run of the {} program, {}.\n", nameOf(further.side), further.explanation);
    }
}

void printAsText(const Verification& result) {
    fmt::print("{}\n", result.summary);
    printUnexercised(result.unexercised);
    if (result.counterexample) printCounterexample(result);
    printProperties(result.properties);
    fmt::print("\nExplored {}{}.\n  {}\n", counted(result.states, "state"),
               result.randomSchedules > 0 ? " and " + counted(result.randomSchedules, "random schedule") : "",
               fmt::join(result.bounds, "\n  "));
    if (!result.reductions.empty()) fmt::print("\nSchedules that others stand for were left out:\n");
    for (const UsedReduction& reduction : result.reductions) fmt::print("  {}\n", reduction.explanation);
}

void printProgress(const VerifyProgress& progress) {
    fmt::print(stderr, "\r\033[K{} states, {} random schedules, {} of {} rules fired", progress.states,
               progress.randomSchedules, progress.rules.done, progress.rules.all);
}

ExitStatus run(const VerifyCommandOptions& options) {
    const std::vector<ProgramPtr> loaded = loadWithOthers(
        options.program, options.other.empty() ? std::vector<std::string>() : std::vector{options.other});
    const Variant original(loaded.front());
    const ProgramPtr other = loaded.size() > 1 ? loaded.back() : nullptr;
    const Variant stepped = applySteps(original, options.program);
    ProgramPtr first = original.expanded();
    ProgramPtr second = stepped.steps().empty() ? nullptr : stepped.expanded();
    if (other) {
        first = stepped.expanded();
        second = other;
    } else if (second && !options.from.empty()) {
        // A schedule is a run of one program, so there is nothing to compare it with.
        first = std::exchange(second, nullptr);
    }
    VerifyOptions search = options.search;
    search.maxStates = options.states.value_or(first->limits.sizeOf(Limit::States));
    search.maxTime = std::chrono::duration<double>(options.seconds);
    if (!options.from.empty()) {
        search.prefix = std::make_shared<const Trace>(
            valueOf(simulate::replaySchedule(first, valueOf(language::readSource(options.from)), search.simulation))
                .trace());
    }
    const bool showsProgress = isatty(STDERR_FILENO) != 0;
    if (showsProgress) search.onCoverage = printProgress;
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
        app, "verify", "Check on every schedule that steps or another program keep the behaviour, and the properties",
        "samples/voting.ded --recipe samples/voting.recipe", options->program);
    parser->add_option("OTHER", options->other, "The program to compare with; without it, FILE after its steps");
    addForceFlag(*parser, options->program);
    addNetworkOptions(*parser, search.simulation, search.faults);
    addTimerFiringsOption(*parser, search.timerFirings, search.firingsByTimer);
    parser->add_option("--from", options->from, "Check the properties only on the runs that go on from this schedule")
        ->type_name("SCHEDULE")
        ->excludes("OTHER");
    parser->add_flag("--random", search.onlyRandom,
                     "Try only guided random schedules, which can find a flaw but prove nothing");
    parser->add_option("--states", options->states, "Give up after this many states")
        ->transform(wholeNumber(1, std::numeric_limits<std::size_t>::max()))
        ->default_str(std::to_string(search.maxStates));
    parser->add_option("--seconds", options->seconds, "Give up after this long in all")
        ->transform(decimalNumber(0.001, 1e7))
        ->capture_default_str();
    parser->add_flag_callback(
        "--no-reduction", [&search] { search.reduce = false; }, "Explore even the schedules that others stand for");
    parser->add_option("--save-schedule", options->saveTo, "Write a counterexample's schedule to this file")
        ->type_name("OUT")
        ->check(outputFile());
    addJsonFlag(*parser, options->json);
    return {parser, [options, rounds = addLockstepOptions(*parser)] {
                if (!rounds->end) return run(*options);
                return verifyInLockstep(
                    *rounds, {options->program.file, options->search.faults.crashes, options->saveTo, options->json},
                    options->seconds);
            }};
}

}  // namespace perdix::cli
