// What an experiment starts from.
#pragma once

#include "core/language/checked_program.h"
#include "core/measure/measurement.h"
#include "core/measure/settings.h"

namespace perdix::measure {

/// "the original", or "program 3 of 4".
std::string nameInExperiment(std::size_t program, std::size_t count);

/// What is wrong with measuring these programs so, as far as that shows before any node starts.
Diagnostics checkExperiment(const std::vector<ProgramPtr>& programs, const BenchmarkSettings& settings);

Seconds longestTimerOf(const Program& program);

/// For each program, a measurement with its CPU share and no points.
std::vector<Measurement> blankMeasurements(const std::vector<ProgramPtr>& programs, const BenchmarkSettings& settings);

}  // namespace perdix::measure
