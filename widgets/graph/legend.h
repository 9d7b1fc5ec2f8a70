#pragma once

#include <QWidget>
#include <functional>
#include <optional>
#include <vector>

#include "widgets/graph/diagram.h"

namespace perdix::widgets {

struct LegendEntry {
    QString name;
    /// Empty for a remark, which has no sample.
    std::function<void(QPainter&, const QRectF&)> paintSample;
    /// It says what to do in the window.
    bool isAdvice = false;
};

/// A strip that explains the looks that occur in a diagram, and no others. With heat it gives the scales and the run.
class Legend : public QWidget {
    Q_OBJECT

public:
    enum class Use : std::uint8_t { OnScreen, OnPaper };

    explicit Legend(Use use = Use::OnScreen);

    void explain(const std::optional<Diagram>& diagram);
    void list(std::vector<LegendEntry> entries);
    /// As lines and text, where QWidget::render would give a printer a bitmap.
    void paint(QPainter& painter) const;

    /// The least room for its entries, if it may be so wide.
    QSize sizeWithin(int width) const;
    int heightForWidth(int width) const override;
    /// The height that it would have for that diagram.
    static int heightFor(const Diagram& diagram, int width);

protected:
    void paintEvent(QPaintEvent* event) override;

private:
    Use use_;
    std::vector<LegendEntry> entries_;
};

}  // namespace perdix::widgets
