#pragma once

#include "core/analysis/dataflow.h"
#include "core/language/checked_program.h"

namespace perdix {

/// The analyses of one program, each computed when first asked for. Safe to share between threads.
class Analyses {
public:
    explicit Analyses(ProgramPtr program);

    const CheckedProgram& program() const;
    const Dataflow& dataflow() const;
};

}  // namespace perdix
