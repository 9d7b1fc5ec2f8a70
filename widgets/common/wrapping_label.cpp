#include "widgets/common/wrapping_label.h"

#include <QAbstractTextDocumentLayout>
#include <QCache>
#include <QHelpEvent>
#include <QTextBlock>
#include <QToolTip>

#include "widgets/common/glossary.h"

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

bool WrappingLabel::event(QEvent* event) {
    if (event->type() == QEvent::ToolTip && toolTip().isEmpty()) {
        const auto* help = static_cast<QHelpEvent*>(event);
        if (const GlossaryEntry* entry = termUnder(help->pos())) {
            QToolTip::showText(help->globalPos(), toolTipOf(*entry), this);
            return true;
        }
    }
    return QLabel::event(event);
}

// A label does not tell what is at a point, so the text is set once more, in the same way.
const GlossaryEntry* WrappingLabel::termUnder(QPoint point) const {
    if (!wordWrap()) return nullptr;
    QTextDocument document;
    document.setDefaultFont(font());
    document.setDocumentMargin(0);
    document.setHtml(text());
    document.setTextWidth(contentsRect().width());
    const double above =
        alignment().testFlag(Qt::AlignTop) ? 0 : (contentsRect().height() - document.size().height()) / 2;
    const QPointF inText = point - contentsRect().topLeft() - QPointF(0, std::max(0.0, above));
    const int position = document.documentLayout()->hitTest(inText, Qt::ExactHit);
    if (position < 0) return nullptr;
    QTextCursor cursor(&document);
    cursor.setPosition(std::min(position + 1, document.characterCount() - 1));
    const QTextCharFormat format = cursor.charFormat();
    // Names in code are the user's own.
    if (format.fontFamilies().toStringList().contains("monospace")) return nullptr;
    if (format.isAnchor() && format.fontItalic()) {
        for (auto part = cursor.block().begin(); !part.atEnd(); ++part) {
            if (part.fragment().contains(position)) return lookUpTerm(part.fragment().text());
        }
    }
    return termAt(cursor.block().text(), position - cursor.block().position());
}

}  // namespace perdix::widgets
