#include "core/teaching/lesson.h"

#include <fmt/format.h>

#include <charconv>
#include <limits>
#include <utility>

#include "core/language/failure.h"
#include "core/language/parse/lexer.h"
#include "core/language/spelling.h"

namespace perdix::teaching {
namespace {

enum class LineKind : std::uint8_t { Lesson, Program, Sample, Task, Until };
enum class GoalKind : std::uint8_t { Selected, Defined, Step, Nodes, Forced, Output, Verdict, Measured };

constexpr auto lineSpellings = std::to_array<language::Spelling<LineKind>>({
    {LineKind::Lesson, ".lesson"},
    {LineKind::Program, ".program"},
    {LineKind::Sample, ".sample"},
    {LineKind::Task, ".task"},
    {LineKind::Until, ".until"},
});

constexpr auto goalSpellings = std::to_array<language::Spelling<GoalKind>>({
    {GoalKind::Selected, "selected"},
    {GoalKind::Defined, "defined"},
    {GoalKind::Step, "step"},
    {GoalKind::Nodes, "nodes"},
    {GoalKind::Forced, "forced"},
    {GoalKind::Output, "output"},
    {GoalKind::Verdict, "verdict"},
    {GoalKind::Measured, "measured"},
});

constexpr auto awaitedVerdicts = std::to_array<language::Spelling<Verdict>>({
    {Verdict::Equivalent, "equivalent"},
    {Verdict::Different, "different"},
});

std::string_view trimmed(std::string_view text) {
    text.remove_prefix(std::min(text.find_first_not_of(" \t"), text.size()));
    return text.substr(0, text.find_last_not_of(" \t") + 1);
}

/// A line, taken word by word. These throw Failure.
class Words {
public:
    explicit Words(std::string_view line) : rest_(trimmed(line)) {}

    bool atEnd() const { return rest_.empty(); }

    std::string_view take(std::string_view what) {
        if (atEnd()) throw Failure(fmt::format("expected {}, but the line ends", what));
        const std::string_view word = rest_.substr(0, rest_.find_first_of(" \t"));
        rest_ = trimmed(rest_.substr(word.size()));
        return word;
    }

    std::string takeRest(std::string_view what) { return std::string(atEnd() ? take(what) : std::exchange(rest_, {})); }

    std::string takeName(std::string_view what) {
        const std::string_view word = take(what);
        if (!language::isName(word)) throw Failure(fmt::format("expected {}, but found `{}`", what, word));
        return std::string(word);
    }

    int takeCount() {
        const std::string_view word = take("a number");
        int count = 0;
        if (std::from_chars(word.data(), word.data() + word.size(), count).ptr != word.data() + word.size() ||
            count < 1)
            throw Failure(
                fmt::format("expected a number from 1 to {}, but found `{}`", std::numeric_limits<int>::max(), word));
        return count;
    }

    /// Gives its position among the choices.
    std::size_t takeOneOf(const std::vector<std::string>& choices) {
        const std::string what = "one of " + quotedList(choices);
        const std::string_view word = take(what);
        const auto found = std::ranges::find(choices, word);
        if (found == choices.end()) throw Failure(fmt::format("expected {}, but found `{}`", what, word));
        return static_cast<std::size_t>(found - choices.begin());
    }

    template <class Meaning, std::size_t size>
    Meaning takeOneOf(const std::array<language::Spelling<Meaning>, size>& table) {
        return table[takeOneOf(language::wordsOf(table))].meaning;
    }

private:
    std::string_view rest_;
};

goal::Steps parseSteps(Words& words) {
    std::vector kinds{RewriteKind::Split};
    kinds.insert(kinds.end(), decouplingKinds.begin(), decouplingKinds.end());
    kinds.insert(kinds.end(), partitioningKinds.begin(), partitioningKinds.end());
    std::vector<std::string> names(kinds.size());
    std::ranges::transform(kinds, names.begin(), [](RewriteKind kind) { return nameOf(kind); });
    goal::Steps steps{kinds[words.takeOneOf(names)], words.takeName("a component")};
    if (!words.atEnd()) steps.count = words.takeCount();
    return steps;
}

LessonGoal parseGoal(Words& words) {
    switch (words.takeOneOf(goalSpellings)) {
    case GoalKind::Selected: return goal::Selected{words.takeName("a relation")};
    case GoalKind::Defined: return goal::Defined{words.takeName("a relation")};
    case GoalKind::Step: return parseSteps(words);
    case GoalKind::Nodes: return goal::Nodes{words.takeCount()};
    case GoalKind::Forced: return goal::Forced{};
    case GoalKind::Output: return goal::Output{words.takeRest("a fact")};
    case GoalKind::Verdict: return goal::Judged{words.takeOneOf(awaitedVerdicts)};
    case GoalKind::Measured: break;
    }
    return goal::Measured{};
}

class LessonParser {
public:
    Outcome<Lesson> parse(const SourcePtr& source) {
        Diagnostics errors;
        const std::string_view text = source->text;
        for (std::size_t begin = 0; begin < text.size();) {
            const std::size_t end = std::min(text.find('\n', begin), text.size());
            try {
                parseLine(trimmed(text.substr(begin, end - begin)));
            } catch (const Failure& error) {
                addError(errors, {source, begin, end}, error.what());
            }
            begin = end + 1;
        }
        for (const auto& [isMissing, line] : {std::pair{lesson_.title.empty(), "`.lesson TITLE`"},
                                              {lesson_.program.empty(), "`.program FILE` or `.sample FILE`"},
                                              {lesson_.tasks.empty(), "`.task TITLE`"}}) {
            if (isMissing) addError(errors, {source, 0, 0}, fmt::format("a lesson needs a line {}", line));
        }
        if (!errors.empty()) return {std::nullopt, std::move(errors)};
        return {std::move(lesson_), {}};
    }

private:
    LessonTask& task() {
        if (lesson_.tasks.empty()) throw Failure("this belongs below a `.task` line");
        return lesson_.tasks.back();
    }

    void parseLine(std::string_view line) {
        if (line.starts_with('#')) return;
        const bool startsParagraph = std::exchange(followsBlank_, line.empty());
        if (line.empty()) return;
        if (line.starts_with('.')) return parseDirective(Words(line));
        std::string& text = task().text;
        text.append(text.empty() ? "" : startsParagraph ? "\n" : " ").append(line);
    }

    void parseDirective(Words words) {
        switch (const LineKind kind = words.takeOneOf(lineSpellings)) {
        case LineKind::Lesson: setOnce(lesson_.title, words.takeRest("a title")); break;
        case LineKind::Program:
        case LineKind::Sample:
            setOnce(lesson_.program, words.takeRest("the name of a file"));
            lesson_.origin = kind == LineKind::Sample ? Lesson::Origin::Samples : Lesson::Origin::BesideLesson;
            break;
        case LineKind::Task: lesson_.tasks.push_back({words.takeRest("a title")}); break;
        case LineKind::Until: task().goals.push_back(parseGoal(words)); break;
        }
        if (!words.atEnd()) throw Failure(fmt::format("expected the end of the line, but found `{}`", words.take("")));
    }

    static void setOnce(std::string& field, std::string value) {
        if (!field.empty()) throw Failure("a lesson has one title and one program");
        field = std::move(value);
    }

    Lesson lesson_;
    bool followsBlank_ = false;
};

}  // namespace

Outcome<Lesson> parseLesson(const SourcePtr& source) {
    return LessonParser().parse(source);
}

}  // namespace perdix::teaching
