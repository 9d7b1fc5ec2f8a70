// What a lesson waits for or a check requires, and whether the student has done it.
#pragma once

#include "core/language/fact_pattern.h"
#include "core/language/terms.h"
#include "core/rewrite/step_tree.h"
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
    /// If there is one, a rule of it must derive or send the relation.
    std::string component;
};
/// The variant has so many steps of that kind on that component, and no forced step.
struct Steps {
    RewriteKind kind = RewriteKind::Split;
    std::string component;
    std::size_t count = 1;
};
/// The variant has just these steps, under any names.
struct ExactSteps {
    rewrite::ChosenSteps steps;
};
struct Nodes {
    int least = 0;
    int most = std::numeric_limits<int>::max();
};
struct Forced {};
/// In the simulated run, a client is sent a fact that fits.
struct Output {
    std::string pattern;
};
/// In the simulated run, a node holds one.
struct Holds {
    std::string pattern;
};
/// The Proof tree pane is asked about one.
struct Explained {
    std::string pattern;
};
/// The student has gone to the end of the simulated run.
struct Played {};
struct Judged {
    Verdict verdict = Verdict::Equivalent;
};
/// Verify has allowed at least these faults, and found the properties held, or one of them broken.
struct Properties {
    PropertyStatus status = PropertyStatus::Held;
    FaultBounds faults;
    /// A part of the properties' name or text. Empty for all.
    std::string which;
};
struct Measured {};
/// In virtual time, against the program that the lesson starts with.
struct Speedup {
    double least = 1;
};
/// The source has no warning.
struct Clean {};
/// The rules are those that the lesson starts with.
struct Unchanged {
    /// Empty for the whole program.
    std::string component;
};
struct Opened {
    std::string pane;
};

}  // namespace goal

struct LessonGoal {
    std::variant<goal::Selected, goal::Defined, goal::Steps, goal::ExactSteps, goal::Nodes, goal::Forced, goal::Output,
                 goal::Holds, goal::Explained, goal::Played, goal::Judged, goal::Properties, goal::Measured,
                 goal::Speedup, goal::Clean, goal::Unchanged, goal::Opened>
        kind;
    bool negated = false;
    SourceRange range;

    template <class Kind>
    const Kind* as() const {
        return std::get_if<Kind>(&kind);
    }
    template <class... Kinds>
    bool isOneOf() const {
        return (std::holds_alternative<Kinds>(kind) || ...);
    }
    /// It is about what the student does in the window, so a file cannot show it.
    bool needsWindow() const {
        return isOneOf<goal::Selected, goal::Explained, goal::Played, goal::Measured, goal::Opened, goal::Forced>();
    }
};

/// What one use of Verify has found.
struct Checked {
    Verdict verdict = Verdict::Undecided;
    std::vector<CheckedProperty> properties;
    FaultBounds faults;
};

/// What the student has before them. All of it is about that very variant. Any thread may read it.
struct StudentWork {
    Variant original;
    Variant variant;
    /// The program that the lesson starts with. Null if that has errors.
    ProgramPtr start;
    bool hasWarnings = false;
    std::set<RuleRef> selected;
    /// Null if it has not been simulated.
    TracePtr trace;
    bool isAtEndOfTrace = false;
    /// What the Proof tree pane is asked about.
    std::string explained;
    std::optional<Checked> checked;
    /// A run of it has finished.
    bool measured = false;
    std::optional<double> speedup;
    Names openPanes;
};

struct GoalState {
    /// Unset while there is nothing to go by, such as a trace or a verdict.
    std::optional<bool> isMet;
    /// A sentence on what is still lacking, if there is more to say than the goal itself does.
    std::string shortfall;

    bool met() const { return isMet.value_or(false); }
};

/// For exact steps it applies them, which is too slow for the GUI thread.
GoalState judge(const LessonGoal& wanted, const StudentWork& work);

}  // namespace perdix::teaching
