#include "core/rewrite/variant.h"

namespace perdix {

Variant::Variant(const ProgramPtr& program) : Variant(program, program, {}) {}

Variant::Variant(ProgramPtr folded, ProgramPtr expanded, Recipe steps)
    : analyses_(std::make_shared<const Analyses>(std::move(folded))),
      expanded_(std::move(expanded)),
      steps_(std::move(steps)) {}

}  // namespace perdix
