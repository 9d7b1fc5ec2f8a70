// What a student hands in: one program, with its steps in comments that start with `#@step`.
#pragma once

#include "core/rewrite/recipe.h"
#include "core/teaching/grading/assignment.h"

namespace perdix::teaching {

struct AnswerFile {
    /// It may include only files in this one's folder.
    std::filesystem::path path;
    /// Stands in for the file's text.
    std::optional<std::string> text;
};

/// Any steps that the source has in comments give way to these.
std::string answerText(const std::string& source, const Recipe& steps);
Outcome<Recipe> stepsInAnswer(const SourcePtr& answer);

struct Answer {
    ProgramPtr program;
    Recipe steps;
    bool hasWarnings = false;
};

/// A `.recipe` file is an answer too, whose program is the one that was given.
Outcome<Answer> loadAnswer(const Assignment& assignment, const AnswerFile& file);

/// The files themselves, and for a folder the programs and recipes in it and in its folders, by name. Those leave out
/// hidden files and the assignment's own.
std::vector<AnswerFile> listAnswers(const std::vector<std::filesystem::path>& paths, const AssignmentFiles& assignment);

}  // namespace perdix::teaching
