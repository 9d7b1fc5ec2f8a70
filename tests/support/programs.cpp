#include "tests/support/programs.h"

#include <algorithm>
#include <cstdlib>

#include "core/language/load.h"
#include "core/rewrite/apply.h"
#include "core/simulate/random_schedule.h"

namespace perdix::test {
namespace {

template <class T>
T valueOf(Outcome<T> outcome) {
    if (!outcome.value) throw std::runtime_error(render(outcome.diagnostics));
    return std::move(*outcome.value);
}

}  // namespace

ProgramPtr load(const std::string& text) {
    return valueOf(loadProgram(makeSource("test.ded", text)));
}

std::string complaintsAbout(const std::string& text) {
    return render(loadProgram(makeSource("test.ded", text)).diagnostics);
}

Recipe recipeOf(const std::string& text) {
    return valueOf(parseRecipe(makeSource("test.recipe", text)));
}

Variant rewritten(const ProgramPtr& program, const std::string& recipe) {
    StepResult result = applyRecipe(Variant(program), recipeOf(recipe));
    return valueOf(Outcome<Variant>{std::move(result.variant), std::move(result.diagnostics)});
}

RuleRef ruleFor(const CheckedProgram& program, const std::string& component, const std::string& head) {
    for (const RuleRef ref : program.rulesOf(program.syntax.findComponent(component).value())) {
        if (program.rule(ref).head.name == head) return ref;
    }
    throw std::runtime_error(component + " has no rule for " + head);
}

std::filesystem::path sourcePath(const std::string& relative) {
    const char* root = std::getenv("PERDIX_SOURCE_DIR");
    return std::filesystem::path(root ? root : ".") / relative;
}

ProgramPtr loadFile(const std::filesystem::path& path) {
    return valueOf(loadProgramFile(path));
}

ProgramPtr loadSample(const std::string& name) {
    return loadFile(sourcePath("samples/" + name + ".ded"));
}

std::vector<std::filesystem::path> allPrograms() {
    std::vector<std::filesystem::path> paths;
    for (const char* folder : {"samples", "tests/cases"}) {
        for (const auto& entry : std::filesystem::recursive_directory_iterator(sourcePath(folder))) {
            const std::filesystem::path& path = entry.path();
            const std::filesystem::path kind = path.parent_path().filename();
            if (path.extension() == ".ded" && kind != "errors" && kind != "wrong") paths.push_back(path);
        }
    }
    std::ranges::sort(paths);
    return paths;
}

std::string outputsOf(const ProgramPtr& program, std::uint64_t seed) {
    simulate::Simulation simulation(program, {.seed = seed});
    simulate::playScenario(simulation, {});
    if (const Diagnostics& failures = simulation.trace().failures; !failures.empty())
        throw RuleFailure(failures.front().range, failures.front().message);
    std::string text;
    for (const Fact& fact : simulation.outputs()) text += (text.empty() ? "" : " ") + toString(fact);
    return text;
}

}  // namespace perdix::test
