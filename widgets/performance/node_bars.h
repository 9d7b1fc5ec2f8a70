#pragma once

#include <QWidget>
#include <optional>
#include <vector>

#include "widgets/document/measured_load.h"

namespace perdix::widgets {

class Document;
class Selection;

/// A bar for each node, by component: how much of its CPU share it used, and on what. While the document is the program
/// that was measured, a click selects the component, and the time of the selected rules is set apart.
class NodeBars : public QWidget {
    Q_OBJECT

public:
    NodeBars(const Document& document, Selection& selection);

    void setLoad(std::optional<MeasuredLoad> load);
    /// A sentence on the busiest node; empty without a load.
    QString summary() const;
    /// The room for the whole share of a node of the load's point.
    QRectF trackOf(std::size_t node) const;

    QSize minimumSizeHint() const override;

protected:
    bool event(QEvent* event) override;
    void paintEvent(QPaintEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;

private:
    /// The nodes of one component of the program that was run, which follow each other.
    struct Group {
        QString name;
        std::size_t first = 0;
        std::size_t count = 0;
    };

    /// For each group, from side to side.
    std::vector<QRectF> rows() const;
    QRectF trackIn(const QRectF& row, const Group& group, std::size_t node) const;
    double labelWidth() const;
    std::optional<std::size_t> nodeAt(QPointF point) const;
    /// Null unless the document's program is the one that was measured.
    const Variant* measuredVariant() const;
    std::optional<ComponentId> componentOf(std::size_t node) const;
    bool isSelected(const Group& group) const;
    Seconds selectedTimeOf(const NodeProfile& profile) const;
    QString describe(std::size_t index) const;
    void select(std::size_t node);

    void paintKey(QPainter& painter) const;
    void paintAxis(QPainter& painter, const std::vector<QRectF>& rows) const;
    void paintLabels(QPainter& painter, const QRectF& row, const Group& group) const;
    void paintBar(QPainter& painter, const QRectF& track, const NodeLoad& node) const;

    const Document& document_;
    Selection& selection_;
    std::optional<MeasuredLoad> load_;
    std::vector<Group> groups_;
    /// The group that was last clicked, or that the arrow keys have reached.
    std::optional<std::size_t> current_;
};

}  // namespace perdix::widgets
