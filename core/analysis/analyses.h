#pragma once

#include <memory>

#include "core/analysis/clock_use.h"
#include "core/analysis/dataflow.h"
#include "core/analysis/dependencies.h"
#include "core/analysis/lifetimes.h"
#include "core/analysis/repeats.h"
#include "core/analysis/usage.h"
#include "core/analysis/value_flow.h"

namespace perdix {

/// The analyses of one program, each computed when first asked for. Safe to share between threads.
class Analyses {
public:
    explicit Analyses(ProgramPtr program);
    Analyses(const Analyses&) = delete;
    Analyses& operator=(const Analyses&) = delete;
    ~Analyses();

    const CheckedProgram& program() const { return *program_; }
    const ValueFlow& valueFlow() const;
    const ComponentUsage& usage(ComponentId component) const;
    const Lifetimes& lifetimes(ComponentId component) const;
    const Repeats& repeats() const;
    const std::vector<ClockUse>& clockUses() const;
    const std::vector<ClockUse>& clockUses(ComponentId component) const;
    const Dataflow& dataflow() const;
    const Dependencies& dependencies() const;

private:
    struct Cache;

    ProgramPtr program_;
    std::unique_ptr<Cache> cache_;
};

}  // namespace perdix
