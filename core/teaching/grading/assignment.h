// All that answers are graded against: the teacher's programs, and the checks.
#pragma once

#include <functional>

#include "core/teaching/lesson/lesson.h"

namespace perdix::teaching {

/// The texts, which can be passed to another process. Those that there are none of are null.
struct AssignmentFiles {
    SourcePtr lesson;
    SourcePtr start;
    /// The teacher's own file, with the hidden checks.
    SourcePtr solutionFile;
    SourcePtr solution;
};

struct FileReader {
    std::function<Outcome<SourcePtr>(const std::filesystem::path&)> read;
    /// Where `.sample` finds its program.
    std::filesystem::path samples;
};

/// The program that a lesson at this path starts with. The lines of an inline one keep their numbers if it is
/// `inPlace`.
Outcome<SourcePtr> readProgramOf(const Lesson& lesson, const std::filesystem::path& path, const FileReader& reader,
                                 bool inPlace = false);

/// The path is that of a `.solution`, a `.lesson`, or else of a program that is the solution.
Outcome<AssignmentFiles> readAssignment(const std::filesystem::path& path, const FileReader& reader);

struct PreparedCheck {
    Check check;
    /// The teacher's program, with the check's scenario and properties.
    ProgramPtr reference;
};

struct Assignment {
    AssignmentFiles files;
    std::string title;
    /// The program that students are given. Null if there is only a solution.
    ProgramPtr start;
    /// The steps of the teacher's answer, if the teacher has one.
    std::optional<Recipe> solutionSteps;
    /// Those of the lesson in their order, and then the hidden ones. At least one.
    std::vector<PreparedCheck> checks;
};

/// With a task, it has only the checks of that one. A lesson that has none is graded by the goals of its last task that
/// a file can meet.
Outcome<Assignment> loadAssignment(const AssignmentFiles& files, std::optional<std::size_t> task = {});

}  // namespace perdix::teaching
