// How a student's work stands to one task: whether it is done, what it lacks, and whether it has taken a wrong turn.
#pragma once

#include "core/teaching/lesson/lesson.h"

namespace perdix::teaching {

/// The work as it was when a task began, which is where the way back leads.
struct Checkpoint {
    std::string source;
    rewrite::ChosenSteps steps;

    bool operator==(const Checkpoint&) const = default;
};

struct WrongTurn {
    LessonText text;
    /// What the work should be set back to. Unset if nothing has to be undone.
    std::optional<Checkpoint> wayBack;
};

struct TaskState {
    /// Its checks are not counted here.
    bool goalsAreMet = false;
    /// The goals that are slow to find out about are all that is left.
    bool lacksOnlySpeedup = false;
    std::string shortfall;
    std::optional<WrongTurn> wrongTurn;
};

/// `work` is unset while the source has errors. Too slow for the GUI thread.
TaskState judgeTask(const Lesson& lesson, std::size_t task, const Checkpoint& atStart, const std::string& source,
                    const std::optional<StudentWork>& work);

}  // namespace perdix::teaching
