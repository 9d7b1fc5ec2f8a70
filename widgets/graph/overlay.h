#pragma once

#include <QObject>
#include <optional>

#include "widgets/common/latest_job.h"
#include "widgets/graph/cut.h"
#include "widgets/graph/motion.h"

class QPainter;

namespace perdix::widgets {

class Legend;
class Selection;

/// What comes and goes on top of a diagram: a cut, and a run. It has a legend of its own, which floats in the view,
/// because the view must keep its size while the user points at things.
class Overlay : public QObject {
public:
    Overlay(QWidget* view, const Document& document, const Selection& selection, Playback& playback);

    /// The diagram may be null, and must last until the next call. It is live if the selection refers to it.
    void setDiagram(const Diagram* diagram, bool live);
    void placeLegend();
    /// In the diagram's coordinates.
    void paintEnvelopes(QPainter& painter) const;

    bool busy() const { return cutting_.running() || motion_.busy(); }
    const std::optional<Cut>& cut() const { return cut_; }
    Motion& motion() { return motion_; }
    const Motion& motion() const { return motion_; }

private:
    void findCut();
    void refresh();

    QWidget* view_;
    const Selection& selection_;
    const Diagram* diagram_ = nullptr;
    bool live_ = false;
    Motion motion_;
    Legend* legend_;
    std::optional<Cut> cut_;
    LatestJob cutting_;
};

}  // namespace perdix::widgets
