// What the value of an option may be. Every option that takes a number, or names something to write, has one of these.
#pragma once

#include <CLI/App.hpp>
#include <cstdint>
#include <limits>
#include <span>

namespace perdix::cli {

/// Pass these two to `transform`, not to `check`: CLI11 itself would take `010` for eight.
CLI::Validator wholeNumber(std::uint64_t least, std::uint64_t most = std::numeric_limits<int>::max());
/// Any finite number in the range. Leave the range out where the core checks it.
CLI::Validator decimalNumber(double least = std::numeric_limits<double>::lowest(),
                             double most = std::numeric_limits<double>::max());

/// Pass these to `check`. They reserve the path with the `FileGuard`, and throw CommandFailure if it cannot be written.
/// `-` stands for standard output.
CLI::Validator outputFile();
CLI::Validator workspaceFile();
CLI::Validator logFolder();

/// Throws CommandFailure. An empty argument is mostly a script's variable that was never set, and leaving it out would
/// answer another question than the one that was meant. The words are those after the program's name.
void rejectEmptyArguments(const CLI::App& app, std::span<char* const> words);

}  // namespace perdix::cli
