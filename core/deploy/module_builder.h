// Builds a program's C++ into a module that nodes load. Modules are cached by their content.
#pragma once

#include <functional>
#include <stop_token>

#include "core/deploy/shipped_program.h"
#include "core/generate/cpp_program.h"

namespace perdix::deploy {

struct BuildControl {
    std::stop_token stop{};
    /// Called before the compiler starts, and so not for a module that is in the cache.
    std::function<void()> onCompiling{};
};

/// An error that says what to install, if there is no compiler.
Diagnostics checkCompiler();

/// These return the module's file. They throw RunCancelled, Failure and std::system_error. `watched` are the relations
/// whose facts the nodes will be asked for.
std::filesystem::path buildModule(const ShippedProgram& program, const Names& watched, const BuildControl& control);
/// One of the files must be `generate::mainSource`.
std::filesystem::path buildModule(const std::vector<generate::GeneratedFile>& files, const BuildControl& control);

}  // namespace perdix::deploy
