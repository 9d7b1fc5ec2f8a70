// Where the labels of peaks go. A peak's line hangs from its label, and runs through no other label.
#pragma once

#include <vector>

namespace perdix::widgets {

/// In pixels.
struct PeakLabel {
    double x = 0;
    double width = 0;
};

struct LabelPlace {
    /// From the top.
    int row = 0;
    bool isLeftOfLine = true;
};

/// The labels come from right to left. Each lies to the left of its line if it fits, and below those that it meets.
std::vector<LabelPlace> placePeakLabels(const std::vector<PeakLabel>& labels, double leftEdge);

}  // namespace perdix::widgets
