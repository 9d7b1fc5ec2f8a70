// Predicts, from one profile of the original, how any rewrite of it would run.
#pragma once

#include <memory>
#include <stop_token>

#include "core/measure/settings.h"
#include "core/optimize/work_table.h"

namespace perdix::optimize {

struct PredictedLoad {
    /// As in a run: `collector[0][3]`.
    std::string node;
    /// Of the folded program.
    ComponentId component;
    NodeRole role = NodeRole::Rules;
    /// Its time for each command, with any waits for its disk, were it the node that sets the pace.
    Seconds time{};
};

struct Prediction {
    std::vector<PredictedLoad> loads;
    /// Commands a second at the peak, with a whole core for each node.
    double throughput = 0;
    /// These two are against the original.
    double speedup = 1;
    int addedHops = 0;

    int nodes() const { return static_cast<int>(loads.size()); }
    const PredictedLoad& bottleneck() const;
};

/// How a variant's components are partitioned already. The keyings belong to it.
class GivenShardings {
public:
    explicit GivenShardings(const FactRates& rates);
    GivenShardings(const GivenShardings&) = delete;
    GivenShardings& operator=(const GivenShardings&) = delete;
    ~GivenShardings() = default;

    /// With the shares of the busiest partitions.
    const Shardings& get() const { return shardings_; }

private:
    std::map<ComponentId, Keying> keyings_;
    Shardings shardings_;
};

/// A variant with all that the model works out about it. The observations must outlive it.
struct Estimate {
    Estimate(Variant estimated, const Observations& observations)
        : variant(std::move(estimated)), rates(variant, observations), table(rates), given(rates) {}

    Variant variant;
    FactRates rates;
    WorkTable table;
    GivenShardings given;
};

/// It knows only what nodes spend on each command, so the load generator, and whatever else held the profiled run back,
/// has no part in a prediction. It never changes, is cheap to copy, and may be shared between threads.
class CostModel {
public:
    /// The point must be of that program. Takes up to a second, to sample the workload's facts. The settings must
    /// have unit costs. If they are those of a simulated run, the search checks its plans with them.
    static Outcome<CostModel> learn(const ProgramPtr& original, const LoadPoint& point,
                                    const BenchmarkSettings& settings, const std::stop_token& stop = {});

    /// Whether that program was loaded from the same texts as the one that was profiled.
    bool isOf(const CheckedProgram& original) const;
    /// The variant must be of such a program.
    Prediction predict(const Variant& variant) const { return predict(Estimate(variant, *observations_)); }
    Prediction predict(const Estimate& estimate) const;

    const Observations& observations() const { return *observations_; }
    const BenchmarkSettings& settings() const { return settings_; }
    /// That of the profiled run.
    double originalThroughput() const { return throughput_; }
    Seconds originalLoad() const { return load_; }
    int originalHops() const { return hops_; }
    /// Whole sentences on why the profile may mislead.
    const std::vector<std::string>& cautions() const { return cautions_; }

private:
    CostModel(std::shared_ptr<const Observations> observations, BenchmarkSettings settings);

    std::shared_ptr<const Observations> observations_;
    BenchmarkSettings settings_;
    double throughput_ = 0;
    /// The rest of the commands are refused, which is work but no throughput.
    double answeredShare_ = 1;
    Seconds load_{};
    int hops_ = 0;
    std::vector<std::string> cautions_;
};

}  // namespace perdix::optimize
