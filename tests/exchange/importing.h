#pragma once

#include "core/exchange/import.h"
#include "tests/support/programs.h"

namespace perdix::test {

struct Imported {
    /// Empty if there were errors.
    std::string text;
    /// The rendered errors and warnings.
    std::string complaints;

    explicit Imported(const Outcome<std::string>& outcome)
        : text(outcome.value.value_or("")), complaints(render(outcome.diagnostics)) {}
};

inline std::filesystem::path foreignPath(const std::string& name) {
    return sourcePath("tests/exchange/programs/" + name);
}

}  // namespace perdix::test
