#include "core/teaching/lesson/lesson.h"

#include <fmt/format.h>

namespace perdix::teaching {

bool Lesson::isGuided() const {
    return std::ranges::any_of(tasks, [](const LessonTask& task) {
        return !task.edits.empty() || !task.steps.empty() || task.startsFromOriginal;
    });
}

Outcome<std::string> sourceAfter(const Lesson& lesson, std::size_t tasks, std::string start) {
    std::string text = std::move(start);
    for (const LessonTask& task : lesson.tasks | std::views::take(tasks)) {
        for (const SourceEdit& edit : task.edits) {
            if (edit.replaced.empty()) {
                text += (text.empty() || text.ends_with('\n') ? "" : "\n") + edit.lines + '\n';
            } else if (const std::size_t place = text.find(edit.replaced); place != std::string::npos) {
                text.replace(place, edit.replaced.size(), edit.lines);
            } else {
                return {std::nullopt,
                        {{Severity::Error, edit.range,
                          fmt::format("at this task, the program has no `{}` to replace", edit.replaced)}}};
            }
        }
    }
    return {std::move(text), {}};
}

}  // namespace perdix::teaching
