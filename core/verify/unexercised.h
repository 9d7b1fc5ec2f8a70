// What a complete search has left untried, in the user's words.
#pragma once

#include "core/verify/pairing.h"
#include "core/verify/tick_memo.h"

namespace perdix::verification {

/// Each memo has run all the ticks of its program, and watches its properties if it has any. `other` may be null.
std::vector<Unexercised> findUnexercised(const Pairing& pairing, const TickMemo& original, const TickMemo* other,
                                         int timerFirings);

}  // namespace perdix::verification
