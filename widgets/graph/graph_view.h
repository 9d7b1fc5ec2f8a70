#pragma once

#include <QWidget>
#include <cstdint>
#include <memory>
#include <optional>

#include "widgets/graph/camera.h"
#include "widgets/graph/gesture.h"
#include "widgets/graph/picking.h"
#include "widgets/graph/transition.h"

namespace perdix::widgets {

class Document;
class Minimap;
class Overlay;
class Playback;
class Selection;
struct Envelope;

/// Shows a placed diagram, with pan and zoom, and turns clicks, drags and keys into selections and requests.
class GraphView : public QWidget {
    Q_OBJECT

public:
    enum class Mode : std::uint8_t {
        /// The diagram is of the program that the selection refers to.
        Live,
        /// It is of another: a preview, or one that is about to be replaced. It can be explored, but not picked from.
        Detached,
        /// As `Detached`, and faded, because the source has moved on.
        Stale,
    };

    GraphView(const Document& document, Selection& selection, Playback& playback);
    ~GraphView() override;

    /// Where not all of it can be read at once, the view starts at the component `focus`, or the first unfolded one.
    /// `setMode` must follow.
    void setDiagram(Diagram diagram, const std::string& focus);
    /// Shows a message in place of a diagram.
    void setMessage(const QString& message);
    void setMode(Mode mode);
    const std::optional<Diagram>& diagram() const { return diagram_; }
    Mode mode() const { return mode_; }
    const Camera& camera() const { return camera_; }
    const Transition& transition() const { return transition_; }
    const Overlay& overlay() const { return *overlay_; }

    /// Rings all that has this in its name.
    void setSearched(const QString& text);
    /// Brings a relation into view, or with no name its component, and selects it. Returns whether it is drawn.
    bool goTo(const QString& component, const QString& relation);
    void zoomIn();
    void zoomOut();
    void frame();
    void fit();

signals:
    void stepChosen(const perdix::Step& step);
    void foldToggled(const std::string& component);
    /// The user has dragged these rules out of their component's frame.
    void draggedOut(const std::vector<perdix::RuleRef>& rules);
    void resized();

protected:
    bool event(QEvent* event) override;
    void paintEvent(QPaintEvent* event) override;
    void resizeEvent(QResizeEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;
    void mouseDoubleClickEvent(QMouseEvent* event) override;
    void leaveEvent(QEvent* event) override;
    void wheelEvent(QWheelEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;

private:
    Pick pickUnder(QPointF position) const;
    std::optional<Envelope> envelopeUnder(QPointF position) const;
    void cameraMoved();
    void beginDrag(Gesture& gesture);
    void endDrag(const Gesture& gesture);
    void zoom(double factor, QPointF anchor);
    void hover(Pick pick);
    void activate(Pick pick, Qt::KeyboardModifiers modifiers);
    void toggleFold(int frame);
    void moveFocus(int distance);
    void reveal(RuleRef rule);

    Selection& selection_;
    std::optional<Diagram> diagram_;
    QString message_;
    Mode mode_ = Mode::Detached;
    Camera camera_;
    Pick hovered_;
    Pick clicked_;
    std::optional<Gesture> gesture_;
    Transition transition_;
    std::unique_ptr<Overlay> overlay_;
    Minimap* minimap_;
    QString searched_;
    /// The node that the arrow keys have reached.
    std::optional<int> focusedNode_;
};

}  // namespace perdix::widgets
