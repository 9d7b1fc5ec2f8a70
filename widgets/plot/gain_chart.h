#pragma once

#include "widgets/plot/figure.h"
#include "widgets/plot/plot_sheet.h"

namespace perdix::widgets {

/// Draws a figure's ratios as bars, from the top down.
class GainChart : public PlotSheet {
public:
    void present(const Figure& figure, const QStringList& notes);
    /// What the bars and their axis need.
    int plotHeight() const;

private:
    void addBars(const Figure& figure);
    void addReferences(const Figure& figure);
    void addLabel(double row, const QString& text);
    void addNoGainLine();

    int rows_ = 0;
    /// The largest ratio drawn.
    double reach_ = 1;
};

}  // namespace perdix::widgets
