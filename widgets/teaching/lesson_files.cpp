#include "widgets/teaching/lesson_files.h"

#include <QDir>

#include "widgets/common/text.h"

namespace perdix::widgets {

std::vector<BuiltInSample> builtInLessons() {
    std::vector<BuiltInSample> lessons;
    for (const QFileInfo& file : QDir(":/lessons").entryInfoList({"*.lesson"}, QDir::Files, QDir::Name))
        lessons.push_back({file.filePath(), {}, toQString(readLesson(file.filePath()).value.value().title)});
    return lessons;
}

Outcome<teaching::Lesson> readLesson(const QString& path) {
    const Outcome<SourcePtr> source = readFileOrResource(path);
    return source.value ? teaching::parseLesson(*source.value)
                        : Outcome<teaching::Lesson>{std::nullopt, source.diagnostics};
}

QString programOf(const teaching::Lesson& lesson, const QString& lessonPath) {
    const QDir folder =
        lesson.origin == teaching::Lesson::Origin::Samples ? QDir(":/samples") : QFileInfo(lessonPath).dir();
    return folder.filePath(toQString(lesson.program));
}

}  // namespace perdix::widgets
