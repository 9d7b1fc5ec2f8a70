#include "core/verify/random/archive.h"

namespace perdix::verification {
namespace {

/// A family with so many tells too much apart to be of use.
constexpr std::size_t mostCells = 20'000;
constexpr int cellsCompared = 8;

}  // namespace

std::vector<Move> Checkpoint::path() const {
    std::vector<Move> moves;
    for (const Checkpoint* at = this; at->before; at = at->before.get()) moves.push_back(at->move);
    std::ranges::reverse(moves);
    return moves;
}

bool Archive::offer(const CheckpointPtr& checkpoint, const std::vector<Feature>& features) {
    const std::pair cost(checkpoint->spent, checkpoint->length);
    families_.resize(std::max(families_.size(), features.size()));
    bool isNew = false;
    for (const Feature& feature : features) {
        Family& family = families_[feature.family];
        const auto known = family.positions.find(feature.value);
        if (known != family.positions.end()) {
            Cell& cell = family.cells[known->second];
            if (cost < cell.cost) cell = {checkpoint, cost, cost.first < cell.cost.first ? 0 : cell.picks};
        } else if (family.cells.size() < mostCells) {
            family.positions.emplace(feature.value, family.cells.size());
            family.cells.push_back({checkpoint, cost});
            isNew = true;
        }
    }
    return isNew;
}

CheckpointPtr Archive::pick(std::mt19937_64& random) {
    std::vector<Cell>& cells = families_[random() % families_.size()].cells;
    Cell* rarest = &cells[random() % cells.size()];
    for (int compared = 1; compared < cellsCompared; ++compared) {
        Cell& cell = cells[random() % cells.size()];
        if (cell.picks < rarest->picks) rarest = &cell;
    }
    ++rarest->picks;
    return rarest->best;
}

}  // namespace perdix::verification
