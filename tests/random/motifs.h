// Tiny protocols, each a random variation on a shape that takes several features at once. A protocol that grows from
// idioms meets such a shape too seldom for a short run of the tests.
#pragma once

#include "tests/random/dice.h"
#include "tests/random/sketch.h"

namespace perdix::test {

/// The shapes take turns, by `number`. Some of its properties may not hold, and it may give no output.
Sketch draftMotif(std::size_t number, Dice& dice);
/// The same for the shapes in which a node feeds its own state back: it collects and clears, merges, follows with a
/// cursor or notices a change. Many have a slip, by which they do act in a tick without input.
Sketch draftFeedback(std::size_t number, Dice& dice);

}  // namespace perdix::test
