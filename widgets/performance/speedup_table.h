#pragma once

#include <QTreeWidget>
#include <vector>

#include "widgets/plot/plot_series.h"

namespace perdix::widgets {

/// Each program's peak against that of the first, beside the machines that it takes.
class SpeedupTable : public QTreeWidget {
    Q_OBJECT

public:
    SpeedupTable();

    void setSeries(const std::vector<PlotSeries>& allSeries);
};

}  // namespace perdix::widgets
