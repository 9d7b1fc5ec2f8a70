// Postpones a node's silent moves until it next does something that others can see.
//
//   before  a leader takes any of 4 votes, then any other, then a third and announces: 15 states on the way
//   after   one state, until the announcement
//
// Only the node itself takes from its inbox, so a silent move can always wait: no move of another node disables it, or
// is enabled by it. So all configurations that a node can reach with the same labels are kept as one region, and a
// state is a tuple of regions. Every combination of their members is reachable, and every reachable state is such a
// combination. Planners know this as decoupled search, and it includes Lipton's reduction of receives.
//
// The bound on copies is the one thing that a silent move changes for others, so `Regions::receive` makes those moves
// first where a copy would be dropped.
#include "core/verify/reduce/reduction.h"

namespace perdix::verification {
namespace {

class Postponing final : public Reduction {
public:
    bool postponesSilentMoves() override { return true; }
};

}  // namespace

std::unique_ptr<Reduction> makePostponing(const ReductionContext& /*context*/) {
    return std::make_unique<Postponing>();
}

}  // namespace perdix::verification
