#include "widgets/teaching/lesson_files.h"

#include <QDir>
#include <QRegularExpression>

#include "widgets/common/text.h"

namespace perdix::widgets {
namespace {

std::vector<BuiltInSample> numberedLessonsIn(const QDir& folder) {
    std::vector<BuiltInSample> lessons;
    for (const QFileInfo& file : folder.entryInfoList({"*.lesson"}, QDir::Files, QDir::Name)) {
        const QString title = toQString(readLesson(file.filePath()).value.value().title);
        lessons.push_back({file.filePath(), {}, QString::number(lessons.size() + 1) + ". " + title});
    }
    return lessons;
}

teaching::FileReader lessonReader() {
    return {[](const std::filesystem::path& path) { return readFileOrResource(QFile::decodeName(path.c_str())); },
            ":/samples"};
}

}  // namespace

const std::vector<BuiltInSample>& builtInLessons() {
    static const std::vector<BuiltInSample> lessons = numberedLessonsIn(QDir(":/lessons"));
    return lessons;
}

const std::vector<BuiltInSample>& builtInAssignments() {
    static const std::vector<BuiltInSample> assignments = numberedLessonsIn(QDir(":/assignments"));
    return assignments;
}

const BuiltInSample* lessonAfter(const QString& path) {
    const auto found = std::ranges::find(builtInLessons(), path, &BuiltInSample::path);
    return builtInLessons().end() - found > 1 ? &*std::next(found) : nullptr;
}

Outcome<teaching::Assignment> openAssignment(const QString& path, std::optional<std::size_t> task) {
    const Outcome<teaching::AssignmentFiles> files = teaching::readAssignment(toPath(path), lessonReader());
    if (!files.value) return {std::nullopt, files.diagnostics};
    return teaching::loadAssignment(*files.value, task);
}

Outcome<teaching::Lesson> readLesson(const QString& path) {
    const Outcome<SourcePtr> source = readFileOrResource(path);
    return source.value ? teaching::parseLesson(*source.value)
                        : Outcome<teaching::Lesson>{std::nullopt, source.diagnostics};
}

Outcome<StartingProgram> startingProgramOf(const teaching::Lesson& lesson, const QString& lessonPath) {
    const Outcome<SourcePtr> source = teaching::readProgramOf(lesson, toPath(lessonPath), lessonReader());
    if (!source.value) return {std::nullopt, source.diagnostics};
    QString path = QFile::decodeName((*source.value)->path.c_str());
    if (lesson.origin == teaching::Lesson::Origin::Inline) {
        static const QRegularExpression number(R"(^\d+_)");
        const QFileInfo file(lessonPath);
        path = isResource(lessonPath) ? file.completeBaseName().remove(number) + ".ded"
                                      : file.dir().filePath(file.completeBaseName() + ".ded");
    }
    const Outcome<std::string> solved = teaching::sourceAfter(lesson, lesson.tasks.size(), (*source.value)->text);
    if (!solved.value) return {std::nullopt, solved.diagnostics};
    return {StartingProgram{path, toQString((*source.value)->text)}, {}};
}

}  // namespace perdix::widgets
