// Results as JSON, in the form that the command line prints.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "core/measure/measurement.h"

namespace perdix::measure {

std::string toJson(const Measurement& measurement);
/// Any further programs are compared with the original too.
std::string toJson(const MeasuredPair& pair, std::span<const Measurement> further = {});
/// These read what `toJson` wrote, and take any text.
std::optional<Measurement> measurementFromJson(std::string_view json);
std::optional<MeasuredPair> measuredPairFromJson(std::string_view json);

}  // namespace perdix::measure
