#include "widgets/plot/peak_labels.h"

#include <algorithm>

namespace perdix::widgets {

std::vector<LabelPlace> placePeakLabels(const std::vector<PeakLabel>& labels, double leftEdge) {
    std::vector<LabelPlace> places;
    const auto leftEnd = [&](std::size_t index) {
        return labels[index].x - (places[index].isLeftOfLine ? labels[index].width : 0);
    };
    for (std::size_t index = 0; index < labels.size(); ++index) {
        places.push_back({0, labels[index].x - labels[index].width >= leftEdge});
        for (std::size_t earlier = 0; earlier < index; ++earlier) {
            if (leftEnd(earlier) <= leftEnd(index) + labels[index].width)
                places[index].row = std::max(places[index].row, places[earlier].row + 1);
        }
    }
    return places;
}

}  // namespace perdix::widgets
