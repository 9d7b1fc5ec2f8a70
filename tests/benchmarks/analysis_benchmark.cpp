// Times all that the window works out after a keystroke, for programs of growing size: loading, the candidates of every
// kind, and the dependencies. It prints the median of five runs.
#include <fmt/format.h>

#include <algorithm>
#include <chrono>

#include "core/language/load.h"
#include "core/rewrite/candidates.h"
#include "core/rewrite/explanations.h"
#include "tests/benchmarks/large_programs.h"

using namespace perdix;
using namespace perdix::rewrite;
using namespace perdix::test;

namespace {

std::size_t analyse(const std::string& text) {
    const Variant variant(loadProgram(makeSource("benchmark.ded", text)).value.value());
    const Survey found = survey(variant);
    for (const ComponentId id : variant.folded().syntax.components.ids())
        explainDependencies(variant.analyses(), id, {});
    return found.candidates.size();
}

void timeAnalyses(Shape shape, std::string_view name, int rules) {
    const std::string text = programOf(shape, rules);
    std::vector<double> times;
    std::size_t candidates = 0;
    for (int run = 0; run < 5; ++run) {
        const auto start = std::chrono::steady_clock::now();
        candidates = analyse(text);
        times.push_back(std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start).count());
    }
    std::ranges::sort(times);
    fmt::print("{:<12} {:>6} {:>11} {:>9.1f}\n", name, rules, candidates, times[times.size() / 2]);
}

}  // namespace

int main() {
    try {
        fmt::print("{:<12} {:>6} {:>11} {:>9}\n", "shape", "rules", "candidates", "ms");
        for (const int rules : {100, 1000}) {
            timeAnalyses(Shape::Components, "components", rules);
            timeAnalyses(Shape::Independent, "independent", rules);
            timeAnalyses(Shape::Chain, "chain", rules);
        }
    } catch (const std::exception& error) {
        std::fputs(error.what(), stderr);
        return 1;
    }
}
