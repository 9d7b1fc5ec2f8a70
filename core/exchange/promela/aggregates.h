// Aggregates as formulas. A group has a result for each value that its aggregate can take:
//
//   tally(count<p>) :- vote(p)     becomes     sum = vote(a) + vote(b)
//                                              tally(1) = sum == 1
//                                              tally(2) = sum == 2
#pragma once

#include "core/exchange/promela/matcher.h"

namespace perdix::exchange::promela {

/// The helper flags and sums of one rule.
class Scratchpad {
public:
    /// All rules share `helpers`, and it adds to them and to the model's flags when it needs more.
    Scratchpad(Model& model, std::vector<FlagId>& helpers) : model_(model), helpers_(helpers) {}

    /// A flag that is true if one of the cases is. The same cases give the same flag.
    FlagId flagFor(Cases cases);
    /// Returns its number.
    std::size_t addSum(std::map<FlagId, std::int64_t> weights);
    std::vector<Formula> takeFormulas() { return std::move(formulas_); }

private:
    Model& model_;
    std::vector<FlagId>& helpers_;
    std::map<Cases, FlagId> flags_;
    std::size_t sums_ = 0;
    std::vector<Formula> formulas_;
};

/// One result of an aggregate.
struct Result {
    Values values;
    Condition condition;
};

/// What the matches of one group give to one aggregate.
class Group {
public:
    /// `exists` is true when the group does. All results are meant for that case only.
    Group(const Rule& rule, FlagId exists, Scratchpad& scratchpad, const Budget& budget)
        : rule_(rule), exists_(exists), scratchpad_(scratchpad), budget_(budget) {}

    /// The group has this item if one of the cases holds.
    void add(Values item, Cases cases);

    /// The number of items.
    std::vector<Result> counts() const;
    /// The sum of their first values.
    std::vector<Result> sums() const;
    std::vector<Result> least() const;
    std::vector<Result> greatest() const;
    /// The set of their first values. Where there are many sets, and there is a sample, it gives only the smallest and
    /// those of the sample. The last result then has no value, and stands for all others.
    std::vector<Result> sets(const std::set<Value>* sampled) const;

private:
    using Items = std::vector<std::pair<Values, FlagId>>;

    std::vector<Result> totalsOf(const std::map<FlagId, std::int64_t>& weights) const;
    std::vector<Result> firstOf(const Items& items) const;
    Result setOf(const std::set<FlagId>& chosen) const;

    const Rule& rule_;
    FlagId exists_;
    Scratchpad& scratchpad_;
    const Budget& budget_;
    /// Items with the same flag come and go together.
    Items items_;
};

}  // namespace perdix::exchange::promela
