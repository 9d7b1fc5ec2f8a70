#pragma once

#include <QVariantAnimation>
#include <map>
#include <tuple>

#include "widgets/graph/diagram.h"

namespace perdix::widgets {

/// Moves frames and relations from where they were to where a step or a fold puts them, so that the eye can follow.
class Transition : public QVariantAnimation {
public:
    Transition();

    /// Starts from the first diagram, as that transform shows it, unless the second has the same steps and folding.
    void startIfRearranged(const Diagram& from, const Diagram& to, const QTransform& transform);
    bool isUnderWay() const { return state() == Running; }
    /// The diagram with all but its edges where they are at this moment.
    Diagram onTheWayTo(const Diagram& target, const QTransform& transform) const;
    /// Edges appear towards the end.
    double edgeOpacity() const;

private:
    /// Component, relation, role.
    using NodeName = std::tuple<QString, QString, VertexRole>;

    /// Both are in the coordinates of the view.
    std::map<QString, QRectF> frames_;
    std::map<NodeName, QPointF> nodes_;
    /// For a component that the step makes or takes back, the one that its rules come from.
    std::multimap<QString, QString> sources_;
};

}  // namespace perdix::widgets
