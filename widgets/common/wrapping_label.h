#pragma once

#include <QLabel>

namespace perdix::widgets {

/// A label that remembers the sizes of texts. A layout asks for them many times, each answer sets the whole text, and
/// panes show the same texts again after every keystroke.
class WrappingLabel : public QLabel {
public:
    using QLabel::QLabel;

    int heightForWidth(int width) const override;
    QSize sizeHint() const override;
    QSize minimumSizeHint() const override;

private:
    template <class Measure>
    QSize remembered(int question, Measure measure) const;
};

}  // namespace perdix::widgets
