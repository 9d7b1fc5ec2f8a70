// What became of an answer.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "core/language/spelling.h"

namespace perdix::teaching {

/// `Error` is for an answer that cannot be read, or a teacher's program that is no measure for it.
enum class GradeStatus : std::uint8_t { Pass, Fail, Undecided, Error };

inline constexpr auto gradeSpellings = std::to_array<language::Spelling<GradeStatus>>({
    {GradeStatus::Pass, "pass"},
    {GradeStatus::Fail, "fail"},
    {GradeStatus::Undecided, "undecided"},
    {GradeStatus::Error, "error"},
});

/// A run that shows a flaw.
struct FlawedRun {
    /// The answer after its steps, with the check's scenario and properties, as one file.
    std::string program;
    std::string schedule;
};

struct CheckResult {
    std::string name;
    /// What a pass earns.
    int points = 0;
    bool isHidden = false;
    GradeStatus status = GradeStatus::Undecided;
    /// Whole sentences, with names in backticks.
    std::string reason;
    std::optional<FlawedRun> counterexample;
};

struct Grade {
    std::filesystem::path file;
    /// One for each check of the assignment.
    std::vector<CheckResult> checks;

    /// The check that decides the status: the first with the worst.
    const CheckResult& worst() const;
    GradeStatus status() const { return worst().status; }
    std::string reason() const;
    int score() const;
    int fullScore() const;
};

/// A row for each answer, and a column for each check. There must be a grade.
std::string toCsv(const std::vector<Grade>& grades);

}  // namespace perdix::teaching
