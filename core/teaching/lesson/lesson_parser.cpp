#include <fmt/format.h>

#include <utility>

#include "core/language/failure.h"
#include "core/teaching/lesson/goal_parser.h"
#include "core/teaching/lesson/lesson.h"

namespace perdix::teaching {
namespace {

enum class LineKind : std::uint8_t {
    Lesson,
    Assignment,
    Solution,
    Program,
    Sample,
    Source,
    Hide,
    Task,
    Panes,
    Code,
    Question,
    Right,
    Wrong,
    Then,
    Until,
    Hint,
    Mistake,
    After,
    Replace,
    With,
    Apply,
    Check,
    Points,
    Scenario,
    Compare,
    Bounds,
    Require,
};

constexpr auto lineSpellings = std::to_array<language::Spelling<LineKind>>({
    {LineKind::Lesson, ".lesson"},     {LineKind::Assignment, ".assignment"},
    {LineKind::Solution, ".solution"}, {LineKind::Program, ".program"},
    {LineKind::Sample, ".sample"},     {LineKind::Source, ".source"},
    {LineKind::Hide, ".hide"},         {LineKind::Task, ".task"},
    {LineKind::Panes, ".panes"},       {LineKind::Code, ".code"},
    {LineKind::Question, ".question"}, {LineKind::Right, ".right"},
    {LineKind::Wrong, ".wrong"},       {LineKind::Then, ".then"},
    {LineKind::Until, ".until"},       {LineKind::Hint, ".hint"},
    {LineKind::Mistake, ".mistake"},   {LineKind::After, ".after"},
    {LineKind::Replace, ".replace"},   {LineKind::With, ".with"},
    {LineKind::Apply, ".apply"},       {LineKind::Check, ".check"},
    {LineKind::Points, ".points"},     {LineKind::Scenario, ".scenario"},
    {LineKind::Compare, ".compare"},   {LineKind::Bounds, ".bounds"},
    {LineKind::Require, ".require"},
});

constexpr auto aidSpellings = std::to_array<language::Spelling<Aid>>({
    {Aid::Recipe, "recipe"},
    {Aid::Optimize, "optimize"},
    {Aid::Skip, "skip"},
    {Aid::Rewrites, "rewrites"},
});

/// So that no sum of them overflows.
constexpr int mostPoints = 1000;
constexpr int mostCheckSeconds = 3600;

bool startsListItem(std::string_view line) {
    const std::size_t digits = std::min(line.find_first_not_of("0123456789"), line.size());
    return line.substr(digits).starts_with(digits == 0 ? "- " : ". ");
}

class LessonParser {
public:
    explicit LessonParser(SourcePtr source) : source_(std::move(source)) {}

    Outcome<Lesson> parse() {
        while (nextLine()) {
            try {
                parseLine(trimmed(line_.text()));
            } catch (const Failure& error) {
                addError(errors_, error.place().known() ? error.place() : line_, error.what());
            }
        }
        finishTask();
        requireHeading();
        if (!errors_.empty()) return {std::nullopt, std::move(errors_)};
        if (!lesson_.isGuided() && !lesson_.hidden.contains(Aid::Rewrites)) {
            for (LessonTask& one : lesson_.tasks) one.hasExactSteps = false;
        }
        return {std::move(lesson_), {}};
    }

private:
    bool nextLine() {
        if (next_ >= source_->text.size()) return false;
        line_ = {source_, next_, std::min(source_->text.find('\n', next_), source_->text.size())};
        next_ = line_.end + 1;
        return true;
    }

    /// The lines up to the next `.end`, as they are.
    SourceRange takeBlock() {
        const SourceRange opening = line_;
        const std::size_t begin = next_;
        while (nextLine()) {
            if (trimmed(line_.text()) == ".end") return {source_, begin, line_.begin};
        }
        throw Failure(opening, "no `.end` line closes this");
    }

    void requireHeading() {
        const bool isSolution = lesson_.kind == Lesson::Kind::Solution;
        for (const auto& [isMissing, line] :
             {std::pair{lesson_.title.empty(), "`.lesson TITLE`"},
              {!hasProgram_ && !isSolution, "`.program FILE` or `.sample FILE`, or `.source`"},
              {lesson_.tasks.empty(), "`.task TITLE`"}}) {
            if (isMissing) addError(errors_, {source_, 0, 0}, fmt::format("a lesson needs a line {}", line));
        }
    }

    LessonTask& task() {
        if (lesson_.tasks.empty()) throw Failure("this belongs below a `.task` line");
        return lesson_.tasks.back();
    }

    Check& check() {
        if (task().checks.empty()) throw Failure("this belongs below a `.check` line");
        return task().checks.back();
    }

