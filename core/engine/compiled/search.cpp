#include "core/engine/compiled/search.h"

namespace perdix::engine::compiled {

void Search::supportPostponed() {
    const std::size_t count = head_.table().rows.width();
    withWidth(count, [&](auto width) {
        for (std::size_t first = 0; first < postponed_.size(); first += count)
            head_.support(std::span<const Word, width>(postponed_.data() + first, count));
    });
    postponed_.clear();
}

}  // namespace perdix::engine::compiled
