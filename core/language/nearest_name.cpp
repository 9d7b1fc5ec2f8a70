#include "core/language/nearest_name.h"

#include <algorithm>
#include <cctype>

namespace perdix::language {
namespace {

/// Counts insertions, deletions, changes and swaps of neighbours. Case is free.
std::size_t editDistance(std::string_view a, std::string_view b) {
    const auto same = [&](std::size_t i, std::size_t j) {
        return std::tolower(static_cast<unsigned char>(a[i - 1])) == std::tolower(static_cast<unsigned char>(b[j - 1]));
    };
    std::vector<std::vector<std::size_t>> cost(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
    for (std::size_t i = 0; i <= a.size(); ++i) {
        for (std::size_t j = 0; j <= b.size(); ++j) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            cost[i][j] = std::min({cost[i - 1][j] + 1, cost[i][j - 1] + 1, cost[i - 1][j - 1] + (same(i, j) ? 0 : 1)});
            if (i > 1 && j > 1 && same(i, j - 1) && same(i - 1, j)) {
                cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
            }
        }
    }
    return cost[a.size()][b.size()];
}

}  // namespace

const std::string* nearestName(std::string_view wrong, const std::vector<std::string>& names) {
    constexpr std::size_t longestName = 64;
    if (wrong.size() > longestName) return nullptr;
    const std::string* nearest = nullptr;
    std::size_t limit = (wrong.size() + 1) / 3 + 1;
    for (const std::string& name : names) {
        if (name == wrong || name.size() >= wrong.size() + limit) continue;
        if (const std::size_t distance = editDistance(wrong, name); distance < limit) {
            nearest = &name;
            limit = distance;
        }
    }
    return nearest;
}

}  // namespace perdix::language
