// Judges properties on one set of facts: those that have held so far, or the present ones. The checker, the simulator
// and real runs all judge them here, so that a property means the same to each.
#pragma once

#include <set>

#include "core/simulate/observation.h"

namespace perdix::simulate {

enum class PropertyVerdict : std::uint8_t {
    Held,
    /// Its body matches. Whoever asks about a `.sometimes` must turn that round.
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
    /// Set instead if a rule of the observer did.
    std::optional<Diagnostic> observerFailure;
    /// What the match has found to be absent, `crashed` and static facts aside.
    std::vector<language::FactPattern> absent;

    bool isFlaw() const { return verdict == PropertyVerdict::Broken || verdict == PropertyVerdict::Failed; }
    /// Those of the match, each once, in the order of the body.
    std::vector<Fact> facts() const;
};

/// The comment right above the property, as one line and without its markers. Without a comment, the property's text.
std::string nameOf(const SafetyProperty& property);

/// "`.never now`", with its backticks.
std::string keywordOf(const SafetyProperty& property);

/// Whether it is judged on the present facts, and not on all that have held.
bool readsPresentFacts(const SafetyProperty& property);

/// For a flaw, at the place of the property: its name, what went wrong, and with which facts.
Diagnostic diagnosticOf(const PropertyResult& result);

/// For a match of a property that reads the present facts: ", with no `copy@mirror[0](1)`". Otherwise empty.
std::string absencesOf(const PropertyResult& result);

/// What an atom of a property asks for, with its node if it has one.
language::FactPattern patternInProperty(const Atom& atom, const language::Bindings& bindings);

using Properties = std::vector<const SafetyProperty*>;

Properties propertiesOf(const CheckedProgram& program, std::optional<PropertyKind> kind = std::nullopt);

/// The names of the relations of the protocol that properties read, static ones aside. No other fact matters to them.
Names namesWatchedIn(const CheckedProgram& program);

/// Whether it reads `crashed`, itself or through the observer.
bool readsCrashes(const CheckedProgram& program, const SafetyProperty& property);
/// The same as `namesWatchedIn`, for one property.
Names namesWatchedBy(const CheckedProgram& program, const SafetyProperty& property);

/// Safe to share between threads.
class PropertyCheck {
public:
    /// Evaluates the static rules, so it may throw RuleFailure.
    explicit PropertyCheck(const ExecutablePtr& executable);
    /// For only some properties of the executable's program.
    PropertyCheck(ExecutablePtr executable, Properties properties);

    const ExecutablePtr& executable() const { return executable_; }
    const CheckedProgram& program() const { return executable_->program(); }
    const Properties& properties() const { return properties_; }
    /// As `namesWatchedIn`, for these properties.
    const Names& watched() const { return watched_; }
    /// What the properties see of a fact that a node has, or that is sent to a node or a client: the fact itself, the
    /// same fact at that address, both or neither.
    std::vector<Fact> pick(const Fact& fact, NodeId at) const;
    /// `crashed(n)`, if a property reads it.
    std::optional<Fact> pickCrash(NodeId node) const;
    bool readsObserver(const SafetyProperty& property) const { return !observations_.at(&property).isEmpty(); }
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
    Properties properties_;
    std::map<const SafetyProperty*, Observation> observations_;
    /// With located names, which `watched_` has plain.
    Names reads_;
    Names watched_;
    bool readsCrashes_ = false;
};

}  // namespace perdix::simulate
