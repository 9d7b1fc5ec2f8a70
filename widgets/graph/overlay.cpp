#include "widgets/graph/overlay.h"

#include <QPainter>

#include "widgets/document/selection.h"
#include "widgets/graph/legend.h"
#include "widgets/graph/marks.h"

namespace perdix::widgets {

Overlay::Overlay(QWidget* view, const Document& document, const Selection& selection, Playback& playback)
    : view_(view), selection_(selection), motion_(document, playback), legend_(new Legend) {
    legend_->setParent(view);
    legend_->setAccessibleName(Legend::tr("Legend of the marks"));
    legend_->setAttribute(Qt::WA_TransparentForMouseEvents);
    legend_->hide();
    connect(&selection, &Selection::hintChanged, this, &Overlay::findCut);
    connect(&selection, &Selection::emphasisChanged, this, &Overlay::refresh);
    connect(&motion_, &Motion::changed, this, &Overlay::refresh);
    connect(&motion_, &Motion::advanced, view, qOverload<>(&QWidget::update));
}

void Overlay::setDiagram(const Diagram* diagram, bool live) {
    diagram_ = diagram;
    live_ = live && diagram != nullptr;
    motion_.setDiagram(live_ ? diagram : nullptr);
    findCut();
}

void Overlay::findCut() {
    cutting_.cancel();
    cut_.reset();
    refresh();
    if (diagram_ == nullptr) return;
    const std::optional<CutSides> sides =
        live_ && selection_.hint() ? sidesOf(*diagram_, *selection_.hint()) : sidesOfPreview(*diagram_);
    if (!sides) return;
    cutting_.start([sides] { return cutBetween(*sides); },
                   [this](const Cut& cut) {
                       cut_ = cut;
                       refresh();
                   });
}

void Overlay::refresh() {
    std::vector<LegendEntry> entries;
    const auto add = [&](const QString& name, auto paintAt) {
        entries.push_back({name, [paintAt](QPainter& painter, const QRectF& box) { paintAt(painter, box.center()); }});
    };
    if (cut_) {
        entries.push_back({Legend::tr("the cut: the shaded side moves"), [](QPainter& painter, const QRectF& box) {
                               QPainterPath below;
                               below.addRect(box.adjusted(-4, 2, 4, 4));
                               paintCut(painter, below, box);
                           }});
    }
    if (live_ && !selection_.blockers().empty()) add(Legend::tr("stands in the way"), paintBlocked);
    if (motion_.showsRun()) {
        add(Legend::tr("in flight"), [](QPainter& painter, QPointF at) { paintEnvelope(painter, at, 1, false); });
        add(Legend::tr("held"), [](QPainter& painter, QPointF at) { paintEnvelope(painter, at, 1, true); });
        add(Legend::tr("fired in this step"), paintFired);
    } else if (motion_.runIsOfOriginal()) {
        entries.push_back({Legend::tr("The trace shows the original program, so it does not play here.")});
    }
    legend_->setVisible(!entries.empty());
    legend_->list(std::move(entries));
    placeLegend();
    view_->update();
}

void Overlay::placeLegend() {
    legend_->resize(legend_->sizeWithin(view_->width()));
    legend_->move(0, view_->height() - legend_->height());
}

void Overlay::paintEnvelopes(QPainter& painter) const {
    for (const Envelope& envelope : motion_.envelopes())
        paintEnvelope(painter, envelope.centre, envelope.messages.size(), envelope.held);
}

}  // namespace perdix::widgets
