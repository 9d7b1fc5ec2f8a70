// What a lesson waits for, and whether the student has done it.
#pragma once

#include "core/rewrite/variant.h"
#include "core/verify/verify.h"

namespace perdix::teaching {

namespace goal {

/// A rule that derives or sends the relation is selected.
struct Selected {
    std::string relation;
};
/// The program has such a relation.
struct Defined {
    std::string relation;
};
/// The variant has so many steps of that kind on that component, and no forced step.
struct Steps {
    RewriteKind kind = RewriteKind::Split;
    std::string component;
    std::size_t count = 1;
};
struct Nodes {
    int least = 0;
};
struct Forced {};
/// In the simulated run, a client is sent a fact that fits.
struct Output {
    std::string pattern;
};
struct Judged {
    Verdict verdict = Verdict::Equivalent;
};
struct Measured {};

}  // namespace goal

using LessonGoal = std::variant<goal::Selected, goal::Defined, goal::Steps, goal::Nodes, goal::Forced, goal::Output,
                                goal::Judged, goal::Measured>;

/// What the student has before them. All of it is about that very variant.
struct StudentWork {
    const Variant& variant;
    std::set<RuleRef> selected;
    /// Null if it has not been simulated.
    TracePtr trace;
    std::optional<Verdict> verdict;
    /// A run of it has finished.
    bool measured = false;
};

bool isMet(const LessonGoal& wanted, const StudentWork& work);

}  // namespace perdix::teaching
