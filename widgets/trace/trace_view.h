#pragma once

#include <QAbstractScrollArea>
#include <optional>

#include "widgets/trace/space_time.h"

namespace perdix::widgets {

class Playback;

/// The space-time diagram of the shown run. A click goes to a tick, a message or a step.
class TraceView : public QAbstractScrollArea {
    Q_OBJECT

public:
    explicit TraceView(Playback& playback);

    const std::optional<SpaceTime>& diagram() const { return diagram_; }
    /// From the diagram's coordinates to the viewport's.
    QPointF origin() const;
    void markMessage(std::optional<MessageId> message);
    void setFilter(const MessageFilter& filter);

signals:
    /// It is in flight at the playback's step.
    void messageChosen(perdix::MessageId message);

protected:
    bool viewportEvent(QEvent* event) override;
    void paintEvent(QPaintEvent* event) override;
    void resizeEvent(QResizeEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;

private:
    void arrange();
    void revealStep();
    QString describe(QPointF point) const;

    Playback& playback_;
    std::optional<SpaceTime> diagram_;
    std::optional<MessageId> marked_;
    MessageFilter filter_;
    int namesWidth_ = 0;
};

}  // namespace perdix::widgets
