// What the checker knows of one program: its memos, and what has become of its properties.
#pragma once

#include "core/verify/tick_memo.h"
#include "core/verify/verify.h"

namespace perdix::verification {

/// The properties that one search decides: all of one kind, or a single `.sometimes`.
struct PropertyGroup {
    PropertyKind kind = PropertyKind::Never;
    const SafetyProperty* single = nullptr;

    auto operator<=>(const PropertyGroup&) const = default;
};

class Subject {
public:
    /// The options must outlive it.
    Subject(ProgramPtr program, Side side, const VerifyOptions& options)
        : program_(std::move(program)), side_(side), options_(options) {}

    /// In the order in which they are searched.
    std::vector<PropertyGroup> groups() const;
    /// Those of the group that are not known to be broken.
    simulate::Properties openProperties(const PropertyGroup& group) const;

    /// Each memo is made when a check first needs it, and so within that check's time.
    TickMemo& plainMemo(const FaultBounds& faults = {});
    TickMemo& memoFor(const PropertyGroup& group);
    TickMemo& logMemo(LogWatch& logs);
    bool hasComparedLogs() const { return watchingLogs_.has_value(); }
    bool hasMessageThatStaysTrue() const;
    /// That of the first search of all runs, whose coverage says what they have put to the test.
    const TickMemo& mainMemo();
    /// The rules and outputs of all its memos.
    void addCoverageTo(Coverage& coverage) const;
    /// The relations of which the property's search has seen a fact.
    Names seenRelations(const SafetyProperty& property) const;

    /// Takes in what a search has found.
    void note(const Counterexample& found, const std::optional<PropertyGroup>& group);
    /// The group's search has come to its end, and has met nothing but what has been noted.
    void noteSearched(const PropertyGroup& group) { searched_.insert(group); }
    /// The reason says why the group's search has left its properties open.
    void noteDoubt(const PropertyGroup& group, std::string reason) { doubts_[group] = std::move(reason); }

    bool ruleFails() const { return ruleFails_; }
    /// Some search for failures has come to its end.
    bool isSearched() const;
    PropertyStatus statusOf(const SafetyProperty& property) const;
    /// What breaks it, or leaves it open. Empty if there is nothing to say.
    std::string reasonFor(const SafetyProperty& property) const;

private:
    FaultBounds faultsFor(const PropertyGroup& group) const;

    ProgramPtr program_;
    Side side_;
    const VerifyOptions& options_;
    /// They watch nothing. By their bounds on drops, crashes and restarts.
    std::map<std::tuple<int, int, int>, TickMemo> plain_;
    std::optional<TickMemo> watchingLogs_;
    std::map<PropertyGroup, TickMemo> memos_;
    std::map<const SafetyProperty*, std::string> broken_;
    std::set<PropertyGroup> searched_;
    std::map<PropertyGroup, std::string> doubts_;
    bool ruleFails_ = false;
};

}  // namespace perdix::verification
