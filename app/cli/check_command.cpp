#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "app/cli/lockstep_commands.h"
#include "core/language/files.h"
#include "core/language/lockstep/text.h"

namespace perdix::cli {
namespace {

struct CheckOptions {
    ProgramOptions program;
    bool json = false;
};

nlohmann::ordered_json toJson(const CheckedProgram& program) {
    nlohmann::ordered_json components = nlohmann::ordered_json::array();
    for (const Component& component : program.syntax.components) {
        components.push_back({{"name", component.name},
                              {"instances", component.instances},
                              {"partitions", component.partitions},
                              {"rules", component.rules.size()}});
    }
    return {{"nodes", program.nodeCount()}, {"components", components}};
}

ExitStatus check(const CLI::App& command, const CheckOptions& options) {
    const SourcePtr source = valueOf(language::readSource(options.program.file));
    if (language::isLockstep(source->text)) return checkInLockstep(command, source, options.json);
    const ProgramPtr program = applySteps(loadOriginal(options.program, source), options.program).expanded();
    if (options.json) {
        printJson(toJson(*program));
        return ExitStatus::Yes;
    }
    fmt::print("No errors. {}:\n", counted(program->nodeCount(), "node"));
    for (const Component& component : program->syntax.components) {
        fmt::print("  {}: {}{}, {}\n", component.name, counted(component.instances, "instance"),
                   component.partitions > 1 ? " of " + counted(component.partitions, "partition") : "",
                   counted(component.rules.size(), "rule"));
    }
    return ExitStatus::Yes;
}

}  // namespace

Command addCheckCommand(CLI::App& app) {
    const auto options = std::make_shared<CheckOptions>();
    CLI::App* parser =
        addProgramCommand(app, "check", "Parse and check a program", "samples/voting.ded", options->program);
    options->program.warnsOfPitfalls = true;
    addJsonFlag(*parser, options->json);
    return {parser, [parser, options] { return check(*parser, *options); }};
}

}  // namespace perdix::cli
