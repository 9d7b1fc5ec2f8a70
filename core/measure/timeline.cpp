#include "core/measure/timeline.h"

#include <algorithm>
#include <utility>

namespace perdix {

void Timeline::add(Seconds time, std::uint64_t answers) {
    while (time >= step * mostSteps) {
        std::vector<std::uint64_t> coarser((answered.size() + 1) / 2);
        for (std::size_t index = 0; index < answered.size(); ++index) coarser[index / 2] += answered[index];
        answered = std::move(coarser);
        step *= 2;
    }
    const auto index = static_cast<std::size_t>(time / step);
    if (index >= answered.size()) answered.resize(index + 1);
    answered[index] += answers;
}

void Timeline::endAt(Seconds time) {
    add(time, 0);
    answered.resize(static_cast<std::size_t>(time / step));
}

double Timeline::highestRate() const {
    return answered.empty() ? 0 : static_cast<double>(std::ranges::max(answered)) / step.count();
}

}  // namespace perdix
