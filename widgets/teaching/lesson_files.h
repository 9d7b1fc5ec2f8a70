#pragma once

#include "core/teaching/grading/assignment.h"
#include "widgets/document/document_files.h"

namespace perdix::widgets {

/// In the order in which to take them, with their numbers in their titles.
const std::vector<BuiltInSample>& builtInLessons();
const std::vector<BuiltInSample>& builtInAssignments();
/// The built-in lesson that follows this one. Null if there is none.
const BuiltInSample* lessonAfter(const QString& path);

/// It reads Qt resources too, and so does each function here.
teaching::FileReader lessonReader();
Outcome<teaching::Lesson> readLesson(const QString& path);

struct StartingProgram {
    /// Includes are relative to it, and saving suggests it.
    QString path;
    QString text;
};

Outcome<StartingProgram> startingProgramOf(const teaching::Lesson& lesson, const QString& lessonPath);

}  // namespace perdix::widgets
