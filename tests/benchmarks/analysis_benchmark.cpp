// Times all that the window works out after a keystroke, for programs of growing size: loading, the candidates of every
// kind, and the dependencies. It prints the median of five runs.
#include <fmt/format.h>

#include <algorithm>
#include <chrono>

#include "core/language/load.h"
#include "core/rewrite/candidates.h"
#include "core/rewrite/explanations.h"

using namespace perdix;

namespace {

enum class Shape : std::uint8_t {
    /// A component for each ten rules.
    Components,
    /// One component, in which each ten rules stand alone.
    Independent,
    /// One component, in which each ten rules feed the next, and all read one unkeyed epoch.
    Chain,
};

/// Ten rules of a store with derived keys, deletion, a count and a threshold.
constexpr std::string_view unit = R"(
.input put{0}(key, value)
.input drop{0}(key)
.output ok{0}(key)
.output many{0}(key)
entry{0}(k, v, b) :- {1}, b = k % 16
row{0}(k, v, b) :- entry{0}(k, v, b)
row{0}(k, v, b) :+ row{0}(k, v, b), !drop{0}(k)
near{0}(k, count<j>) :- entry{0}(k, _, b), row{0}(j, _, b)
seen{0}(k, v) :- entry{0}(k, v, _)
seen{0}(k, v) :+ seen{0}(k, v)
tally{0}(k, count<v>) :- seen{0}(k, v)
passed{0}(k, n) :- near{0}(k, n){2}
many{0}@c(k) :~ entry{0}(k, _, _), tally{0}(k, n), n >= 3, client(c)
ok{0}@c(k) :~ passed{0}(k, _), client(c)
)";

std::string programOf(Shape shape, int rules) {
    std::string text = shape == Shape::Components ? "" : ".component node\n";
    if (shape == Shape::Chain) text += ".input raise(epoch)\n.persist raise\nepoch(max<e>) :- raise(e)\n";
    for (int index = 0; index < rules / 10; ++index) {
        if (shape == Shape::Components) text += fmt::format(".component node{}\n", index);
        const bool follows = shape == Shape::Chain && index > 0;
        text += fmt::format(unit, index,
                            follows ? fmt::format("passed{}(k, v)", index - 1) : fmt::format("put{}(k, v)", index),
                            shape == Shape::Chain ? ", epoch(e), n < e" : "");
    }
    return text;
}

std::size_t analyse(const std::string& text) {
    const Variant variant(loadProgram(makeSource("benchmark.ded", text)).value.value());
    const Survey found = survey(variant);
    for (const ComponentId id : variant.folded().syntax.components.ids())
        explainDependencies(variant.analyses(), id, {});
    return found.candidates.size();
}

void measure(Shape shape, std::string_view name, int rules) {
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
            measure(Shape::Components, "components", rules);
            measure(Shape::Independent, "independent", rules);
            measure(Shape::Chain, "chain", rules);
        }
    } catch (const std::exception& error) {
        std::fputs(error.what(), stderr);
        return 1;
    }
}
