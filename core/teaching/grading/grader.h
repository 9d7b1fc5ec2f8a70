// Grades each answer in a process of its own, so that one that crashes, fills the memory or never ends costs only its
// own row.
#pragma once

#include <iosfwd>
#include <stop_token>

#include "core/teaching/grading/answer.h"
#include "core/teaching/grading/grade.h"

namespace perdix::teaching {

/// As many as there are cores, but so few that all may reach the limit on memory on a laptop.
int usualGradingJobs();

struct GraderSettings {
    /// The `perdix` program.
    std::filesystem::path binary;
    /// Replaces the seconds that each check gives the checker.
    std::optional<double> searchTime;
    /// As for `loadAssignment`.
    std::optional<std::size_t> task;
    int jobs = usualGradingJobs();
};

Grade gradeAnswer(const Assignment& assignment, const AnswerFile& answer, const GraderSettings& settings,
                  const std::stop_token& stop = {});

/// An error if the teacher's own answer fails a check, and a warning if a check is undecided for it.
Diagnostics checkSolution(const Assignment& assignment, const GraderSettings& settings,
                          const std::stop_token& stop = {});

/// In the order of the answers. Once it is stopped, it leaves out those that it has not finished. `onGraded` is called
/// on other threads, but on one at a time.
std::vector<Grade> gradeAll(const Assignment& assignment, const std::vector<AnswerFile>& answers,
                            const GraderSettings& settings, const std::function<void(const Grade&)>& onGraded = {},
                            const std::stop_token& stop = {});

/// The work of `perdix grader`, the process that `gradeAnswer` starts. Returns the errors.
Diagnostics serveAsGrader(std::istream& request, std::ostream& results);

}  // namespace perdix::teaching
