#include "core/teaching/lesson/progress.h"

#include <nlohmann/json.hpp>

#include "core/rewrite/recipe.h"

namespace perdix::teaching {
namespace {

nlohmann::json jsonOf(const Checkpoint& checkpoint) {
    nlohmann::json steps = nlohmann::json::array();
    for (const rewrite::ChosenStep& chosen : checkpoint.steps)
        steps.push_back({{"step", toString(chosen.step)}, {"forced", chosen.force == Force::Yes}});
    return {{"source", checkpoint.source}, {"steps", steps}};
}

std::optional<Checkpoint> checkpointIn(const nlohmann::json& json) {
    Checkpoint checkpoint{json.at("source").get<std::string>()};
    for (const nlohmann::json& entry : json.at("steps")) {
        const Outcome<Recipe> recipe = parseRecipe(makeSource("step", entry.at("step").get<std::string>()));
        if (!recipe.value || recipe.value->size() != 1) return std::nullopt;
        checkpoint.steps.push_back({recipe.value->front(), entry.at("forced").get<bool>() ? Force::Yes : Force::No});
    }
    return checkpoint;
}

TaskProgress taskProgressIn(const nlohmann::json& json, const LessonTask& task) {
    TaskProgress progress{.isWorkDone = json.at("done").get<bool>(),
                          .hintsShown = std::min(json.at("hints").get<std::size_t>(), task.hints.size()),
                          .wasVisited = json.at("visited").get<bool>()};
    if (json.contains("choice") && task.question && json["choice"].get<std::size_t>() < task.question->choices.size())
        progress.choice = json["choice"].get<std::size_t>();
    if (json.contains("start")) progress.atStart = checkpointIn(json["start"]);
    return progress;
}

}  // namespace

std::string toJson(const LessonProgress& progress) {
    nlohmann::json tasks = nlohmann::json::array();
    for (const TaskProgress& task : progress.tasks) {
        tasks.push_back({{"done", task.isWorkDone}, {"hints", task.hintsShown}, {"visited", task.wasVisited}});
        if (task.choice) tasks.back()["choice"] = *task.choice;
        if (task.atStart) tasks.back()["start"] = jsonOf(*task.atStart);
    }
    const nlohmann::json json{{"tasks", tasks}, {"aside", progress.isPutAside}};
    return json.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

LessonProgress readProgress(const Lesson& lesson, std::string_view json) {
    LessonProgress progress{std::vector<TaskProgress>(lesson.tasks.size())};
    try {
        const nlohmann::json stored = nlohmann::json::parse(json);
        progress.isPutAside = stored.at("aside").get<bool>();
        for (std::size_t task = 0; task < std::min(lesson.tasks.size(), stored.at("tasks").size()); ++task)
            progress.tasks[task] = taskProgressIn(stored["tasks"].at(task), lesson.tasks[task]);
        return progress;
    } catch (const nlohmann::json::exception&) {
        return {std::vector<TaskProgress>(lesson.tasks.size())};
    }
}

bool isAnswered(const LessonTask& task, const TaskProgress& progress) {
    if (!task.question) return true;
    return progress.choice && (task.asksForWork() || task.question->choices[*progress.choice].isRight);
}

bool isDone(const LessonTask& task, const TaskProgress& progress) {
    return isAnswered(task, progress) && (!task.asksForWork() || progress.isWorkDone);
}

}  // namespace perdix::teaching
