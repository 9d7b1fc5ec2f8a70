// Plays a program with every node twice over, and compares the two after each turn. One is compiled and follows routes.
// The other gives every message to the interpreter.
#pragma once

#include "core/generate/cpp_program.h"
#include "core/runtime/compiled/compiled_program.h"
#include "tests/random/dice.h"

namespace perdix::test {

struct CompiledTwin {
    std::string name;
    /// Compiled as for real nodes.
    ExecutablePtr executable;
    generate::CppProgram source;
    /// Without it, the two differ only in following routes.
    const runtime::compiled::CompiledProgram* code = nullptr;
};

CompiledTwin makeTwin(std::string name, const ProgramPtr& program);
/// Gives each its source and its code, in one compilation.
void buildTwins(std::vector<CompiledTwin>& twins);

/// What was compared, to show that a test was a fair one.
struct TwinCounts {
    std::uint64_t turns = 0;
    std::uint64_t results = 0;
    /// The messages that went along routes, and to handlers.
    std::uint64_t routed = 0;
    std::uint64_t linear = 0;
    std::uint64_t keyed = 0;
    std::uint64_t restarts = 0;
    std::uint64_t failures = 0;
};

/// The nodes get the scenario, random inputs and each other's messages, some of them twice, and now and then restart.
/// Returns the first difference in what a turn sends or logs, or nothing.
std::string playTwins(const CompiledTwin& twin, Dice& dice, int turns, TwinCounts& counts);

}  // namespace perdix::test
