// A check names components and relations, and an answer could give those names another meaning. It could have one
// voter in place of three, or derive `decided` on a node where the check takes it for what clients are told.
#pragma once

#include "core/teaching/lesson/lesson.h"

namespace perdix::teaching {

/// A clause on why the check would not mean for the answer what it means for the teacher's program. Empty if it would.
/// `given` is the program that students start from, and may be null.
std::string objectionToInterface(const CheckedProgram& answer, const CheckedProgram* given,
                                 const CheckedProgram& reference, const Check& check);

}  // namespace perdix::teaching
