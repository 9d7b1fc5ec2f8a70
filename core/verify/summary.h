// The words of a verdict.
#pragma once

#include "core/verify/pairing.h"

namespace perdix::verification {

/// `obstacle` completes "the search …", and is empty if every check was finished.
std::string summaryOf(const Verification& result, const Pairing& pairing, const VerifyOptions& options,
                      const std::string& obstacle);

/// What a search has met that the bounds must speak of.
struct Circumstances {
    bool anyMessageStaysTrue = false;
    Names comparedLogs;
};

std::vector<std::string> boundsOf(const Pairing& pairing, const VerifyOptions& options, const Circumstances& met);

}  // namespace perdix::verification