    void parseLine(std::string_view line) {
        if (line.starts_with('#')) return;
        const bool followsBreak = std::exchange(followsBreak_, line.empty());
        if (line.empty()) return;
        if (!line.starts_with('.')) return addText(line, followsBreak || startsListItem(line));
        Words words(line);
        parseDirective(words.takeOneOf(lineSpellings), words);
        words.expectEnd();
    }

    void addText(std::string_view line, bool startsParagraph) {
        LessonText& text = text_ ? *text_ : task().text;
        text.append(text.empty() ? "" : startsParagraph ? "\n" : " ").append(line);
    }

    /// The rest of the line starts the text, and the lines below go on with it.
    void startText(LessonText& text, Words& words) {
        text_ = &text;
        if (!words.atEnd()) addText(words.takeRest(""), true);
    }

    void parseDirective(LineKind kind, Words& words) {
        switch (kind) {
        case LineKind::Lesson: return setTitle(Lesson::Kind::Lesson, words);
        case LineKind::Assignment: return setTitle(Lesson::Kind::Assignment, words);
        case LineKind::Solution: return setTitle(Lesson::Kind::Solution, words);
        case LineKind::Program: return setProgram(Lesson::Origin::BesideLesson, words.takeRest("the name of a file"));
        case LineKind::Sample: return setProgram(Lesson::Origin::Samples, words.takeRest("the name of a file"));
        case LineKind::Source:
            lesson_.programRange = takeBlock();
            return setProgram(Lesson::Origin::Inline, std::string(lesson_.programRange.text()));
        case LineKind::Hide: return hideAids(words);
        case LineKind::Task: return startTask(words.takeRest("a title"));
        case LineKind::Panes: return listPanes(words);
        case LineKind::Code: followsBreak_ = true; return addText('`' + words.takeRest("a line of code") + '`', true);
        case LineKind::Question: return startQuestion(words);
        case LineKind::Right:
        case LineKind::Wrong: return addChoice(kind == LineKind::Right, words);
        case LineKind::Then: return startText(task().instructions, words);
        case LineKind::Until: return addGoal(words);
        case LineKind::Hint: return startText(task().hints.emplace_back(), words);
        case LineKind::Mistake: return addMistake(words);
        case LineKind::After: return startText(task().conclusion, words);
        case LineKind::Replace: return startEdit(words.takeRest("the text to replace"));
        case LineKind::With: return addToEdit(words);
        case LineKind::Apply: task().hasExactSteps = false; return task().steps.push_back({words.takeStep()});
        case LineKind::Check:
            return task().checks.push_back(
                {.name = words.takeRest("a name"), .isHidden = lesson_.kind == Lesson::Kind::Solution, .range = line_});
        case LineKind::Points: check().points = atMost(mostPoints, words.takeCount(0)); return;
        case LineKind::Scenario: return setScenario(takeBlock());
        case LineKind::Compare: check().compares = true; return;
        case LineKind::Bounds: return setBounds(words);
        case LineKind::Require: return addRequirement(words);
        }
    }

    static int atMost(int most, int count) {
        if (count > most) throw Failure(fmt::format("this may be at most {}", most));
        return count;
    }

    void setTitle(Lesson::Kind kind, Words& words) {
        if (!lesson_.title.empty()) throw Failure("a lesson has one title and one program");
        lesson_.kind = kind;
        lesson_.title = words.takeRest(kind == Lesson::Kind::Solution ? "the file of the assignment" : "a title");
        if (kind == Lesson::Kind::Solution && lesson_.tasks.empty()) lesson_.tasks.emplace_back();
    }

    void setProgram(Lesson::Origin origin, std::string program) {
        if (std::exchange(hasProgram_, true)) throw Failure("a lesson has one title and one program");
        if (lesson_.kind == Lesson::Kind::Solution && program.empty()) throw Failure("the solution's program is empty");
        lesson_.origin = origin;
        lesson_.program = std::move(program);
    }

    void hideAids(Words& words) {
        lesson_.hidden.insert(words.takeOneOf(aidSpellings));
        while (!words.atEnd()) lesson_.hidden.insert(words.takeOneOf(aidSpellings));
    }

    void listPanes(Words& words) {
        Names& panes = task().panes.emplace();
        while (!words.atEnd()) panes.insert(takePane(words));
    }

    void startTask(std::string title) {
        if (lesson_.kind == Lesson::Kind::Solution) throw Failure("a solution has no tasks of its own");
        finishTask();
        LessonTask next{.title = std::move(title), .hasExactSteps = true};
        if (!lesson_.tasks.empty()) {
            next.steps = task().steps;
            next.hasExactSteps = task().hasExactSteps;
        }
        text_ = nullptr;
        lesson_.tasks.push_back(std::move(next));
    }

