// Proof trees laid out for reading. A proof may rest on all that happened before it, and on much of that many times
// over, so an outline shows each subtree once, and stays within bounds.
#pragma once

#include "core/simulate/proof/proof.h"

namespace perdix::simulate {

enum class Cutoff : std::uint8_t {
    None,
    /// Its subtree is listed above, in this tree or an earlier one.
    Repeated,
    /// It is as deep as the outline goes.
    TooDeep,
    /// The search for a missing fact can go on for ever, as for `at(n) :- at(n + 1)`.
    Endless,
};

struct OutlineEntry {
    ProofNode node;
    std::size_t depth = 0;
    bool lastChild = true;
    bool hasChildren = false;
    Cutoff cutoff = Cutoff::None;
    /// A subtree that is repeated has a number, from 1, and so has each entry that stands for it.
    std::optional<std::size_t> label;
};

struct OutlineBounds {
    /// How many levels are shown below a root. Without it, as many as fit.
    std::optional<std::size_t> depth;
    /// Shows every tree and every item of a long list, and without a depth every level, whether they fit or not.
    bool everything = false;
};

/// How many entries fit, and how many trees are shown if not all fit.
inline constexpr std::size_t fittingEntries = 2000;
inline constexpr std::size_t treesOfLargeOutline = 10;

struct Outline {
    /// In each, a node comes before its children.
    std::vector<std::vector<OutlineEntry>> trees;
    /// Those after the last that is shown.
    std::size_t omittedTrees = 0;
    /// Set if some entry is TooDeep.
    std::optional<std::size_t> cutDepth;
    /// Whether some entry stands for the rest of a long list.
    bool shortensLists = false;
};

/// The absences of a run are not followed.
Outline outlineOf(const std::vector<ProofNode>& roots, const OutlineBounds& bounds = {});

/// With a blank line between two trees.
std::string printOutline(const Outline& outline, const CheckedProgram& program);

}  // namespace perdix::simulate
