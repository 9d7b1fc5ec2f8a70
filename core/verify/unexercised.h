// What a complete search has left untried, in the user's words.
#pragma once

#include "core/verify/pairing.h"
#include "core/verify/subject.h"

namespace perdix::verification {

/// What the searches of both programs have not put to the test. They must have come to their ends.
std::vector<Unexercised> findUnexercised(const Pairing& pairing, Subject& original, Subject& other,
                                         const VerifyOptions& options);

}  // namespace perdix::verification
