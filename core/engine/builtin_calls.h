// The instructions that are too large to inline into the matcher's loops.
#pragma once

#include "core/engine/store.h"

namespace perdix {

/// Runs a built-in that has at most one answer, and says whether it holds.
bool callFunction(const Call& call, Frame& frame, Store& store);

/// These also say whether the instruction holds.
bool pack(const Pack& step, Frame& frame, Store& store);
bool unpack(const Unpack& step, Frame& frame, Store& store);

std::vector<Word> partitionsOf(Word address, const Store& store);
std::vector<Word> elementsOf(Word set, Store& store);

}  // namespace perdix
