#include "widgets/common/wrapping_label.h"

#include <QCache>

namespace perdix::widgets {
namespace {

/// Other questions are widths.
constexpr int preferredSize = -2;
constexpr int leastSize = -3;

QCache<QString, QSize>& knownSizes() {
    constexpr int sizesRemembered = 4000;
    static QCache<QString, QSize> known(sizesRemembered);
    return known;
}

}  // namespace

template <class Measure>
QSize WrappingLabel::remembered(int question, Measure measure) const {
    if (!wordWrap()) return measure();
    ensurePolished();
    const QSize margins = QSize(0, 0).grownBy(contentsMargins());
    const QString key =
        QString::asprintf("%d %d %d %d %d ", question, indent(), margins.width(), margins.height(), logicalDpiY()) +
        font().key() + text();
    if (const QSize* size = knownSizes()[key]) return *size;
    const QSize size = measure();
    knownSizes().insert(key, new QSize(size));
    return size;
}

int WrappingLabel::heightForWidth(int width) const {
    return remembered(width, [&] { return QSize(width, QLabel::heightForWidth(width)); }).height();
}

QSize WrappingLabel::sizeHint() const {
    return remembered(preferredSize, [this] { return QLabel::sizeHint(); });
}

QSize WrappingLabel::minimumSizeHint() const {
    return remembered(leastSize, [this] { return QLabel::minimumSizeHint(); });
}

}  // namespace perdix::widgets
