#pragma once

#include <QWidget>
#include <optional>
#include <variant>
#include <vector>

#include "widgets/graph/diagram.h"

namespace perdix {

/// A strip that explains the looks that occur in a diagram, and no others.
class Legend : public QWidget {
    Q_OBJECT

public:
    Legend();

    void explain(const std::optional<Diagram>& diagram);

    int heightForWidth(int width) const override;

protected:
    void paintEvent(QPaintEvent* event) override;

private:
    struct Entry {
        std::variant<Edge, Vertex> sample;
        QString name;
    };

    /// Where each entry goes, wrapped to a width.
    std::vector<QRectF> flow(int width) const;

    std::vector<Entry> entries_;
};

}  // namespace perdix
