#include "widgets/source/code_view.h"

#include <QPainter>
#include <QTextBlock>
#include <algorithm>
#include <utility>

#include "widgets/source/highlighter.h"
#include "widgets/theme/theme.h"

namespace perdix::widgets {
namespace {

constexpr int markWidth = 11;
constexpr int gutterPadding = 4;
constexpr int spacesPerTab = 4;
constexpr int hangingSpaces = 2;

/// Indents the rest of a wrapped line beyond its start. Qt's layout of plain text ignores the formats that would.
class HangingLayout : public QPlainTextDocumentLayout {
public:
    using QPlainTextDocumentLayout::QPlainTextDocumentLayout;

    QRectF blockBoundingRect(const QTextBlock& block) const override {
        const QRectF plain = QPlainTextDocumentLayout::blockBoundingRect(block);
        const QTextLayout* lines = block.isValid() ? block.layout() : nullptr;
        if (lines == nullptr || lines->lineCount() < 2 || lines->lineAt(1).x() > lines->lineAt(0).x()) return plain;
        hang(block);
        return QPlainTextDocumentLayout::blockBoundingRect(block);
    }

private:
    void hang(QTextBlock block) const {
        QTextLayout& lines = *block.layout();
        const QTextLine first = lines.lineAt(0);
        const double left = first.x();
        const double width = first.width();
        const QString text = block.text();
        const auto start = std::ranges::find_if_not(text, [](QChar character) { return character.isSpace(); });
        const double own = first.cursorToX(static_cast<int>(start - text.begin())) - left;
        const double step = hangingSpaces * QFontMetricsF(document()->defaultFont()).horizontalAdvance(' ');
        const double indent = std::max(1.0, std::min(own + step, width / 2));

        double top = 0;
        lines.beginLayout();
        for (QTextLine line = lines.createLine(); line.isValid(); line = lines.createLine()) {
            const double inset = line.lineNumber() == 0 ? 0 : indent;
            line.setLeadingIncluded(true);
            line.setLineWidth(width - inset);
            line.setPosition({left + inset, top});
            top += line.height() + std::min(0, qCeil(line.leading()));
        }
        lines.endLayout();
        if (block.lineCount() == lines.lineCount()) return;
        block.setLineCount(lines.lineCount());
        // The scroll bar counts lines. It is told later, since it may be what is asking.
        QAbstractTextDocumentLayout* self = document()->documentLayout();
        QMetaObject::invokeMethod(
            self, [self] { emit self->documentSizeChanged(self->documentSize()); }, Qt::QueuedConnection);
    }
};

/// Qt would turn each first character into a line end. The second is one that Unicode keeps for such use.
constexpr auto standIns =
    std::to_array<std::pair<char16_t, char16_t>>({{0x2029, 0xFDED}, {0xFDD0, 0xFDEE}, {0xFDD1, 0xFDEF}});

QTextDocument* installHangingDocument(QPlainTextEdit* view) {
    auto* document = new QTextDocument(view);
    document->setDocumentLayout(new HangingLayout(document));
    view->setDocument(document);
    return document;
}

}  // namespace

CodeView::CodeView() : gutter_(new QWidget(this)), highlighter_(new Highlighter(installHangingDocument(this))) {
    setFrameShape(NoFrame);
    // Only the family is its own, so that its size follows the application's.
    QFont family;
    family.setFamily(codeFont().family());
    family.setStyleHint(codeFont().styleHint());
    setFont(family);
    setTabChangesFocus(true);
    setUndoRedoEnabled(false);
    gutter_->installEventFilter(this);
    connect(this, &QPlainTextEdit::blockCountChanged, this, &CodeView::placeGutter);
    connect(this, &QPlainTextEdit::updateRequest, gutter_, qOverload<>(&QWidget::update));
    placeGutter();
}

QString CodeView::code() const {
    QString text = document()->toRawText().replace(QChar::ParagraphSeparator, '\n');
    for (const auto& [breaking, standIn] : standIns) text.replace(QChar(standIn), QChar(breaking));
    return text;
}

QString CodeView::shown(QString code) {
    for (const auto& [breaking, standIn] : standIns) code.replace(QChar(breaking), QChar(standIn));
    return code;
}

void CodeView::setErrorLines(QList<QTextCursor> lines) {
    errorLines_ = std::move(lines);
    gutter_->update();
}

void CodeView::setLineLabels(QStringList labels) {
    lineLabels_ = std::move(labels);
    placeGutter();
}

void CodeView::resizeEvent(QResizeEvent* event) {
    // A pane that opens while the user types must not cover the line.
    const bool showedCursor = hasFocus() && QRect({}, event->oldSize()).intersects(cursorRect());
    QPlainTextEdit::resizeEvent(event);
    placeGutter();
    if (showedCursor) ensureCursorVisible();
}

void CodeView::changeEvent(QEvent* event) {
    QPlainTextEdit::changeEvent(event);
    if (event->type() == QEvent::PaletteChange) highlighter_->rehighlight();
    if (event->type() != QEvent::FontChange) return;
    setTabStopDistance(spacesPerTab * fontMetrics().horizontalAdvance(' '));
    placeGutter();
}

bool CodeView::eventFilter(QObject* watched, QEvent* event) {
    if (watched != gutter_ || event->type() != QEvent::Paint) return QPlainTextEdit::eventFilter(watched, event);
    paintGutter();
    return true;
}

void CodeView::placeGutter() {
    const QString widest = lineLabels_.isEmpty() ? QString::number(std::max(blockCount(), 10))
                                                 : std::ranges::max(std::as_const(lineLabels_), {}, &QString::size);
    const int width = markWidth + fontMetrics().horizontalAdvance(widest) + gutterPadding;
    setViewportMargins(width, 0, 0, 0);
    gutter_->setGeometry(0, 0, width, height());
}

void CodeView::paintGutter() {
    QPainter painter(gutter_);
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setFont(font());
    painter.fillRect(gutter_->rect(), colors().surface);
    for (QTextBlock block = firstVisibleBlock(); block.isValid(); block = block.next()) {
        const double top = blockBoundingGeometry(block).translated(contentOffset()).top();
        if (top > height()) break;
        const QRectF line(0, top, gutter_->width() - gutterPadding, fontMetrics().height());
        const bool wrong = std::ranges::any_of(errorLines_, [&](const QTextCursor& at) { return at.block() == block; });
        painter.setPen(wrong ? colors().bad : colors().quiet);
        painter.drawText(line, Qt::AlignRight,
                         lineLabels_.value(block.blockNumber(), QString::number(block.blockNumber() + 1)));
        if (!wrong) continue;
        painter.setBrush(colors().bad);
        painter.drawEllipse(QPointF(markWidth / 2.0, line.center().y()), 2.5, 2.5);
    }
}

}  // namespace perdix::widgets
