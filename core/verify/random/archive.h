// For each feature that has been seen, the cheapest run that has come to it. It is a fuzzer's corpus, kept as
// Go-Explore (Ecoffet and others, 2021) keeps its cells.
#pragma once

#include <memory>
#include <random>

#include "core/verify/matching_runs.h"
#include "core/verify/random/features.h"

namespace perdix::verification {

/// The end of a run.
struct Checkpoint {
    /// Null at the start.
    std::shared_ptr<const Checkpoint> before;
    Move move;
    State state;
    /// What the judge knows of the run.
    RunSetId runs;
    std::uint32_t length = 0;
    /// The firings and inputs that it has used up. The fewer, the more it can still do.
    std::uint32_t spent = 0;

    std::vector<Move> path() const;
};

using CheckpointPtr = std::shared_ptr<const Checkpoint>;

class Archive {
public:
    /// Returns whether one of the features is new.
    bool offer(const CheckpointPtr& checkpoint, const std::vector<Feature>& features);
    /// Every family is as likely as any other, and within it a cell that was seldom picked. There must be one.
    CheckpointPtr pick(std::mt19937_64& random);

private:
    struct Cell {
        CheckpointPtr best;
        std::pair<std::uint32_t, std::uint32_t> cost;
        std::uint32_t picks = 0;
    };

    struct Family {
        std::vector<Cell> cells;
        absl::flat_hash_map<std::uint64_t, std::uint32_t> positions;
    };

    std::vector<Family> families_;
};

}  // namespace perdix::verification
