// Makes a proof small enough to draw. Generated rules become one hop, a fact that was kept appears once, and the
// static facts and comparisons of a rule that fired are left out:
//
//   vote(1) on tally[0], by an alias               vote(1) on tally[0], forwarded by leader[0]
//     voteForwarded(1) on tally[0]           =>      ask(1) on member[0]
//       vote(1) on leader[0]
//         ask(1) on member[0]
#pragma once

#include "core/simulate/proof/proof.h"
#include "core/teaching/fact_tree.h"

namespace perdix::teaching {

struct ProofSetting {
    /// The one that the proof's ids refer to.
    const CheckedProgram& program;
    /// The same before any step.
    const CheckedProgram& written;
    /// Null for a schematic tree.
    const Trace* trace = nullptr;
    /// The tree then ends one level beyond these rules. Without it, it goes on to a fixed depth.
    const Focus* focus = nullptr;
};

FactTree foldProof(const simulate::ProofNode& root, const ProofSetting& setting);

}  // namespace perdix::teaching
