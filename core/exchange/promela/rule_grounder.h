// Turns rules into formulas, over and over, until their heads need no more flags.
#pragma once

#include <functional>

#include "core/exchange/promela/flow.h"
#include "core/exchange/promela/horizon.h"
#include "core/exchange/promela/matcher.h"
#include "core/language/check/strata.h"

namespace perdix::exchange::promela {

/// Gives the flag of a head, and makes it if it is new. It gives the alarm `cutOff` for a head that is not admitted. A
/// message is spelt as on its channel, and ends with its destination.
using HeadFlags = std::function<FlagId(const Values&)>;

/// One rule at one site.
struct RuleTask {
    const Rule* rule = nullptr;
    const Site* site = nullptr;
    HeadFlags flagOf;
    /// The alarm for a calculation that fails.
    FlagId failure;
    GroundRule result;

    /// How many facts its body could read when the result was made.
    std::optional<std::size_t> factsRead{};
    std::size_t size = 0;
    bool isCut = false;
};

class RuleGrounder {
public:
    /// The model and the constants must outlive it.
    RuleGrounder(Model& model, Constants& constants, Budget budget)
        : model_(model), constants_(constants), budget_(budget), flow_(program()) {}

    Model& model() { return model_; }
    const Executable& executable() const { return constants_.executable(); }
    const CheckedProgram& program() const { return executable().program(); }
    const Flow& flow() const { return flow_; }

    Matcher matcherFor(const Rule& rule, const Site& site) { return {rule, site, constants_, budget_}; }
    /// The flag of a fact. If the site has none yet, it gets one of this kind, whose label starts with `place`.
    FlagId flagAt(Site& site, RelationId relation, const Values& values, FlagKind kind, const std::string& place);

    /// Brings all results up to date, until no flag is added and the horizon is at its widest. `alongside` is called
    /// in each round, and may add flags too. Throws TooLarge.
    void close(std::vector<RuleTask>& tasks, Horizon& horizon, const std::function<void()>& alongside = {});

private:
    void refresh(RuleTask& task, const Horizon& horizon);

    Model& model_;
    Constants& constants_;
    Budget budget_;
    Flow flow_;
    std::vector<FlagId> helpers_;
    /// Of all results so far.
    std::size_t size_ = 0;
};

/// The results of the section's same-tick rules in the order of its strata, and then those of all other tasks.
Strata inStrata(const Section& section, std::span<RuleTask> tasks);

/// Adds the flags that the cases read.
void addFlagsOf(const Cases& cases, std::set<FlagId>& flags);

}  // namespace perdix::exchange::promela
