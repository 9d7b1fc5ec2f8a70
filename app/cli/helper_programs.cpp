#include "app/cli/helper_programs.h"

#include <fmt/format.h>

#include "app/cli/command.h"
#include "core/deploy/child_process.h"

namespace perdix::cli {

std::filesystem::path HelperProgram::find() const {
    std::filesystem::path path = deploy::ownBinary().replace_filename(name);
    if (!exists(path)) rejectInput(fmt::format("{}: {} is missing", loss, path.string()));
    return path;
}

void HelperProgram::run(std::vector<std::string> arguments, std::string input) const {
    deploy::ChildProcess child({.program = find(), .arguments = std::move(arguments), .input = std::move(input)});
    const std::optional<deploy::WaitStatus> ending = child.waitFor(std::chrono::minutes(5));
    if (!ending || !ending->succeeded())
        rejectInput(fmt::format("{}: {} {}", loss, name, ending ? ending->describe() : "did not finish"));
}

}  // namespace perdix::cli
