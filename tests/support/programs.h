// Short ways to get programs in tests. They throw on an error, which fails the test with its message.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "core/rewrite/variant.h"

namespace perdix::test {

ProgramPtr load(const std::string& text);
/// The rendered errors and warnings of a text.
std::string complaintsAbout(const std::string& text);
Recipe recipeOf(const std::string& text);
Variant rewritten(const ProgramPtr& program, const std::string& recipe);

/// The component's first rule with this head.
RuleRef ruleFor(const CheckedProgram& program, const std::string& component, const std::string& head);

/// A path within the checkout.
std::filesystem::path sourcePath(const std::string& relative);
ProgramPtr loadFile(const std::filesystem::path& path);
/// `samples/NAME.ded`.
ProgramPtr loadSample(const std::string& name);
/// The samples, and the cases that have neither errors nor flaws.
std::vector<std::filesystem::path> allPrograms();

/// The scenario's outputs, sorted, with a space between them.
std::string outputsOf(const ProgramPtr& program, std::uint64_t seed = 0);

}  // namespace perdix::test
