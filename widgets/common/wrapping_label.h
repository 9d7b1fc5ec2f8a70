#pragma once

#include <QLabel>

namespace perdix::widgets {

struct GlossaryEntry;

/// A label that remembers the sizes of texts. A layout asks for them many times, each answer sets the whole text, and
/// panes show the same texts again after every keystroke. Its tooltip explains the glossary's term under the pointer.
class WrappingLabel : public QLabel {
public:
    using QLabel::QLabel;

    int heightForWidth(int width) const override;
    QSize sizeHint() const override;
    QSize minimumSizeHint() const override;

protected:
    bool event(QEvent* event) override;

private:
    const GlossaryEntry* termUnder(QPoint point) const;

    template <class Measure>
    QSize remembered(int question, Measure measure) const;
};

}  // namespace perdix::widgets
