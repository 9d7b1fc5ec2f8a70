// What a student has done in a lesson so far. A workspace keeps it as JSON.
#pragma once

#include <map>

#include "core/teaching/lesson/task_state.h"

namespace perdix::teaching {

struct TaskProgress {
    /// Its goals and checks have been met, whatever the student has done since.
    bool isWorkDone = false;
    /// The answer to its question, among the choices.
    std::optional<std::size_t> choice;
    std::size_t hintsShown = 0;
    /// Unset until the task before it is done or skipped.
    std::optional<Checkpoint> atStart;
    bool wasVisited = false;

    bool operator==(const TaskProgress&) const = default;
};

struct LessonProgress {
    /// One for each task.
    std::vector<TaskProgress> tasks;
    /// The student has closed the lesson, and goes on with its program alone.
    bool isPutAside = false;

    bool operator==(const LessonProgress&) const = default;
};

std::string toJson(const LessonProgress& progress);
/// The teacher may have changed the lesson since, so what does not fit it, or cannot be read, starts afresh.
LessonProgress readProgress(const Lesson& lesson, std::string_view json);

/// Any prediction will do, but a question without work needs its right answer.
bool isAnswered(const LessonTask& task, const TaskProgress& progress);
bool isDone(const LessonTask& task, const TaskProgress& progress);

}  // namespace perdix::teaching
