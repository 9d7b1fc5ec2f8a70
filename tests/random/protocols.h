#pragma once

#include "tests/random/dice.h"
#include "tests/random/sketch.h"

namespace perdix::test {

/// A small protocol and its scenario: a `hub` that clients talk to, and perhaps a `peer` that it talks to. It loads,
/// and gives an output. The guarantee covers it: its nodes settle, and none counts repeats. Its properties hold. A rule
/// may fail on some schedules.
Sketch randomProtocol(Dice& dice);
/// The same, but a variation on one of the shapes of motifs.h, which take turns by `number`.
Sketch randomMotif(std::size_t number, Dice& dice);
Sketch randomFeedback(std::size_t number, Dice& dice);
/// A protocol of any of those kinds, in which some relations are logged, and a rule may read `restarted()`.
Sketch randomRecovery(std::size_t number, Dice& dice);

}  // namespace perdix::test
