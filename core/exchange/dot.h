#pragma once

#include <string>

#include "core/analysis/analyses.h"

namespace perdix::exchange {

/// The dataflow graph for Graphviz, with a cluster for each component. A relation's tooltip has its rules.
std::string toDot(const Analyses& analyses);

}  // namespace perdix::exchange
