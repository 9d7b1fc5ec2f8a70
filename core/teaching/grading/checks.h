// Puts one answer to the checks, in this process.
#pragma once

#include <chrono>

#include "core/teaching/grading/answer.h"
#include "core/teaching/grading/grade.h"

namespace perdix::teaching {

/// How long the check may take. `searchTime` replaces the time that it gives the checker.
std::chrono::duration<double> timeFor(const Check& check, std::optional<double> searchTime);

class AnswerChecker {
public:
    AnswerChecker(const Assignment& assignment, const Answer& answer) : assignment_(assignment), answer_(answer) {}

    CheckResult run(const PreparedCheck& prepared, std::optional<double> searchTime);

private:
    const Assignment& assignment_;
    const Answer& answer_;
    /// It is the same for every check, and slow to find.
    std::optional<double> speedup_;
};

/// The first error, with its line, as a sentence.
std::string sentenceOn(const Diagnostics& diagnostics);

}  // namespace perdix::teaching
