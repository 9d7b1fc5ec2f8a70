#pragma once

#include <QWidget>

#include "widgets/proof/tree_layout.h"

namespace perdix::widgets {

/// Draws a figure of proof trees as wide as it is given room for, and as high as that makes it. A fact's tooltip has
/// its whole values.
class TreeView : public QWidget {
    Q_OBJECT

public:
    explicit TreeView(const QString& name);

    void present(teaching::Figure figure);
    const teaching::Figure& figure() const { return figure_; }
    const TreeLayout& trees() const { return layoutFor(width()); }
    /// Where a point of the layout is in the widget.
    QPoint pointOf(QPointF point) const { return (point * scaleFor(width())).toPoint(); }

    int heightForWidth(int width) const override;

signals:
    void factChosen(const perdix::teaching::ShownFact& fact, bool isAfter);

protected:
    bool event(QEvent* event) override;
    void paintEvent(QPaintEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;

private:
    const TreeLayout& layoutFor(int width) const;
    /// Less than 1 if wrapping is not enough to make the trees fit.
    double scaleFor(int width) const;
    const TreeBox* boxAt(QPointF position) const { return trees().boxAt(position / scaleFor(width())); }

    teaching::Figure figure_;
    mutable TreeLayout layout_;
    mutable std::optional<int> layoutWidth_;
};

}  // namespace perdix::widgets
