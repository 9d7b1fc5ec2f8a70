#pragma once

#include <QWidget>
#include <optional>
#include <vector>

#include "core/measure/repeats.h"

namespace perdix::widgets {

struct PlanPoint {
    int nodes = 0;
    /// Both are against the original.
    double predicted = 1;
    std::optional<measure::Gain> measured;
    /// In plain text, for a tooltip.
    QString details;
};

/// Draws the predicted throughput against the machines, with what was measured beside it.
class PlanPlot : public QWidget {
    Q_OBJECT

public:
    PlanPlot();

    /// By rising nodes. The last holds up to `budget`.
    void setPoints(std::vector<PlanPoint> points, int budget, std::optional<std::size_t> chosen);
    const std::vector<PlanPoint>& points() const { return points_; }
    QPoint positionOf(std::size_t point) const;

signals:
    void pointChosen(std::size_t point);

protected:
    bool event(QEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;

private:
    class Chart;

    std::optional<std::size_t> pointNear(QPointF position) const;
    void redraw();

    std::vector<PlanPoint> points_;
    int budget_ = 0;
    std::optional<std::size_t> chosen_;
    Chart* chart_;
};

}  // namespace perdix::widgets
