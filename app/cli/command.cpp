#include "app/cli/command.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <nlohmann/json.hpp>

#include "app/cli/memory_guard.h"
#include "app/cli/refusal.h"
#include "core/editing/pitfalls.h"
#include "core/exchange/import.h"
#include "core/language/files.h"
#include "core/language/limits.h"
#include "core/language/load.h"

namespace perdix::cli {
namespace {

Recipe readSteps(const ProgramOptions& options) {
    Recipe recipe =
        options.recipe.empty() ? Recipe() : valueOf(parseRecipe(valueOf(language::readSource(options.recipe))));
    if (recipe.empty() && !options.recipe.empty()) warn(options.recipe + " has no step");
    for (const std::string& text : options.steps) {
        const Recipe steps = valueOf(parseRecipe(makeSource("--step", text)));
        if (steps.empty()) rejectInput(fmt::format("--step takes a step, and `{}` has none", text));
        recipe.insert(recipe.end(), steps.begin(), steps.end());
    }
    return recipe;
}

void addSetOption(CLI::App& command, ParameterSettings& parameters) {
    const auto set = [&parameters](const std::vector<std::string>& settings) {
        for (const std::string& setting : settings) {
            const std::size_t sign = setting.find('=');
            const std::size_t start = setting.starts_with('$') ? 1 : 0;
            if (sign == std::string::npos || sign == start)
                rejectInput(fmt::format("--set takes a name and a value, such as replicas=5, not `{}`", setting));
            parameters[setting.substr(start, sign - start)] = setting.substr(sign + 1);
        }
    };
    command
        .add_option_function<std::vector<std::string>>("--set", set, "Give a `.param` another value; may be repeated")
        ->type_name("NAME=VALUE")
        ->allow_extra_args(false);
}

ProgramPtr loadSource(const SourcePtr& source, const ProgramOptions& options) {
    Outcome<ProgramPtr> loaded = loadProgram(source, defaultLimits(), options.parameters);
    if (loaded.value && options.warnsOfPitfalls) editing::warnOfPitfalls(Analyses(*loaded.value), loaded.diagnostics);
    if (const std::optional<exchange::Dialect> dialect = loaded.value ? std::nullopt : exchange::guessDialect(source)) {
        loaded.diagnostics.push_back(
            {Severity::Note,
             {},
             fmt::format("this looks like another dialect; try `perdix import {} --from {}`", source->path.string(),
                         language::spell(exchange::dialectSpellings, *dialect))});
    }
    return valueOf(std::move(loaded));
}

ProgramPtr loadFile(const std::string& file, const ProgramOptions& options) {
    return loadSource(valueOf(language::readSource(file)), options);
}

void rejectUnknownParameters(const ParameterSettings& settings, const std::vector<ProgramPtr>& programs) {
    std::set<std::string> known;
    for (const ProgramPtr& program : programs) {
        for (const Parameter& parameter : program->syntax.parameters) known.insert(parameter.name);
    }
    const char* lacks = programs.size() == 1   ? "the program has no"
                        : programs.size() == 2 ? "neither program has a"
                                               : "no program has a";
    for (const auto& [name, value] : settings) {
        if (known.contains(name)) continue;
        std::string hint = didYouMean(name, std::vector(known.begin(), known.end()));
        if (hint.empty() && !known.empty()) hint = fmt::format("; you can set `{}`", fmt::join(known, "`, `"));
        rejectInput(fmt::format("`{}` cannot be set, since {} `.param` of that name{}", name, lacks, hint));
    }
}

}  // namespace

CLI::App* addProgramCommand(CLI::App& app, const std::string& name, const std::string& summary,
                            const std::string& example, ProgramOptions& options) {
    CLI::App* command = app.add_subcommand(name, summary);
    command->footer(fmt::format("Example:\n  perdix {} {}", name, example));
    command->add_option("FILE", options.file, "The program, a .ded file")->required();
    addSetOption(*command, options.parameters);
    command->add_option("--recipe", options.recipe, "Apply this file's steps first")->type_name("FILE");
    command->add_option("--step", options.steps, "Apply this step first, after the recipe's; may be repeated")
        ->allow_extra_args(false);
    command->add_flag("--all-reasons", options.allReasons,
                      "For a refused step, give every reason, and not only the main ones");
    addLimitOption(*command);
    return command;
}

CLI::App* addHiddenCommand(CLI::App& app, const std::string& name, const std::string& summary) {
    return app.add_subcommand(name, summary)->group("");
}

std::vector<const CLI::App*> publicCommands(const CLI::App& app) {
    return app.get_subcommands([](const CLI::App* command) { return !command->get_group().empty(); });
}

void addLimitOption(CLI::App& command) {
    std::string help = "Change a limit; may be repeated:";
    for (const LimitInfo& info : allLimits()) help += fmt::format("\n  {}={}: {}", info.name, info.usual, info.meaning);
    const auto set = [](const std::vector<std::string>& settings) {
        Diagnostics errors = setLimits(fmt::format("{}", fmt::join(settings, ",")));
        if (!errors.empty()) throw CommandFailure{ExitStatus::BadInput, std::move(errors)};
    };
    command.add_option_function<std::vector<std::string>>("--limit", set, help)
        ->type_name("NAME=N")
        ->allow_extra_args(false);
}

void addOutputOption(CLI::App& command, std::string& path) {
    command.add_option("-o,--output", path, "Write to this file instead of standard output")
        ->type_name("OUT")
        ->check(outputFile());
}

void addJsonFlag(CLI::App& command, bool& json) {
    command.add_flag("--json", json, "Print the result as JSON");
}

void addForceFlag(CLI::App& command, ProgramOptions& options) {
    command.add_flag_callback(
        "--force", [&options] { options.force = Force::Yes; },
        "Apply a step that names its kind though its precondition fails, and mark the result");
}

Variant loadOriginal(const ProgramOptions& options) {
    return Variant(loadWithOthers(options, {}).front());
}

Variant loadOriginal(const ProgramOptions& options, const SourcePtr& source) {
    const ProgramPtr program = loadSource(source, options);
    rejectUnknownParameters(options.parameters, {program});
    return Variant(program);
}

std::vector<ProgramPtr> loadWithOthers(const ProgramOptions& options, const std::vector<std::string>& otherFiles) {
    std::vector<ProgramPtr> programs{loadFile(options.file, options)};
    for (const std::string& file : otherFiles) programs.push_back(loadFile(file, options));
    rejectUnknownParameters(options.parameters, programs);
    return programs;
}

Variant applySteps(const Variant& original, const ProgramOptions& options) {
    const Recipe steps = readSteps(options);
    if (steps.empty()) return original;
    const MemoryGuard guard(original.folded().limits, "applying the steps");
    if (StepResult all = applyRecipe(original, steps, options.force); all.variant) {
        report(all.diagnostics);
        return std::move(*all.variant);
    }
    // The account of a refusal needs the variant before it.
    Variant variant = original;
    for (const Step& step : steps) {
        StepResult result = applyStep(variant, step, options.force);
        if (result.refused && !result.variant)
            throw CommandFailure{ExitStatus::No,
                                 accountOfRefusal(variant, step, std::move(result), options.allReasons)};
        if (!result.variant) throw CommandFailure{ExitStatus::BadInput, std::move(result.diagnostics)};
        variant = std::move(*result.variant);
    }
    return variant;
}

Variant loadVariant(const ProgramOptions& options) {
    return applySteps(loadOriginal(options), options);
}

void report(const Diagnostics& diagnostics) {
    std::fputs(render(diagnostics).c_str(), stderr);
}

void warn(const std::string& message) {
    report({{Severity::Warning, {}, message}});
}

void rejectInput(const std::string& message) {
    throw CommandFailure{ExitStatus::BadInput, {{Severity::Error, {}, message}}};
}

void printJson(const nlohmann::ordered_json& json) {
    fmt::print("{}\n", json.dump(2, ' ', false, nlohmann::ordered_json::error_handler_t::replace));
}

void writeResult(const std::string& path, std::string_view text) {
    if (path.empty() || path == "-") return fmt::print("{}", text);
    Diagnostics errors = language::writeFile(path, text);
    if (!errors.empty()) throw CommandFailure{ExitStatus::BadInput, std::move(errors)};
}

std::vector<std::string> spelt(const std::set<Fact>& facts) {
    std::vector<std::string> texts;
    texts.reserve(facts.size());
    for (const Fact& fact : facts) texts.push_back(toString(fact));
    return texts;
}

}  // namespace perdix::cli
