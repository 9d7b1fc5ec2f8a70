#pragma once

#include "core/teaching/grading/assignment.h"
#include "widgets/document/document_files.h"

namespace perdix::widgets {

/// In the order in which to take them, with their numbers in their titles.
const std::vector<BuiltInSample>& builtInLessons();
const std::vector<BuiltInSample>& builtInAssignments();
/// The built-in lesson that follows this one. Null if there is none.
const BuiltInSample* lessonAfter(const QString& path);

/// A path may name a Qt resource.
Outcome<teaching::Lesson> readLesson(const QString& path);
/// With a task, it has only the checks of that one. Too slow for the GUI thread.
Outcome<teaching::Assignment> openAssignment(const QString& path, std::optional<std::size_t> task = {});

struct StartingProgram {
    /// Includes are relative to it, and saving suggests it.
    QString path;
    QString text;
};

Outcome<StartingProgram> startingProgramOf(const teaching::Lesson& lesson, const QString& lessonPath);

}  // namespace perdix::widgets
