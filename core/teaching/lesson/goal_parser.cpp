#include "core/teaching/lesson/goal_parser.h"

#include "core/language/failure.h"

namespace perdix::teaching {
namespace {

enum class GoalKind : std::uint8_t {
    Selected,
    Defined,
    Step,
    Applied,
    Original,
    Nodes,
    Forced,
    Output,
    Fact,
    Explained,
    Played,
    Verdict,
    Held,
    Broken,
    Measured,
    Speedup,
    Clean,
    Unchanged,
    Opened,
};

constexpr auto goalSpellings = std::to_array<language::Spelling<GoalKind>>({
    {GoalKind::Selected, "selected"},   {GoalKind::Defined, "defined"},   {GoalKind::Step, "step"},
    {GoalKind::Applied, "applied"},     {GoalKind::Original, "original"}, {GoalKind::Nodes, "nodes"},
    {GoalKind::Forced, "forced"},       {GoalKind::Output, "output"},     {GoalKind::Fact, "fact"},
    {GoalKind::Explained, "explained"}, {GoalKind::Played, "played"},     {GoalKind::Verdict, "verdict"},
    {GoalKind::Held, "held"},           {GoalKind::Broken, "broken"},     {GoalKind::Measured, "measured"},
    {GoalKind::Speedup, "speedup"},     {GoalKind::Clean, "clean"},       {GoalKind::Unchanged, "unchanged"},
    {GoalKind::Opened, "opened"},
});

constexpr auto awaitedVerdicts = std::to_array<language::Spelling<Verdict>>({
    {Verdict::Equivalent, "equivalent"},
    {Verdict::Different, "different"},
});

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

goal::Nodes parseNodes(Words& words) {
    if (words.accept("at most")) return {.most = words.takeCount()};
    const bool isExact = words.accept("exactly");
    const int count = words.takeCount();
    return isExact ? goal::Nodes{count, count} : goal::Nodes{count};
}

goal::Properties parseProperties(PropertyStatus status, Words& words) {
    goal::Properties properties{status};
    while (acceptFault(words, properties.faults)) {
    }
    if (!words.atEnd()) properties.which = words.takeRest("");
    return properties;
}

decltype(LessonGoal::kind) parseKind(Words& words) {
    switch (words.takeOneOf(goalSpellings)) {
    case GoalKind::Selected: return goal::Selected{words.takeName("a relation")};
    case GoalKind::Defined:
        return goal::Defined{words.takeName("a relation"), words.atEnd() ? "" : words.takeName("a component")};
    case GoalKind::Step: return parseSteps(words);
    case GoalKind::Applied: return goal::ExactSteps{{{words.takeStep()}}};
    case GoalKind::Original: return goal::ExactSteps{};
    case GoalKind::Nodes: return parseNodes(words);
    case GoalKind::Forced:
        if (words.atEnd()) return goal::Forced{};
        return goal::ExactSteps{{{words.takeStep(), Force::Yes}}};
    case GoalKind::Output: return goal::Output{words.takeRest("a fact")};
    case GoalKind::Fact: return goal::Holds{words.takeRest("a fact")};
    case GoalKind::Explained: return goal::Explained{words.takeRest("a fact")};
    case GoalKind::Played: return goal::Played{};
    case GoalKind::Verdict: return goal::Judged{words.takeOneOf(awaitedVerdicts)};
    case GoalKind::Held: return parseProperties(PropertyStatus::Held, words);
    case GoalKind::Broken: return parseProperties(PropertyStatus::Broken, words);
    case GoalKind::Measured: return goal::Measured{};
    case GoalKind::Speedup: return goal::Speedup{words.takeRatio()};
    case GoalKind::Clean: return goal::Clean{};
    case GoalKind::Unchanged: return goal::Unchanged{words.atEnd() ? "" : words.takeName("a component")};
    case GoalKind::Opened: break;
    }
    return goal::Opened{takePane(words)};
}

}  // namespace

LessonGoal parseGoal(Words& words, const SourceRange& line) {
    const bool negated = words.accept("not");
    LessonGoal parsed{parseKind(words), negated, line};
    if (negated && parsed.as<goal::ExactSteps>()) throw Failure("exact steps take no `not`");
    return parsed;
}

bool acceptFault(Words& words, FaultBounds& faults) {
    int* bound = words.accept("drops")      ? &faults.drops
                 : words.accept("crashes")  ? &faults.crashes
                 : words.accept("restarts") ? &faults.restarts
                                            : nullptr;
    if (bound) *bound = words.takeCount(0);
    return bound != nullptr;
}

std::string takePane(Words& words) {
    static const std::vector<std::string> titles{"Source",     "Steps",        "Rewrites", "Why",     "Problems",
                                                 "Proof tree", "Dependencies", "Trace",    "Facts",   "Verdict",
                                                 "Changes",    "Performance",  "Optimize", "Console", "History"};
    const auto next = std::ranges::find_if(titles, [&](const std::string& title) { return words.accept(title); });
    return next != titles.end() ? *next : titles[words.takeOneOf(titles)];
}

}  // namespace perdix::teaching
