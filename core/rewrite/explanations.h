// The dependencies of a component, each with its derivation in words.
#pragma once

#include "core/analysis/analyses.h"
#include "core/rewrite/judgement.h"

namespace perdix::rewrite {

enum class ArrowKind : std::uint8_t {
    /// In every fact, `to` is a known function of `from`.
    Function,
    /// Within one tick, facts that agree on `from` agree on `to`.
    Unique,
    /// A rule brings facts of two relations together only where these keys are equal.
    CoPartition,
};

struct Attributes {
    RelationId relation;
    std::set<std::size_t> columns;
};

struct Arrow {
    ArrowKind kind = ArrowKind::Function;
    Attributes from;
    Attributes to;
    /// `value % 10`; for a co-partition dependency, `value % 10 = bucket`. May be empty.
    std::string function;
    /// One sentence, with names in backticks.
    std::string derivation;
    std::vector<RuleRef> rules;
};

/// The dependencies within the component's relations, and those between them that these keys rest on.
std::vector<Arrow> explainDependencies(const Analyses& analyses, ComponentId component, const std::vector<Key>& keys);

/// `tally: id -> n`, or `put.value -> kept.bucket`.
std::string toString(const Arrow& arrow, const CheckedProgram& program);

}  // namespace perdix::rewrite
