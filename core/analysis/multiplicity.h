// How many facts one message can cause, and whether messages that came together could have come apart.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <set>

#include "core/analysis/analyses.h"

namespace perdix::analysis {

using ColumnSet = std::set<std::size_t>;
/// Says whether a tick may be taken to have at most one fact of this input.
using SingleInput = std::function<bool(RelationId)>;

/// The columns of `atom` that are the same in all matches of one tick that agree on these terms of the rule's head.
ColumnSet determinedColumns(const Rule& rule, const std::vector<const Term*>& knownHeadTerms, const Atom& atom);

/// Whether one tick has at most one fact of the relation for each value of these columns. It may rely on `.assume
/// unique` lines, and on no others than these.
bool atMostOneFact(const Analyses& analyses, ComponentId component, RelationId relation, const ColumnSet& columns,
                   const SingleInput& isSingle, const std::vector<const Declaration*>& claims = {});

/// For each derived relation: one least set of columns that determines the others within a tick, if there is one short
/// of all.
std::map<RelationId, ColumnSet> determinantsIn(const Analyses& analyses, ComponentId component);

/// What is kept if messages of one input, which came in one tick, are given a tick each instead.
enum class Separability : std::uint8_t {
    /// The node may behave differently.
    None,
    /// It ends in the same state and sends all that it did, but may also tell of the states in between.
    KeepsBehaviour,
    /// It sends the same messages and no others.
    Exact,
};

Separability separabilityOf(const Analyses& analyses, ComponentId component, RelationId input);

}  // namespace perdix::analysis
