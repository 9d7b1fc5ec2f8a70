#pragma once

#include <QWidget>
#include <cstdint>
#include <optional>

#include "widgets/graph/camera.h"
#include "widgets/graph/picking.h"

namespace perdix {

class Selection;

/// Shows a placed diagram, with pan and zoom, and turns clicks and keys into selections and requests.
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

    explicit GraphView(Selection& selection);

    /// Where not all of it can be read at once, the view starts at the component `focus`, or the first unfolded one.
    void setDiagram(Diagram diagram, const std::string& focus);
    /// Shows a message in place of a diagram.
    void setMessage(const QString& message);
    void setMode(Mode mode);
    const std::optional<Diagram>& diagram() const { return diagram_; }
    Mode mode() const { return mode_; }
    const Camera& camera() const { return camera_; }

    void zoomIn();
    void zoomOut();
    void frame();
    void fit();

signals:
    void stepChosen(const perdix::Step& step);
    void foldToggled(const std::string& component);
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
    struct Press {
        QPointF position;
        bool dragging = false;
    };

    Pick pickUnder(QPointF position) const;
    void paintOverflow(QPainter& painter) const;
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
    std::optional<Press> press_;
    /// The node that the arrow keys have reached.
    std::optional<int> focusedNode_;
};

}  // namespace perdix
