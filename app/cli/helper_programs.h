// Whatever needs Qt is done by a program beside this one, so that nodes, which all run `perdix`, load none.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace perdix::cli {

struct HelperProgram {
    std::string name;
    /// How messages begin if it is missing or fails: "no plot was written".
    std::string loss;

    /// Both throw CommandFailure.
    std::filesystem::path find() const;
    void run(std::vector<std::string> arguments, std::string input) const;
};

}  // namespace perdix::cli
