// A lesson, an assignment or its solution, as a teacher writes it. docs/reference/lessons.md has the format.
#pragma once

#include "core/teaching/lesson/goals.h"

namespace perdix::teaching {

/// A line for each paragraph and each item of a list, with code in backticks.
using LessonText = std::string;

struct Choice {
    std::string text;
    bool isRight = false;
    LessonText explanation;
};

struct Question {
    LessonText text;
    /// At least two, and one of them is right.
    std::vector<Choice> choices;
};

/// A wrong turn that the teacher has foreseen.
struct Mistake {
    LessonGoal sign;
    LessonText text;
};

/// A part of a task's solution.
struct SourceEdit {
    /// Empty if the lines go at the end.
    std::string replaced;
    std::string lines;
    SourceRange range;
};

/// The teacher's test of the student's work. Nothing in that work can change it.
struct Check {
    std::string name;
    int points = 1;
    /// `.send` lines and properties. Without them, the check has those of the teacher's program.
    SourceRange scenario;
    /// The work must also keep the behaviour of the teacher's program.
    bool compares = false;
    FaultBounds faults;
    int timerFirings = 2;
    int seconds = 10;
    std::vector<LessonGoal> requirements;
    /// It is from the solution's file.
    bool isHidden = false;
    SourceRange range;

    /// Whether it runs the checker, and does not only look at the program.
    bool verifies() const { return scenario.known() || compares || requirements.empty(); }
};

struct LessonTask {
    std::string title;
    LessonText text;
    /// With goals or checks, it asks for a prediction, and what is right shows only once they are met.
    std::optional<Question> question;
    /// What to do, once any question has been answered.
    LessonText instructions;
    /// All must be met at once.
    std::vector<LessonGoal> goals;
    std::vector<Check> checks;
    std::vector<LessonText> hints;
    std::vector<Mistake> mistakes;
    /// Shown once the task is done.
    LessonText conclusion;
    /// Those to open when the task starts, in place of the others.
    std::optional<Names> panes;

    /// The solution: its edits, and all the steps that the variant has afterwards.
    std::vector<SourceEdit> edits;
    rewrite::ChosenSteps steps;
    /// No other steps will do.
    bool hasExactSteps = false;
    /// The steps of earlier tasks are left behind.
    bool startsFromOriginal = false;

    bool asksForWork() const { return !goals.empty() || !checks.empty(); }
};

/// What the window does not offer meanwhile.
enum class Aid : std::uint8_t { Recipe, Optimize, Skip, Rewrites };

struct Lesson {
    enum class Kind : std::uint8_t { Lesson, Assignment, Solution };
    enum class Origin : std::uint8_t { BesideLesson, Samples, Inline };

    Kind kind = Kind::Lesson;
    /// For a solution, the file of its assignment.
    std::string title;
    Origin origin = Origin::BesideLesson;
    /// The file, relative to its origin, or else the program's text. A solution need not have one.
    std::string program;
    /// Where an inline program stands.
    SourceRange programRange;
    std::set<Aid> hidden;
    /// At least one. A solution has just one, without a title.
    std::vector<LessonTask> tasks;

    /// It has solutions for its tasks, so it knows what the work should be at the start of each.
    bool isGuided() const;
};

/// Reports all errors at once.
Outcome<Lesson> parseLesson(const SourcePtr& source);

/// The source after the solutions of the first so many tasks. It fails if one replaces a text that is not there.
Outcome<std::string> sourceAfter(const Lesson& lesson, std::size_t tasks, std::string start);

}  // namespace perdix::teaching
