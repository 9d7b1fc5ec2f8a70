#include "widgets/teaching/lesson_files.h"

#include <QDir>

#include "widgets/common/text.h"

namespace perdix {

std::vector<BuiltInSample> builtInLessons() {
    std::vector<BuiltInSample> lessons;
    for (const QFileInfo& file : QDir(":/lessons").entryInfoList({"*.lesson"}, QDir::Files, QDir::Name))
        lessons.push_back({file.filePath(), {}, toQString(readLesson(file.filePath()).value.value().title)});
    return lessons;
}

Outcome<Lesson> readLesson(const QString& path) {
    const Outcome<SourcePtr> source = readFileOrResource(path);
    return source.value ? parseLesson(*source.value) : Outcome<Lesson>{std::nullopt, source.diagnostics};
}

QString programOf(const Lesson& lesson, const QString& lessonPath) {
    const QDir folder = lesson.origin == Lesson::Origin::Samples ? QDir(":/samples") : QFileInfo(lessonPath).dir();
    return folder.filePath(toQString(lesson.program));
}

}  // namespace perdix