    void finishTask() {
        if (lesson_.tasks.empty()) return;
        LessonTask& last = task();
        const auto leavesStepsOpen = [](const LessonGoal& one) {
            return one.isOneOf<goal::Steps, goal::Nodes, goal::Forced, goal::Speedup>();
        };
        const bool namesSteps = std::ranges::any_of(last.goals, &LessonGoal::isOneOf<goal::ExactSteps>);
        const auto requiresSteps = [&](const Check& one) {
            return std::ranges::any_of(one.requirements, leavesStepsOpen);
        };
        if (!namesSteps &&
            (std::ranges::any_of(last.goals, leavesStepsOpen) || std::ranges::any_of(last.checks, requiresSteps)))
            last.hasExactSteps = false;
        if (last.question &&
            (last.question->choices.size() < 2 || std::ranges::none_of(last.question->choices, &Choice::isRight)))
            addError(errors_, questionLine_, "a question needs at least two choices, and one of them must be `.right`");
    }

    void startQuestion(Words& words) {
        if (task().question) throw Failure("a task has only one question");
        questionLine_ = line_;
        startText(task().question.emplace().text, words);
    }

    void addChoice(bool isRight, Words& words) {
        if (!task().question) throw Failure("this belongs below a `.question` line");
        std::string text = words.takeRest("the text of a choice");
        startText(task().question->choices.emplace_back(Choice{std::move(text), isRight}).explanation, words);
    }

    /// A task's exact steps are one goal, which has those of the earlier tasks too.
    void addGoal(Words& words) {
        if (lesson_.kind == Lesson::Kind::Solution)
            throw Failure("in a solution, write this as `.require` below a `.check`");
        LessonTask& current = task();
        LessonGoal wanted = parseGoal(words, line_);
        if (auto* exact = std::get_if<goal::ExactSteps>(&wanted.kind)) {
            if (exact->steps.empty()) {
                current.steps.clear();
                current.startsFromOriginal = true;
            }
            current.steps.insert(current.steps.end(), exact->steps.begin(), exact->steps.end());
            current.hasExactSteps = true;
            exact->steps = current.steps;
            std::erase_if(current.goals, [](const LessonGoal& one) { return one.isOneOf<goal::ExactSteps>(); });
        }
        current.goals.push_back(std::move(wanted));
    }

    void addMistake(Words& words) {
        LessonTask& current = task();
        LessonGoal sign = parseGoal(words, line_);
        if (sign.isOneOf<goal::ExactSteps, goal::Speedup>())
            throw Failure("a mistake cannot be about exact steps or a speedup; use `step KIND COMPONENT` or `nodes`");
        words.expectEnd();
        startText(current.mistakes.emplace_back(Mistake{std::move(sign)}).text, words);
    }

    void startEdit(std::string replaced) {
        task().edits.push_back({std::move(replaced), {}, line_});
        editHasLine_ = false;
    }

    void addToEdit(Words& words) {
        if (task().edits.empty()) startEdit({});
        std::string& lines = task().edits.back().lines;
        if (std::exchange(editHasLine_, true)) lines += '\n';
        if (!words.atEnd()) lines += words.takeRest("");
    }

    void setScenario(const SourceRange& block) {
        if (check().scenario.known()) throw Failure("a check has only one scenario");
        check().scenario = block;
    }

    void setBounds(Words& words) {
        Check& current = check();
        while (!words.atEnd()) {
            if (acceptFault(words, current.faults)) continue;
            if (words.accept("seconds")) {
                current.seconds = atMost(mostCheckSeconds, words.takeCount());
            } else {
                words.takeOneOf({"drops", "crashes", "restarts", "timer-firings", "seconds"});
                current.timerFirings = words.takeCount(0);
            }
        }
    }

    void addRequirement(Words& words) {
        Check& current = check();
        LessonGoal wanted = parseGoal(words, line_);
        if (wanted.needsWindow())
            throw Failure("a file cannot show this, so it can be a goal only in an `.until` line");
        if (wanted.isOneOf<goal::Judged, goal::Properties>())
            throw Failure("a check verifies the teacher's properties; put them in a `.scenario`");
        const auto earlier = std::ranges::find_if(current.requirements, &LessonGoal::isOneOf<goal::ExactSteps>);
        if (const auto* exact = wanted.as<goal::ExactSteps>(); exact && earlier != current.requirements.end()) {
            std::ranges::copy(exact->steps, std::back_inserter(std::get<goal::ExactSteps>(earlier->kind).steps));
        } else {
            current.requirements.push_back(std::move(wanted));
        }
    }

    SourcePtr source_;
    SourceRange line_;
    std::size_t next_ = 0;
    Diagnostics errors_;
    Lesson lesson_;
    /// Where lines of text go. Null for the task's own text.
    LessonText* text_ = nullptr;
    SourceRange questionLine_;
    bool followsBreak_ = false;
    bool hasProgram_ = false;
    bool editHasLine_ = false;
};

}  // namespace

Outcome<Lesson> parseLesson(const SourcePtr& source) {
    return LessonParser(source).parse();
}

}  // namespace perdix::teaching
