// A guided lesson, as a teacher writes it. docs/reference/lessons.md has the format.
#pragma once

#include "core/teaching/goals.h"

namespace perdix::teaching {

struct LessonTask {
    std::string title;
    /// A line for each paragraph, with names in backticks.
    std::string text;
    /// All must be met at once. With none, the task is only to read.
    std::vector<LessonGoal> goals;
};

struct Lesson {
    enum class Origin : std::uint8_t { BesideLesson, Samples };

    std::string title;
    Origin origin = Origin::BesideLesson;
    /// Relative to that.
    std::string program;
    /// At least one.
    std::vector<LessonTask> tasks;
};

/// Reports all errors at once.
Outcome<Lesson> parseLesson(const SourcePtr& source);

}  // namespace perdix::teaching
