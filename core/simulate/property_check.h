// Judges the `.never` lines of a program on one set of facts: those that have held so far, on any nodes. The checker,
// the simulator and real runs all judge them here, so that a property means the same to each.
#pragma once

#include <set>

#include "core/engine/query.h"

namespace perdix::simulate {

enum class PropertyVerdict : std::uint8_t {
    Held,
    Broken,
    /// A calculation in it overflows or divides by zero, for facts that match the rest of it.
    Failed,
    /// A run or a search ended before it could tell.
    Undecided,
};

struct PropertyResult {
    /// It belongs to the program, which must outlive the result.
    const SafetyProperty* property = nullptr;
    PropertyVerdict verdict = PropertyVerdict::Held;
    /// The match that breaks it, or the facts on which it fails.
    engine::Match match;
    /// Set if it failed.
    std::optional<language::ArithmeticFault> fault;

    bool isFlaw() const { return verdict == PropertyVerdict::Broken || verdict == PropertyVerdict::Failed; }
    /// Those of the match, each once, in the order of the body.
    std::vector<Fact> facts() const;
};

/// The comment right above the property, as one line and without its markers. Without a comment, the property's text.
std::string nameOf(const SafetyProperty& property);

/// For a flaw, at the place of the property: its name, what went wrong, and with which facts.
Diagnostic diagnosticOf(const PropertyResult& result);

/// The names of the relations that properties read, static ones aside. No other fact matters to them.
Names namesWatchedIn(const CheckedProgram& program);

/// Safe to share between threads.
class PropertyCheck {
public:
    /// Evaluates the static rules, so it may throw RuleFailure.
    explicit PropertyCheck(ExecutablePtr executable);

    const CheckedProgram& program() const { return executable_->program(); }
    const Names& watched() const { return watched_; }
    /// Whether more facts can only break the property, and never mend it.
    bool isMonotone(const SafetyProperty& property) const;
    /// The same for all properties.
    bool isMonotone() const;

    /// A result for each property, in their order. A property with both a match and a failed calculation is broken.
    /// These throw LimitFailure if a match takes more steps or memory than a tick may.
    std::vector<PropertyResult> judge(const std::set<Fact>& held) const;
    /// Looks only at the matches in which variables have the `given` values.
    PropertyResult judge(const SafetyProperty& property, const engine::FactSource& held,
                         const language::Bindings& given = {}) const;

    /// As `Querier::work` counts it.
    std::uint64_t work() const { return querier_.work(); }

private:
    ExecutablePtr executable_;
    engine::Querier querier_;
    Names watched_;
};

}  // namespace perdix::simulate
