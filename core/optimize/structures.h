// The ways to cut a program into components, explored best first. A structure is a variant after splits and
// decouplings; its partitions come last, since their numbers can be tried without applying a step.
#pragma once

#include <deque>
#include <stop_token>

#include "core/optimize/allocation.h"

namespace perdix::optimize {

struct MachineBudget {
    int nodes = 0;
    /// Against the original.
    std::optional<int> addedHops;
    /// How many rules the search may go through, in all the steps that it judges. Unlike a time limit, this gives the
    /// same answer on every machine.
    std::size_t effort = 45'000;
};

struct Structure : Estimate {
    using Estimate::Estimate;
    KeyOptions choices;
    /// Some go a little beyond the budget, to show what it costs.
    std::vector<Allocation> allocations;
};

class Exploration {
public:
    /// The model must outlive it.
    Exploration(const CostModel& model, const Variant& start, const MachineBudget& budget, const std::stop_token& stop);

    /// The first is the start.
    const std::deque<Structure>& structures() const { return structures_; }
    /// Whether it ran out of cuts to try, and not out of effort.
    bool isComplete() const { return complete_; }
    bool admits(const Allocation& allocation) const;

private:
    /// The decouplings that made a structure, in a form that does not depend on their order.
    using Signature = std::multiset<std::string>;
    struct Lead {
        const Structure* structure;
        Signature signature;
    };

    struct Attempt {
        Variant before;
        Step step;
        Signature signature;
    };

    bool mayGoOn() const;
    void add(Variant variant, Signature signature);
    double promiseOf(const Structure& structure) const;
    bool isHot(const Structure& structure, ComponentId component) const;
    void expand(const Lead& lead);
    void proposeCuts(const Lead& lead, ComponentId component);
    void proposeSplit(const Lead& lead, const SplitStep& step);
    void propose(const Lead& lead, const Variant& before, const Step& step, const std::vector<RuleRef>& moving);
    void spend(const Variant& variant);

    const CostModel& model_;
    MachineBudget budget_;
    std::stop_token stop_;
    KeyChooser chooser_;
    std::deque<Structure> structures_;
    std::vector<Lead> leads_;
    std::set<Signature> tried_;
    std::vector<Attempt> proposed_;
    /// For each number of nodes, the least load so far with no more than that.
    std::vector<Seconds> frontier_;
    std::size_t spent_ = 0;
    bool complete_ = false;
};

}  // namespace perdix::optimize
