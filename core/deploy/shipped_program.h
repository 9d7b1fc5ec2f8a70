#pragma once

#include <cstdint>
#include <string>

#include "core/engine/executable.h"

namespace perdix::runtime {
struct Frame;
}  // namespace perdix::runtime

namespace perdix::deploy {

/// A benchmark has one client, which stands for all, and a scenario has those that it names. A service has any number.
enum class RunKind : std::uint8_t { Benchmark, Scenario, Service };

/// Compiles the text that nodes are sent. Throws Failure if it is no program.
ExecutablePtr compileShipped(std::string text, std::string keySeed, bool showsEveryFact = false,
                             RunKind kind = RunKind::Benchmark);

/// A program as its nodes get it: as text, with keys made for the run.
class ShippedProgram {
public:
    explicit ShippedProgram(const ProgramPtr& written, RunKind kind = RunKind::Benchmark);
    /// The text must have the written program's rules, in their order.
    ShippedProgram(ProgramPtr written, RunKind kind, std::string text, std::string keySeed);

    const std::string& text() const { return text_; }
    /// Compiled from the text as on every node, so that all agree on the ids.
    const Executable& executable() const { return *executable_; }
    const ExecutablePtr& sharedExecutable() const { return executable_; }
    /// Where the user wrote what the bytes [begin, end) of the text say. A generated rule is shown as it was shipped.
    SourceRange placeOf(std::size_t begin, std::size_t end) const;
    /// What a ProblemReport says, after the words for its node. It is an error if it ended the node.
    Diagnostic problemIn(const runtime::Frame& report, const std::string& node) const;

private:
    ProgramPtr written_;
    std::string text_;
    ExecutablePtr executable_;
};

/// 32 hexadecimal digits that nobody can guess.
std::string makeSecret();

}  // namespace perdix::deploy
