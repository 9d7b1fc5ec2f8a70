#pragma once

#include "core/teaching/lesson.h"
#include "widgets/document/document_files.h"

namespace perdix::widgets {

/// In the order in which to take them.
std::vector<BuiltInSample> builtInLessons();
/// A path may name a Qt resource.
Outcome<teaching::Lesson> readLesson(const QString& path);
QString programOf(const teaching::Lesson& lesson, const QString& lessonPath);

}  // namespace perdix::widgets
