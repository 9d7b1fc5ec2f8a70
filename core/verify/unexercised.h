// What the runs of a search have put to the test, and what they have not.
#pragma once

#include "core/verify/subjects.h"

namespace perdix::verification {

/// The searches must have been complete.
std::vector<Unexercised> findUnexercised(const Pairing& pairing, Subjects& subjects, const VerifyOptions& options);

/// It has the counts of rules and outputs.
VerifyProgress progressOf(const Coverage& covered, const CheckedProgram& program);

}  // namespace perdix::verification
