#include "app/cli/lockstep_support.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>

#include "app/cli/run_verdicts.h"
#include "core/engine/rule_failure.h"
#include "core/exchange/import.h"
#include "core/language/files.h"
#include "core/language/lockstep/text.h"

namespace perdix::cli {
namespace {

/// Passing over an option would answer another question than the one that was asked.
void rejectOptionsOutsideRounds(const CLI::App& command) {
    constexpr auto meaningful =
        std::to_array<std::string_view>({"FILE", "--lockstep", "--loss-until", "--crashes", "--seconds", "--seed",
                                         "--schedule", "--save-schedule", "--json", "--limit"});
    for (const CLI::Option* option : command.parse_order()) {
        const std::string name = option->get_name();
        if (std::ranges::count(meaningful, name) > 0) continue;
        rejectInput(fmt::format("{} has no meaning for a program in rounds{}",
                                option->nonpositional() ? name : "a second program",
                                name == "--drops" ? "; --loss-until T lets links lose messages" : ""));
    }
}

}  // namespace

std::shared_ptr<const LockstepOptions> addLockstepOptions(CLI::App& command) {
    const auto options = std::make_shared<LockstepOptions>(LockstepOptions{&command});
    CLI::Option* end = command
                           .add_option("--lockstep", options->end,
                                       "Run a program from `import --lockstep` in rounds, from time 1 to END")
                           ->type_name("END")
                           ->transform(wholeNumber(1, simulate::lockstep::latestEnd));
    command.add_option("--loss-until", options->lossUntil, "In rounds, let links lose what is sent before time T")
        ->type_name("T")
        ->transform(wholeNumber(0))
        ->needs(end);
    return options;
}

simulate::lockstep::Rounds loadRounds(const LockstepOptions& options, const LockstepRequest& request) {
    rejectOptionsOutsideRounds(*options.command);
    const SourcePtr source = valueOf(language::readSource(request.file));
    if (!language::isLockstep(source->text)) {
        rejectInput(
            exchange::guessDialect(source) == exchange::Dialect::Molly
                ? fmt::format(
                      "{0} is in Molly's dialect; first translate it with `perdix import {0} --lockstep -o OUT`",
                      request.file)
                : fmt::format("--lockstep is for a program that starts with `.lockstep`, and {} does not; "
                              "`perdix import --lockstep` makes one from Molly's dialect",
                              request.file));
    }
    const language::LockstepProgramPtr program = valueOf(language::loadLockstep(source));
    try {
        return {program, *options.end};
    } catch (const LimitFailure& limit) {
        throw CommandFailure{ExitStatus::Undecided, {limit.diagnostic()}};
    } catch (const Failure& failure) {
        throw CommandFailure{ExitStatus::BadInput, {failure.diagnostic()}};
    }
}

ExitStatus checkInLockstep(const CLI::App& command, const SourcePtr& source, bool json) {
    rejectOptionsOutsideRounds(command);
    const language::LockstepProgramPtr program = valueOf(language::loadLockstep(source));
    const std::size_t nodes = program->syntax.nodes.size();
    if (json) {
        printJson({{"nodes", nodes}, {"components", nlohmann::ordered_json::array()}, {"lockstep", true}});
    } else {
        fmt::print("No errors. {} in rounds, {}.\n", counted(nodes, "node"), counted(program->rules.size(), "rule"));
    }
    return ExitStatus::Yes;
}

void reportStrays(const simulate::lockstep::Run& run) {
    for (const auto& [clause, warning] : run.strays) report({warning});
}

bool hasAssertions(const language::LockstepProgram& program) {
    return program.definitionOf(language::preName) && program.definitionOf(language::postName);
}

std::string describeBreach(const Fact& goal, simulate::lockstep::Time end) {
    return fmt::format("at time {}, `{}` holds and `{}` does not", end,
                       toString(simulate::lockstep::preconditionOf(goal)), toString(goal));
}

std::string describeLackOfGoals(simulate::lockstep::Time end) {
    return fmt::format("`post` is empty at time {} even without faults, so there is no goal to break", end);
}

nlohmann::ordered_json assertionsAsJson(const language::LockstepProgram& program, std::string_view verdict,
                                        const std::string& reason) {
    nlohmann::ordered_json json = {{"name", "At the end, each goal that is in `pre` is in `post`"},
                                   {"verdict", verdict},
                                   {"kind", nameOf(PropertyKind::NeverFinally)}};
    if (!reason.empty()) json["reason"] = reason;
    return withPlace(std::move(json), program.definitionOf(language::postName)->rule.range);
}

void addFaults(nlohmann::ordered_json& json, const simulate::lockstep::Run& run) {
    json["faults"] = simulate::lockstep::describeFaults(run);
    json["losses"] = nlohmann::ordered_json::array();
    json["crashes"] = nlohmann::ordered_json::array();
    for (const simulate::lockstep::Link& link : run.faults.losses)
        json["losses"].push_back({{"from", link.from}, {"to", link.to}, {"time", link.time}});
    for (const auto& [node, time] : run.faults.crashes) json["crashes"].push_back({{"node", node}, {"time", time}});
}

void printSection(std::string_view heading, const std::vector<std::string>& lines) {
    if (!lines.empty()) fmt::print("\n{}:\n  {}\n", heading, fmt::join(lines, "\n  "));
}

void printCauses(const std::vector<std::string>& causes) {
    if (causes.empty()) return;
    fmt::print("\nWhy, compared with the run without faults:\n  {}\n", fmt::join(causes, "\n  because "));
}

}  // namespace perdix::cli
