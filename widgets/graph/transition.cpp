#include "widgets/graph/transition.h"

#include <algorithm>

#include "widgets/common/text.h"

namespace perdix::widgets {
namespace {

constexpr int durationMs = 450;
constexpr double edgesAppearAt = 0.85;

QPointF between(QPointF from, QPointF to, double part) {
    return from + (to - from) * part;
}

/// Each component that a step made, with the one that it was decoupled from.
std::map<QString, QString> parentsIn(const Variant& variant) {
    std::map<QString, QString> parents;
    for (const Step& step : variant.steps()) {
        if (const auto* decoupling = std::get_if<DecoupleStep>(&step))
            parents[toQString(decoupling->into.text)] = toQString(decoupling->component.text);
    }
    return parents;
}

bool isArrangedAlike(const Diagram& one, const Diagram& other) {
    return printRecipe(one.variant.steps()) == printRecipe(other.variant.steps()) && one.folding == other.folding;
}

}  // namespace

Transition::Transition() {
    setStartValue(0.0);
    setEndValue(1.0);
    setDuration(durationMs);
    setEasingCurve(QEasingCurve::InOutCubic);
}

void Transition::startIfRearranged(const Diagram& from, const Diagram& to, const QTransform& transform) {
    if (isArrangedAlike(from, to)) return;
    stop();
    frames_.clear();
    nodes_.clear();
    sources_.clear();
    for (int index = 0; const DiagramFrame& frame : from.frames)
        frames_[from.componentOf(index++)] = transform.mapRect(frame.bounds);
    for (int index = 0; const DiagramNode& node : from.nodes)
        nodes_[{from.componentOf(node.frame), from.nameOf(index++), node.vertex.role}] =
            transform.map(node.bounds.center());

    const std::map<QString, QString> parents = parentsIn(to.variant);
    for (auto [made, parent] : parents) {
        while (!frames_.contains(parent) && parents.contains(parent)) parent = parents.at(parent);
        if (!frames_.contains(made) && frames_.contains(parent)) sources_.emplace(made, parent);
    }
    for (const auto& [gone, parent] : parentsIn(from.variant)) {
        if (!parents.contains(gone)) sources_.emplace(parent, gone);
    }
    start();
}

Diagram Transition::onTheWayTo(const Diagram& target, const QTransform& transform) const {
    const double part = currentValue().toDouble();
    const QTransform toScene = transform.inverted();
    const auto originsOf = [this](const QString& component) {
        QStringList origins{component};
        for (auto [one, end] = sources_.equal_range(component); one != end; ++one) origins << one->second;
        origins.removeIf([this](const QString& name) { return !frames_.contains(name); });
        return origins;
    };

    Diagram moving = target;
    for (int index = 0; DiagramFrame & frame : moving.frames) {
        const QStringList origins = originsOf(target.componentOf(index++));
        if (origins.isEmpty()) continue;
        const QRectF from = toScene.mapRect(frames_.at(origins.first()));
        frame.bounds = {between(from.topLeft(), frame.bounds.topLeft(), part),
                        between(from.bottomRight(), frame.bounds.bottomRight(), part)};
    }
    for (DiagramBadge& badge : moving.badges)
        badge.bounds.translate(moving.frames[badge.frame].bounds.topLeft() -
                               target.frames[badge.frame].bounds.topLeft());
    for (int index = 0; DiagramNode & node : moving.nodes) {
        const QString name = target.nameOf(index++);
        const QStringList origins = originsOf(target.componentOf(node.frame));
        if (origins.isEmpty()) continue;
        // What was not drawn before comes out of the middle of its frame.
        QPointF from = frames_.at(origins.first()).center();
        for (const QString& origin : origins) {
            const auto known = nodes_.find({origin, name, node.vertex.role});
            if (known != nodes_.end()) from = known->second;
        }
        node.bounds.moveCenter(between(toScene.map(from), node.bounds.center(), part));
    }
    return moving;
}

double Transition::edgeOpacity() const {
    return std::max(0.0, (currentValue().toDouble() - edgesAppearAt) / (1 - edgesAppearAt));
}

}  // namespace perdix::widgets
