#include "tests/benchmarks/large_programs.h"

#include <fmt/format.h>

namespace perdix::test {
namespace {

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

}  // namespace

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

}  // namespace perdix::test
