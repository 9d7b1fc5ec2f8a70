#include "core/teaching/grading/assignment.h"

#include <fmt/format.h>

#include "core/language/files.h"
#include "core/language/included_files.h"
#include "core/language/load.h"
#include "core/language/printer.h"

namespace perdix::teaching {
namespace {

/// Ends the loading of an assignment.
struct Unusable {
    Diagnostics errors;
};

template <class T>
T required(Outcome<T> outcome) {
    if (!outcome.value) throw Unusable{std::move(outcome.diagnostics)};
    return std::move(*outcome.value);
}

[[noreturn]] void reject(const SourceRange& place, std::string message) {
    throw Unusable{{{Severity::Error, place, std::move(message)}}};
}

template <class Work>
Outcome<std::invoke_result_t<Work>> attempt(const Work& work) {
    try {
        return {work(), {}};
    } catch (Unusable& unusable) {
        return {std::nullopt, std::move(unusable.errors)};
    }
}

/// After as many empty lines as stand above it in its file.
std::string textInPlace(const SourceRange& block) {
    return std::string(static_cast<std::size_t>(block.start().line - 1), '\n').append(block.text());
}

std::size_t protocolSizeOf(const Program& program) {
    std::size_t size = program.statics.rules.size();
    for (const Component& one : program.components) size += 1 + one.rules.size() + one.declarations.size();
    return size;
}

ProgramPtr withScenario(const CheckedProgram& program, const Check& check) {
    CheckedProgram bare = program;
    bare.syntax.scenario.clear();
    bare.syntax.properties.clear();
    bare.syntax.observer = {};
    // As two included files, so that an error in the scenario has its place in the teacher's file.
    const std::filesystem::path name = check.scenario.file->path.filename();
    language::IncludedFiles parts{{"the program", printProgram(bare, Notation::Compact)},
                                  {name, textInPlace(check.scenario)}};
    const std::string whole = fmt::format(".include \"the program\"\n.include {}\n", toString(Value{name.string()}));
    const ProgramPtr joined = required(
        language::loadWithIncludes(makeSource(check.scenario.file->path.parent_path() / "a check", whole), parts));
    if (protocolSizeOf(joined->syntax) != protocolSizeOf(program.syntax))
        reject(check.range, "a check's scenario may have only `.send` lines, properties and an `.observer`");
    return joined;
}

PreparedCheck prepare(const Check& check, const ProgramPtr& program) {
    PreparedCheck prepared{check, check.scenario.known() ? withScenario(*program, check) : program};
    const Program& syntax = prepared.reference->syntax;
    const SourceRange place = check.range;
    if (!check.verifies() && check.faults.drops + check.faults.crashes + check.faults.restarts > 0)
        reject(place, "this check has only `.require` lines, so it would never try its faults; give it a `.scenario`");
    if (check.verifies() && syntax.scenario.empty())
        reject(place, "there is no `.send` line to check answers on, so every answer would pass");
    if (check.verifies() && !check.compares && syntax.properties.empty())
        reject(place, "this check has no property and no `.compare`, so every answer would pass");
    if (std::ranges::any_of(check.requirements, &LessonGoal::isOneOf<goal::Speedup>) && !syntax.workload)
        reject(place, "a speedup is measured on the starting program's `.workload`, and it has none");
    return prepared;
}

/// Empty if a file can meet none of them.
std::vector<Check> checksFromGoals(const LessonTask& task) {
    std::vector<Check> checks;
    for (const LessonGoal& wanted : task.goals) {
        Check check{.name = fmt::format("{}: {}", task.title, wanted.range.text()), .range = wanted.range};
        const auto* judged = wanted.as<goal::Judged>();
        const auto* properties = wanted.as<goal::Properties>();
        if (judged || properties) {
            const bool isPass =
                judged ? judged->verdict == Verdict::Equivalent : properties->status == PropertyStatus::Held;
            if (!isPass || wanted.negated) continue;
            if (properties) check.faults = properties->faults;
        } else if (wanted.needsWindow()) {
            continue;
        } else {
            check.requirements.push_back(wanted);
        }
        checks.push_back(std::move(check));
    }
    return checks;
}

void addChecksOfGoals(const Lesson& lesson, Assignment& assignment) {
    for (auto task = lesson.tasks.rbegin(); task != lesson.tasks.rend() && assignment.checks.empty(); ++task) {
        for (Check& check : checksFromGoals(*task)) {
            // Verify then has only the steps to judge.
            check.compares = check.verifies() && assignment.start->syntax.properties.empty();
            assignment.checks.push_back(prepare(check, assignment.start));
        }
    }
    if (assignment.checks.empty())
        reject({assignment.files.lesson, 0, 0}, "this lesson has no `.check`, and no goal that a file can meet");
}

Assignment assignmentOf(const AssignmentFiles& files, std::optional<std::size_t> onlyTask) {
    Assignment assignment{files};
    const ProgramPtr solution = files.solution ? required(loadProgram(files.solution)) : nullptr;
    if (solution) assignment.solutionSteps.emplace();
    if (!files.lesson) {
        assignment.title = files.solution->path.filename().string();
        const Check same{
            .name = "Behaves as the solution does", .compares = true, .seconds = 20, .range = {files.solution, 0, 0}};
        assignment.checks.push_back(prepare(same, solution));
        return assignment;
    }
    const Lesson lesson = required(parseLesson(files.lesson));
    assignment.title = lesson.title;
    assignment.start = required(loadProgram(files.start));
    for (std::size_t task = 0; task < lesson.tasks.size(); ++task) {
        if (onlyTask && task != *onlyTask) continue;
        for (const Check& check : lesson.tasks[task].checks)
            assignment.checks.push_back(prepare(check, assignment.start));
    }
    if (files.solutionFile) {
        const LessonTask secret = required(parseLesson(files.solutionFile)).tasks.front();
        for (const Check& check : secret.checks)
            assignment.checks.push_back(prepare(check, check.compares && solution ? solution : assignment.start));
        if (!secret.steps.empty()) assignment.solutionSteps.emplace();
        for (const rewrite::ChosenStep& chosen : secret.steps) assignment.solutionSteps->push_back(chosen.step);
    }
    if (assignment.checks.empty()) addChecksOfGoals(lesson, assignment);
    return assignment;
}

}  // namespace

Outcome<SourcePtr> readProgramOf(const Lesson& lesson, const std::filesystem::path& path, const FileReader& reader,
                                 bool inPlace) {
    switch (lesson.origin) {
    case Lesson::Origin::Samples: return reader.read(reader.samples / lesson.program);
    case Lesson::Origin::BesideLesson: return reader.read(path.parent_path() / lesson.program);
    case Lesson::Origin::Inline: break;
    }
    return {makeSource(path, inPlace ? textInPlace(lesson.programRange) : lesson.program), {}};
}

Outcome<AssignmentFiles> readAssignment(const std::filesystem::path& path, const FileReader& reader) {
    return attempt([&] {
        AssignmentFiles files;
        SourcePtr source = required(reader.read(path));
        if (!language::hasSuffix(path, ".solution") && !language::hasSuffix(path, ".lesson"))
            return AssignmentFiles{.solution = source};
        Lesson lesson = required(parseLesson(source));
        std::filesystem::path place = path;
        if (lesson.kind == Lesson::Kind::Solution) {
            files.solutionFile = source;
            if (!lesson.program.empty()) files.solution = required(readProgramOf(lesson, path, reader, true));
            place = (path.parent_path() / lesson.title).lexically_normal();
            source = required(reader.read(place));
            lesson = required(parseLesson(source));
            if (lesson.kind == Lesson::Kind::Solution)
                reject({files.solutionFile, 0, 0}, "a `.solution` line must name an assignment, and not a solution");
        }
        files.lesson = source;
        files.start = required(readProgramOf(lesson, place, reader, true));
        return files;
    });
}

Outcome<Assignment> loadAssignment(const AssignmentFiles& files, std::optional<std::size_t> task) {
    return attempt([&] { return assignmentOf(files, task); });
}

}  // namespace perdix::teaching
