// What is fuzzed. Each target takes any bytes, and throws if a promise is broken.
#pragma once

#include <array>
#include <string_view>

namespace perdix::test {

void fuzzProgram(std::string_view bytes);
/// Recipes, schedules, facts and lessons.
void fuzzScripts(std::string_view bytes);
void fuzzHydroflow(std::string_view bytes);
void fuzzMolly(std::string_view bytes);
void fuzzWire(std::string_view bytes);
void fuzzLog(std::string_view bytes);
/// What the clients of `serve` send.
void fuzzLines(std::string_view bytes);

struct FuzzTarget {
    /// Also that of its folder in `inputs`.
    std::string_view name;
    void (*run)(std::string_view bytes);
};

inline constexpr auto fuzzTargets = std::to_array<FuzzTarget>({
    {"program", fuzzProgram},
    {"scripts", fuzzScripts},
    {"hydroflow", fuzzHydroflow},
    {"molly", fuzzMolly},
    {"wire", fuzzWire},
    {"log", fuzzLog},
    {"lines", fuzzLines},
});

}  // namespace perdix::test
