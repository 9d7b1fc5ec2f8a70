#pragma once

#include "core/optimize/profiling.h"
#include "widgets/common/guarded.h"

namespace perdix::widgets {

/// The work of a LatestJob that learns a program's cost model.
inline auto profileWork(const ProgramPtr& program, const LaunchSettings& launch) {
    return [program, launch](const std::stop_token& stop) {
        return guarded([&] {
            auto [status, model, diagnostics] = optimize::profile(program, launch, stop);
            return Outcome<optimize::CostModel>{std::move(model), std::move(diagnostics)};
        });
    };
}

}  // namespace perdix::widgets
